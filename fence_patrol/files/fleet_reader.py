"""Read a fleet file. Every error names the file, the line, the robot, the key and the value."""

import dataclasses
import os
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from fence_patrol.errors import FleetError, InputError, warn_about_fence
from fence_patrol.files import values
from fence_patrol.files.bundled import locate
from fence_patrol.files.fences.shaping import shaped
from fence_patrol.files.key_hints import meant_by
from fence_patrol.files.text import read_text
from fence_patrol.files.yaml_tree import LineError, Node, parse
from fence_patrol.model.checks import instance, suggestion
from fence_patrol.model.directions import DIRECTIONS
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import (
    ACTIONS,
    MAX_ROBOTS,
    Disturbances,
    Fleet,
    Incident,
    check_rule_name,
)
from fence_patrol.model.lineup import check_total
from fence_patrol.model.rehearsal import Door, Rehearsal
from fence_patrol.model.robot import START_STATES, Hardware, Robot

Reader = Callable[[str, Node], Any]
Record = TypeVar('Record')

_NOTHING = ('', '~', 'null')
_SURVEYS: tuple[str, ...] = ('.csv', '.geojson', '.gpx', '.kml', '.kmz', '.plan')
_SURVEYS += ('.dxf', '.gpkg', '.osm', '.pbf', '.shp', '.zip')


def load_fleet(fleet: str | Path) -> Fleet:
    """Read the fleet file at this path, or the bundled fleet of this name.

    Each of its fence's `warnings` is also issued as a Python warning.
    """
    found = read_fleet(fleet)
    warn_about_fence(found.fence.warnings)
    return found


def load_offer(fleet: str | Path) -> tuple[Fleet, list[Robot]]:
    """A fleet file's site, with one robot to stand for all, and its robots, which need not fit."""
    site = read_fleet(fleet, offer=True)
    warn_about_fence(site.fence.warnings)
    return site, [robot for entry in parse_robots(read_text(locate(fleet))) for robot in entry]


def read_fleet(fleet: str | Path, offer: bool = False) -> Fleet:
    """As `load_fleet`, but silent: for nodes, which would each repeat what their launcher said."""
    instance('fleet', fleet, str, PathLike, hint=', a path or the name of a bundled fleet')
    path = locate(fleet)
    try:
        return parse_fleet(read_text(path), str(path), offer)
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


def parse_fleet(text: str, source: str, offer: bool = False) -> Fleet:
    """Read a fleet from the YAML text of the file `source`, beside which its fence file is.

    Of an `offer` for sizing, keep only the longest robot, and no incidents.
    """
    try:
        root = parse(text)
        fence: Reader = partial(_fence, folder=Path(source).resolve().parent)
        readers = {**_FLEET, 'fence': fence}
        fields = _fields('the file', root, readers, ('fence', 'robots'))
        if offer:
            longest = sorted(fields['robots'], key=lambda robot: robot.body_length)[-1:]
            fields |= {'robots': longest, 'incidents': ()}
        try:
            return Fleet(**fields)
        except FleetError as error:
            raise _blame(error, root) from None
    except LineError as error:
        raise InputError(f'{source}, line {error.line}: {error}') from None


def parse_robots(text: str) -> list[list[Robot]]:
    """Read the robots alone: those of each entry, in the order of the file."""
    return _entries('robots', _mapping('the file', parse(text))['robots'])


def _blame(error: FleetError, root: Node) -> LineError:
    """Find the line of a fault that only shows in the fleet as a whole."""
    top = _mapping('the file', root)
    if error.incident >= 0:
        return LineError(_list('incidents', top['incidents'])[error.incident].line, str(error))
    entries = zip(_entries('robots', top['robots']), _list('robots', top['robots']))
    for robots, node in reversed(list(entries)):
        if any(robot.name == error.robot for robot in robots):
            return LineError(_line_of(error.key, node), f'robot {error.robot}: {error}')
    return LineError(_line_of(error.key, root), str(error))


def _line_of(key: str, node: Node) -> int:
    for part in (node, *(node.value.values() if isinstance(node.value, dict) else ())):
        if isinstance(part.value, dict) and key in part.value:
            return part.value[key].line
    return node.line


@contextmanager
def _located(node: Node) -> Iterator[None]:
    try:
        yield
    except FleetError as error:
        raise LineError(_line_of(error.key, node), str(error)) from None


def _mapping(what: str, node: Node) -> dict[str, Node]:
    if node.value in _NOTHING:
        return {}
    if not isinstance(node.value, dict):
        found = values.shown(node.value) if isinstance(node.value, str) else 'a list'
        raise LineError(
            node.line, f'{what} is {found}; it must hold keys, each as "key: value" with the space'
        )
    return node.value


def _list(what: str, node: Node) -> list[Node]:
    if node.value in _NOTHING:
        return []
    if not isinstance(node.value, list):
        raise LineError(node.line, f'{what} must be a list; begin each entry with "- "')
    return node.value


def _fields(
    what: str, node: Node, readers: dict[str, Reader], required: Collection[str]
) -> dict[str, Any]:
    mapping = _mapping(what, node)
    for key, child in mapping.items():
        if key not in readers:
            advice = _advice(key, readers, mapping)
            raise LineError(child.line, f'{what} has no key {values.shown(key)}; {advice}')
    with _located(node):
        fields = {key: readers[key](key, child) for key, child in mapping.items()}
    for key in required:
        if key not in mapping:
            raise LineError(node.line, f'{what} lacks {key}; add it')
    return fields


def _advice(key: str, known: Collection[str], given: Collection[str]) -> str:
    """What to do about a key that is not known where it stands, beside those `given`."""
    if ':' in key:
        return 'put a space after the colon'
    homes = {each: place for place, keys in reversed(_HOMES.items()) for each in keys}
    if key in homes:
        return f'it belongs {homes[key]}; check the indentation'
    if meant := meant_by(key[:80], known, given):
        place = '' if meant[0] in known else f', {homes[meant[0]]}'
        return f'did you mean {" or ".join(map(repr, meant))}{place}?'
    return suggestion('', known)


def _record(kind: type[Record], readers: dict[str, Reader], what: str, node: Node) -> Record:
    declared = dataclasses.fields(kind)  # type: ignore[arg-type]
    required = [field.name for field in declared if field.default is dataclasses.MISSING]
    fields = _fields(what, node, readers, required)
    with _located(node):
        return kind(**fields)


def _scalar(read: Callable[..., Any], *arguments: Any) -> Reader:
    def reader(key: str, node: Node) -> Any:
        if not isinstance(node.value, str):
            raise FleetError(f'{key} must be a single value, not a list or a mapping', key)
        if not node.value.strip():
            raise FleetError(f'{key} has no value; give it one or remove the key', key)
        return read(key, node.value, *arguments)

    return reader


def _numbers(form: str, *units: str) -> Reader:
    def reader(key: str, node: Node) -> tuple[float, ...]:
        if not isinstance(node.value, list) or len(node.value) != len(units):
            count = 'two' if len(units) == 2 else 'three'
            raise LineError(
                node.line, f'{key} must be {form}: {count} numbers, with decimal points'
            )
        return tuple(_scalar(values.number, unit)(key, n) for unit, n in zip(units, node.value))

    return reader


def _points(key: str, node: Node) -> list[tuple[float, ...]]:
    points = []
    for number, entry in enumerate(_list(key, node), 1):
        try:
            points.append(_XY(f'point {number}', entry))
        except FleetError as error:
            raise LineError(entry.line, str(error)) from None
    return points


def _feature(key: str, node: Node) -> Any:
    if isinstance(node.value, list):
        return [_TEXT(key, entry) for entry in node.value]
    return _TEXT(key, node)


def _fence(key: str, node: Node, folder: Path = Path()) -> Fence:
    fields = _fields(key, node, _FENCE, ())
    with _located(node):
        shapes = [shape for shape in _SHAPES if shape in fields]
        if not shapes:
            raise FleetError('fence lacks length, points or file; add one')
        for stray in sorted(fields.keys() - {shapes[0], 'closed', *_SHAPES[shapes[0]]}):
            raise FleetError(f'{stray} does not go with {shapes[0]}; keep one of them', stray)
        if 'file' not in fields:
            return shaped(**fields) if 'points' in fields else Fence(**fields)
        from fence_patrol.files.fences.survey import read_fence  # Its libraries are slow to load.

        return read_fence(**{**fields, 'file': folder / os.path.expanduser(fields['file'])})


def _robots(key: str, node: Node) -> list[Robot]:
    return [robot for entry in _entries(key, node) for robot in entry]


def _entries(key: str, node: Node) -> list[list[Robot]]:
    """The robots of each entry. Those with no name are r1, r2, ... by their place in the file."""
    entries = _list(key, node)
    if len(entries) > MAX_ROBOTS:
        raise LineError(node.line, f'{len(entries)} robots are past the limit of {MAX_ROBOTS}')
    robots, number = [], 1
    for entry in entries:
        keys = _mapping(f'robot {number}', entry)
        named = {'name': Node(entry.line, f'r{number}'), **keys}
        try:
            robot = _record(Robot, _ROBOT, 'a robot', Node(entry.line, named))
            with _located(entry):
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
    for entry in _list(key, node):
        fields = _fields('an incident', entry, _INCIDENT, ('at',))
        at = fields.pop('at')
        if len(fields) != 1:
            raise LineError(entry.line, 'an incident needs one of ' + ', '.join(ACTIONS))
        with _located(entry):
            incidents.append(Incident(at, *fields.popitem()))
    return incidents


def _doors(key: str, node: Node) -> list[Door]:
    return [_record(Door, _DOOR, 'a door', entry) for entry in _list(key, node)]


_TEXT = _scalar(lambda _, text: text.strip()[:200])
_SWITCH = _scalar(values.switch)
_METRES = _scalar(values.number, 'm')
_SECONDS = _scalar(values.seconds)
_SPEED = _scalar(values.number, 'm/s')
_SHARE = _scalar(values.share)

_XY = _numbers('[x, y]', 'm', 'm')

# The keys that can give a fence its shape, and those that go with each.
_SHAPES = {
    'file': ('feature', 'datum', 'units', 'simplify'),
    'points': ('simplify',),
    'length': ('origin', 'heading'),
}
_FENCE = {
    'length': _METRES,
    'origin': _XY,
    'heading': _scalar(values.number, 'rad'),
    'points': _points,
    'file': _scalar(lambda _, text: text.strip()),
    'feature': _feature,
    'units': _TEXT,
    'simplify': _METRES,
    'datum': _numbers('[latitude, longitude]', '°', '°'),
    'closed': _SWITCH,
}
_HARDWARE = {
    **dict.fromkeys(('cmd_vel', 'odom', 'pose', 'bumper', 'scan'), _TEXT),
    'scan_pose': _numbers('[x, y, yaw]', 'm', 'm', 'rad'),
    'battery': _TEXT,
    'release_below': _SHARE,
    'wall': _METRES,
    'opening': _METRES,
    **dict.fromkeys(('stamped', 'reverses', 'external_driver'), _SWITCH),
    'size': _METRES,
    'acceleration': _scalar(values.number, 'm/s^2'),
    'turn_speed': _scalar(values.number, 'rad/s'),
    'fix_every': _METRES,
    'open_space': _SWITCH,
}
_ROBOT: dict[str, Reader] = {
    'name': _TEXT,
    'patrol_speed': _SPEED,
    'walk_speed': _SPEED,
    'patrol_direction': _scalar(values.choice, DIRECTIONS),
    'start': _METRES,
    'start_state': _scalar(values.choice, START_STATES),
    'body_length': _METRES,
    'turnaround': _SECONDS,
    'external': _SWITCH,
    **dict.fromkeys(('count', 'spares'), _scalar(values.number)),
    **dict.fromkeys(('endurance', 'recharge'), _SECONDS),
    'kind': _TEXT,
    'hardware': partial(_record, Hardware, _HARDWARE),
}
_INCIDENT = {'at': _SECONDS, **dict.fromkeys(ACTIONS, _TEXT)}
_DISTURBANCES = {
    'seed': _scalar(values.integer),
    'speed_noise': _SHARE,
    'reaction_delay': _SECONDS,
    'contact_loss': _SHARE,
}
_DOOR = {
    **dict.fromkeys(('at', 'width', 'depth'), _METRES),
    'swing': _scalar(values.number, 'rad'),
    'hinge': _scalar(values.choice, DIRECTIONS),
    'alcove': _SWITCH,
}
_REHEARSAL = {
    'seed': _scalar(values.integer),
    'battery_life': _SECONDS,
    'dock_time': _SECONDS,
    'flaws': _scalar(values.number),
    'obstacles': _points,
    'obstacle_size': _METRES,
    'doors': _doors,
}
_FLEET: dict[str, Reader] = {
    'fence': _fence,
    'rule': _scalar(lambda _, text: check_rule_name(text.strip().lower()[:200])),
    'creep_speed': _SPEED,
    'target_idleness': _SECONDS,
    'mode': _scalar(lambda _, text: text.strip().lower()[:80]),
    'robots': _robots,
    'incidents': _incidents,
    'disturbances': partial(_record, Disturbances, _DISTURBANCES),
    'rehearsal': partial(_record, Rehearsal, _REHEARSAL),
}
_HOMES = {
    'at the top': _FLEET,
    'under fence': _FENCE,
    'in an entry of robots': _ROBOT,
    "under a robot's hardware": _HARDWARE,
    'in an entry of incidents': _INCIDENT,
    'under disturbances': _DISTURBANCES,
    'under rehearsal': _REHEARSAL,
    "in an entry of the rehearsal's doors": _DOOR,
}
