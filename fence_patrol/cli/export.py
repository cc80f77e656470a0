"""Write a mission for each ArduPilot or PX4 rover.

Each robot's stretch becomes NAME.waypoints and NAME.plan, and stretches.geojson holds them all.
The fence must be on the Earth. A fleet with no mode, or with the mode distributed, gets the
centralized partition. No autopilot has driven these missions.
"""

import argparse

from fence_patrol.cli import common
from fence_patrol.files import values
from fence_patrol.files.fleet_reader import files_of, load_fleet
from fence_patrol.missions.firmware import ARDUPILOT, FIRMWARES
from fence_patrol.modes import MODES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    text = (
        'the folder for the files, which is made if need be; files of the same names are '
        'replaced, and other missions in it stay, with a warning'
    )
    parser.add_argument('-o', '--output', metavar='DIR', required=True, help=text)
    text = f"the rovers' autopilot: {' or '.join(FIRMWARES)}; default: {ARDUPILOT.name}"
    parser.add_argument('--firmware', metavar='NAME', default=ARDUPILOT.name, help=text)
    text = (
        'write centralized to export the partition of a fleet whose mode is circling or delivery'
    )
    parser.add_argument('--mode', help=text)
    radii = (
        f"{each.waypoint_radius:g} for {each.title}'s {each.radius_parameter}"
        for each in FIRMWARES.values()
    )
    text = 'the waypoint radius that the autopilot is set to, in metres; default: '
    parser.add_argument('--waypoint-radius', metavar='M', help=text + ', '.join(radii))
    limits = (f'{each.max_items} for {each.title}' for each in FIRMWARES.values())
    text = "how many mission items the autopilot stores, with ArduPilot's home; default: "
    parser.add_argument('--max-items', metavar='N', help=text + ', '.join(limits))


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
