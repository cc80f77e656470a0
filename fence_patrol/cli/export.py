"""Write each robot's stretch as a mission for an ArduPilot or PX4 rover."""

import argparse

from fence_patrol.cli import common
from fence_patrol.files import values
from fence_patrol.files.fleet_reader import files_of, load_fleet
from fence_patrol.missions.firmware import ARDUPILOT, FIRMWARES
from fence_patrol.modes import MODES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    text = 'the folder for NAME.waypoints, NAME.plan and stretches.geojson'
    parser.add_argument('-o', '--output', metavar='DIR', required=True, help=text)
    text = ', '.join(FIRMWARES) + '; default: %(default)s'
    parser.add_argument('--firmware', metavar='NAME', default=ARDUPILOT.name, help=text)
    parser.add_argument('--mode', help="centralized, if the file's mode needs robots in step")
    radii = (f'{f.waypoint_radius:g} for {f.radius_parameter}' for f in FIRMWARES.values())
    text = 'the waypoint radius that the autopilot is set to; default: ' + ', '.join(radii)
    parser.add_argument('--waypoint-radius', metavar='M', help=text)
    limits = (f'{each.max_items} for {each.title}' for each in FIRMWARES.values())
    text = 'how many items the autopilot stores; default: ' + ', '.join(limits)
    parser.add_argument('--max-items', metavar='N', help=text)


def main(given: argparse.Namespace) -> int:
    """Write the missions, and print each one's figures."""
    from fence_patrol.missions.exporting import export  # Its libraries are slow to load.
    from fence_patrol.views.text.missions import export_text

    fleet, radius, most = load_fleet(given.fleet), given.waypoint_radius, given.max_items
    result = export(
        fleet,
        given.output,
        firmware=values.choice('firmware', given.firmware, FIRMWARES),
        mode=None if given.mode is None else values.choice('mode', given.mode, MODES),
        waypoint_radius=None if radius is None else values.number('waypoint_radius', radius, 'm'),
        max_items=None if most is None else values.integer('max_items', most),
        keep=files_of(given.fleet, fleet),
    )
    common.warn(result.warnings)
    common.show(given, result.to_dict(), export_text(fleet, result))
    return 0
