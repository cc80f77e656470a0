"""The keys of a fleet file: where each belongs, and how its value is read."""

import dataclasses
import os
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from fence_patrol.core.directions import DIRECTIONS
from fence_patrol.errors import FleetError
from fence_patrol.files import values
from fence_patrol.files.fences.shaping import shaped
from fence_patrol.files.key_hints import meant_by
from fence_patrol.files.yaml_tree import LineError, Node
from fence_patrol.files.yaml_values import Reader, as_list, as_mapping, located, numbers, scalar
from fence_patrol.model.checks import suggestion
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import ACTIONS, MAX_ROBOTS, Disturbances, Incident, check_rule_name
from fence_patrol.model.lineup import check_total
from fence_patrol.model.rehearsal import Door, Rehearsal
from fence_patrol.model.robot import START_STATES, Hardware, Robot

Record = TypeVar('Record')


def fleet_fields(root: Node, folder: Path) -> dict[str, Any]:
    """The arguments for a `Fleet`. A fence file is looked for in `folder`."""
    readers: dict[str, Reader] = {**_FLEET, 'fence': partial(_fence, folder=folder)}
    return _fields('the file', root, readers, ('fence', 'robots'))


def _fields(
    what: str, node: Node, readers: dict[str, Reader], required: Collection[str]
) -> dict[str, Any]:
    mapping = as_mapping(what, node)
    for key, child in mapping.items():
        if key not in readers:
            advice = _advice(key, readers, mapping)
            raise LineError(child.line, f'{what} has no key {values.shown(key)}; {advice}')
    with located(node):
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
    with located(node):
        return kind(**fields)


def _points(key: str, node: Node) -> list[tuple[float, ...]]:
    points = []
    for number, entry in enumerate(as_list(key, node), 1):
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
    with located(node):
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
    return [robot for entry in robot_entries(key, node) for robot in entry]


def robot_entries(key: str, node: Node) -> list[list[Robot]]:
    """The robots of each entry. Those with no name are r1, r2, ... by their place in the file."""
    entries = as_list(key, node)
    if len(entries) > MAX_ROBOTS:
        raise LineError(node.line, f'{len(entries)} robots are past the limit of {MAX_ROBOTS}')
    robots, number = [], 1
    for entry in entries:
        keys = as_mapping(f'robot {number}', entry)
        named = {'name': Node(entry.line, f'r{number}'), **keys}
        try:
            robot = _record(Robot, _ROBOT, 'a robot', Node(entry.line, named))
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
        fields = _fields('an incident', entry, _INCIDENT, ('at',))
        at = fields.pop('at')
        if len(fields) != 1:
            raise LineError(entry.line, 'an incident needs one of ' + ', '.join(ACTIONS))
        with located(entry):
            incidents.append(Incident(at, *fields.popitem()))
    return incidents


def _doors(key: str, node: Node) -> list[Door]:
    return [_record(Door, _DOOR, 'a door', entry) for entry in as_list(key, node)]


_TEXT = scalar(lambda _, text: text.strip()[:200])
_SWITCH = scalar(values.switch)
_METRES = scalar(values.number, 'm')
_SECONDS = scalar(values.seconds)
_SPEED = scalar(values.number, 'm/s')
_SHARE = scalar(values.share)

_XY = numbers('[x, y]', 'm', 'm')

# The keys that can give a fence its shape, and those that go with each.
_SHAPES = {
    'file': ('feature', 'datum', 'units', 'simplify'),
    'points': ('simplify',),
    'length': ('origin', 'heading'),
}
_FENCE = {
    'length': _METRES,
    'origin': _XY,
    'heading': scalar(values.number, 'rad'),
    'points': _points,
    'file': scalar(lambda _, text: text.strip()),
    'feature': _feature,
    'units': _TEXT,
    'simplify': _METRES,
    'datum': numbers('[latitude, longitude]', '°', '°'),
    'closed': _SWITCH,
}
_HARDWARE = {
    **dict.fromkeys(('cmd_vel', 'odom', 'pose', 'bumper', 'scan'), _TEXT),
    'scan_pose': numbers('[x, y, yaw]', 'm', 'm', 'rad'),
    'battery': _TEXT,
    'release_below': _SHARE,
    'wall': _METRES,
    'opening': _METRES,
    **dict.fromkeys(('stamped', 'reverses', 'external_driver'), _SWITCH),
    'size': _METRES,
    'acceleration': scalar(values.number, 'm/s^2'),
    'turn_speed': scalar(values.number, 'rad/s'),
    'fix_every': _METRES,
    'open_space': _SWITCH,
}
_ROBOT: dict[str, Reader] = {
    'name': _TEXT,
    'patrol_speed': _SPEED,
    'walk_speed': _SPEED,
    'patrol_direction': scalar(values.choice, DIRECTIONS),
    'start': _METRES,
    'start_state': scalar(values.choice, START_STATES),
    'body_length': _METRES,
    'turnaround': _SECONDS,
    'external': _SWITCH,
    **dict.fromkeys(('count', 'spares'), scalar(values.number)),
    **dict.fromkeys(('endurance', 'recharge'), _SECONDS),
    'kind': _TEXT,
    'hardware': partial(_record, Hardware, _HARDWARE),
}
_INCIDENT = {'at': _SECONDS, **dict.fromkeys(ACTIONS, _TEXT)}
_DISTURBANCES = {
    'seed': scalar(values.integer),
    'speed_noise': _SHARE,
    'reaction_delay': _SECONDS,
    'contact_loss': _SHARE,
}
_DOOR = {
    **dict.fromkeys(('at', 'width', 'depth'), _METRES),
    'swing': scalar(values.number, 'rad'),
    'hinge': scalar(values.choice, DIRECTIONS),
    'alcove': _SWITCH,
}
_REHEARSAL = {
    'seed': scalar(values.integer),
    'battery_life': _SECONDS,
    'dock_time': _SECONDS,
    'flaws': scalar(values.number),
    'obstacles': _points,
    'obstacle_size': _METRES,
    'doors': _doors,
}
_FLEET: dict[str, Reader] = {
    'fence': _fence,
    'rule': scalar(lambda _, text: check_rule_name(text.strip().lower()[:200])),
    'creep_speed': _SPEED,
    'target_idleness': _SECONDS,
    'mode': scalar(lambda _, text: text.strip().lower()[:80]),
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
