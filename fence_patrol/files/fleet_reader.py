"""Read a fleet file. Every error names the file, the line, the robot, the key and the value."""

import dataclasses
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from fence_patrol.errors import FleetError, InputError, warn_about_fence
from fence_patrol.files.bundled import locate
from fence_patrol.files.fences.offset import offset_fence
from fence_patrol.files.fences.shaping import shaped
from fence_patrol.files.fleet_schema import FENCE, FLEET, INCIDENT, ROBOT, SHAPES, ZONE, Schema
from fence_patrol.files.key_hints import advice
from fence_patrol.files.text import read_text
from fence_patrol.files.values import shown
from fence_patrol.files.yaml_tree import LineError, Node, parse
from fence_patrol.files.yaml_values import Codec, Reader, as_list, as_mapping, line_of, located
from fence_patrol.model import checks
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import ACTIONS, Fleet, Incident
from fence_patrol.model.lineup import check_total
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.robot import MAX_ROBOTS, Robot
from fence_patrol.model.targets import Targets
from fence_patrol.model.zone import Zone, about
from fence_patrol.model.zoning import place_zones

SURVEYS: tuple[str, ...] = ('.csv', '.geojson', '.gpx', '.kml', '.kmz', '.plan')
SURVEYS += ('.dxf', '.gpkg', '.osm', '.pbf', '.shp', '.zip')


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
    hint = ', a path or the name of a bundled fleet'
    checks.instance('fleet', fleet, str, os.PathLike, hint=hint)
    path = locate(fleet)
    try:
        return parse_fleet(read_text(path), str(path), inventory)
    except InputError:
        if path.suffix.lower() not in SURVEYS or not path.is_file():
            raise
    raise InputError(
        f'{path} is not a fleet file. If it is your fence, name it in one, beside the robots: '
        f'fence: {{file: "{path.name}"}}'
    )


def files_of(name: str | Path, fleet: Fleet) -> list[Path]:
    """The files that a fleet was read from, which no output may replace."""
    return [locate(name), *fleet.fence.files]


def parse_fleet(text: str, source: str, inventory: bool = False) -> Fleet:
    """Read a fleet from the YAML text of the file `source`, beside which its fence file is.

    Of an `inventory` for sizing, keep only the longest robot, and no incidents.
    """
    with _reading(text, source) as (root, fields):
        if 'mode' in fields:
            fields['mode_source'] = fields['mode'], f'{source}, line {line_of("mode", root)}'
        if inventory:
            longest = sorted(fields['robots'], key=lambda robot: robot.body_length)[-1:]
            fields |= {'robots': longest, 'incidents': ()}
        return Fleet(**fields)


def parse_perimeter(text: str, source: str) -> Perimeter:
    """Read only the fence and its targets. The file needs no robots."""
    with _reading(text, source, 'robots') as (_, fields):
        fence, default = fields['fence'], fields.get('target_idleness')
        if default is not None:
            checks.number('target_idleness', default, checks.SMALLEST)
        zones = place_zones(fields.get('zones', ()), fence)
        return Perimeter(fence, Targets(fence.length, default, zones))


@contextmanager
def _reading(text: str, source: str, *optional: str) -> Iterator[tuple[Node, dict[str, Any]]]:
    """A file's root and its values. An error in them, or in their use, gets its file and line."""
    try:
        root = parse(text)
        empty = dict.fromkeys(optional, Node(root.line, ''))
        root = Node(root.line, empty | as_mapping('the file', root))
        fence = partial(_fence, folder=Path(source).resolve().parent)
        readers: dict[str, Reader] = {'robots': _robots, 'incidents': _incidents, 'zones': _zones}
        fields = _fields(FLEET, 'the file', root, fence=fence, **readers)
        try:
            yield root, fields
        except FleetError as error:
            raise _located(error, root) from None
    except LineError as error:
        raise InputError(f'{source}, line {error.line}: {error}') from None


def parse_robots(text: str) -> list[list[Robot]]:
    """Read the robots alone: those of each entry, in the order of the file."""
    return _robot_entries('robots', as_mapping('the file', parse(text))['robots'])


def _located(error: FleetError, root: Node) -> LineError:
    """Find the line of a fault that only shows in the fleet as a whole."""
    top = as_mapping('the file', root)
    if error.incident >= 0:
        return LineError(as_list('incidents', top['incidents'])[error.incident].line, str(error))
    if error.zone >= 0:
        entry = as_list('zones', top['zones'])[error.zone]
        return LineError(line_of(error.key, entry), str(error))
    entries = zip(_robot_entries('robots', top['robots']), as_list('robots', top['robots']))
    for robots, node in reversed(list(entries)):
        if any(robot.name == error.robot for robot in robots):
            return LineError(line_of(error.key, node), f'robot {error.robot}: {error}')
    return LineError(line_of(error.key, root), str(error))


def _fields(schema: Schema, what: str, node: Node, **readers: Reader) -> dict[str, Any]:
    """The values of a mapping, which an error calls `what`. `readers` override the schema."""
    mapping = as_mapping(what, node)
    for key, child in mapping.items():
        if key not in schema.keys:
            hint = advice(key, schema.keys, mapping)
            raise LineError(child.line, f'{what} has no key {shown(key)}; {hint}')
        readers.setdefault(key, partial(_value, schema.keys[key]))
    with located(node):
        fields = {key: readers[key](key, child) for key, child in mapping.items()}
    for field in dataclasses.fields(schema.record):
        required = field.name in schema.keys and field.default is dataclasses.MISSING
        if required and field.name not in fields:
            raise LineError(node.line, f'{what} lacks {field.name}; add it')
    return fields


def _value(form: Codec | Schema, key: str, node: Node) -> Any:
    if isinstance(form, Codec):
        return form.read(key, node)
    if form.entry:
        return [_record(form, form.entry, entry) for entry in as_list(key, node)]
    return _record(form, key, node)


def _record(schema: Schema, what: str, node: Node) -> Any:
    with located(node):
        return schema.record(**_fields(schema, what, node))


def _fence(key: str, node: Node, folder: Path) -> Fence:
    fields = _fields(FENCE, key, node)
    with located(node):
        shapes = [shape for shape in SHAPES if shape in fields]
        if not shapes:
            raise FleetError('fence lacks length, points or file; add one')
        if shapes == ['length'] and fields.pop('offset', 0):
            advice = 'give the length of the line that the robots drive, or use points or file'
            raise FleetError(f'offset does not go with length; {advice}', 'offset')
        for stray in sorted(fields.keys() - {shapes[0], 'closed', *SHAPES[shapes[0]]}):
            raise FleetError(f'{stray} does not go with {shapes[0]}; keep one of them', stray)
        if 'file' not in fields:
            offset = fields.pop('offset', 0)
            fence = shaped(**fields) if 'points' in fields else Fence(**fields)
            return offset_fence(fence, offset) if offset else fence
        from fence_patrol.files.fences.survey import read_fence  # Its libraries are slow to load.

        return read_fence(**{**fields, 'file': folder / os.path.expanduser(fields['file'])})


def _robots(key: str, node: Node) -> list[Robot]:
    return [robot for entry in _robot_entries(key, node) for robot in entry]


def _robot_entries(key: str, node: Node) -> list[list[Robot]]:
    """The robots of each entry. Those with no name are r1, r2, ... by their place in the file."""
    entries = as_list(key, node)
    if len(entries) > MAX_ROBOTS:
        raise LineError(node.line, f'{len(entries)} robots are past the limit of {MAX_ROBOTS}')
    robots, number = [], 1
    for entry in entries:
        keys = as_mapping(f'robot {number}', entry)
        named = {'name': Node(entry.line, f'r{number}'), **keys}
        try:
            robot = _record(ROBOT, ROBOT.entry, Node(entry.line, named))
            with located(entry):
                check_total(number - 1 + (robot.count or 1))
                robots.append(robot.numbered() if 'name' in keys else robot.numbered('r', number))
            number += len(robots[-1])
        except LineError as error:
            name = named['name'].value
            label = name[:64] if isinstance(name, str) and name.isprintable() else ''
            raise LineError(error.line, f'robot {label or number}: {error}') from None
    return robots


def _incidents(key: str, node: Node) -> list[Incident]:
    incidents = []
    for entry in as_list(key, node):
        fields = _fields(INCIDENT, INCIDENT.entry, entry)
        at = fields.pop('at')
        if len(fields) != 1:
            raise LineError(entry.line, 'an incident needs one of ' + ', '.join(ACTIONS))
        with located(entry):
            incidents.append(Incident(at, *fields.popitem()))
    return incidents


def _zones(key: str, node: Node) -> list[Zone]:
    zones = []
    for number, entry in enumerate(as_list(key, node), 1):
        name = as_mapping(f'zone {number}', entry).get('name', entry).value
        try:
            fields = _fields(ZONE, 'it', entry)
        except LineError as error:
            named = about(name, error) if isinstance(name, str) else f'zone {number}: {error}'
            raise LineError(error.line, named) from None
        with located(entry):
            zones.append(Zone(from_=fields.pop('from', None), **fields))
    return zones
