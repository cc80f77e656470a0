"""Read a fleet file. Every error names the file, the line, the robot, the key and the value."""

from os import PathLike
from pathlib import Path

from fence_patrol.errors import FleetError, InputError, warn_about_fence
from fence_patrol.files.bundled import locate
from fence_patrol.files.fleet_schema import fleet_fields, robot_entries
from fence_patrol.files.text import read_text
from fence_patrol.files.yaml_tree import LineError, Node, parse
from fence_patrol.files.yaml_values import as_list, as_mapping, line_of
from fence_patrol.model.checks import instance
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot

_SURVEYS: tuple[str, ...] = ('.csv', '.geojson', '.gpx', '.kml', '.kmz', '.plan')
_SURVEYS += ('.dxf', '.gpkg', '.osm', '.pbf', '.shp', '.zip')


def load_fleet(fleet: str | Path) -> Fleet:
    """Read the fleet file at this path, or the bundled fleet of this name.

    Each of its fence's `warnings` is also issued as a Python warning.
    """
    found = read_fleet(fleet)
    warn_about_fence(found.fence.warnings)
    return found


def load_inventory(fleet: str | Path) -> tuple[Fleet, list[Robot]]:
    """A fleet file's site, with one robot to stand for all, and its robots, which need not fit."""
    site = read_fleet(fleet, inventory=True)
    warn_about_fence(site.fence.warnings)
    return site, [robot for entry in parse_robots(read_text(locate(fleet))) for robot in entry]


def read_fleet(fleet: str | Path, inventory: bool = False) -> Fleet:
    """As `load_fleet`, but silent: for nodes, which would each repeat what their launcher said."""
    instance('fleet', fleet, str, PathLike, hint=', a path or the name of a bundled fleet')
    path = locate(fleet)
    try:
        return parse_fleet(read_text(path), str(path), inventory)
    except InputError:
        if path.suffix.lower() not in _SURVEYS or not path.is_file():
            raise
    raise InputError(
        f'{path} is not a fleet file. If it is your fence, name it in one, beside the robots: '
        f'fence: {{file: "{path.name}"}}'
    )


def files_of(name: str | Path, fleet: Fleet) -> list[Path]:
    """The files that a fleet was read from, which no output may replace."""
    survey = fleet.fence.survey
    return [locate(name), *([survey.file, *survey.sidecars] if survey else [])]


def parse_fleet(text: str, source: str, inventory: bool = False) -> Fleet:
    """Read a fleet from the YAML text of the file `source`, beside which its fence file is.

    Of an `inventory` for sizing, keep only the longest robot, and no incidents.
    """
    try:
        root = parse(text)
        fields = fleet_fields(root, Path(source).resolve().parent)
        if inventory:
            longest = sorted(fields['robots'], key=lambda robot: robot.body_length)[-1:]
            fields |= {'robots': longest, 'incidents': ()}
        try:
            return Fleet(**fields)
        except FleetError as error:
            raise _located(error, root) from None
    except LineError as error:
        raise InputError(f'{source}, line {error.line}: {error}') from None


def parse_robots(text: str) -> list[list[Robot]]:
    """Read the robots alone: those of each entry, in the order of the file."""
    return robot_entries('robots', as_mapping('the file', parse(text))['robots'])


def _located(error: FleetError, root: Node) -> LineError:
    """Find the line of a fault that only shows in the fleet as a whole."""
    top = as_mapping('the file', root)
    if error.incident >= 0:
        return LineError(as_list('incidents', top['incidents'])[error.incident].line, str(error))
    entries = zip(robot_entries('robots', top['robots']), as_list('robots', top['robots']))
    for robots, node in reversed(list(entries)):
        if any(robot.name == error.robot for robot in robots):
            return LineError(line_of(error.key, node), f'robot {error.robot}: {error}')
    return LineError(line_of(error.key, root), str(error))
