"""The keys of a fleet file: where each belongs, and how its value is read and written.

The reader, the writer and the hints all follow this table, so a new field of a record needs one
line here. Hints list the keys in this order. The record gives the defaults and the checks.
A key that is a word of Python has an underscore after it in the record, as in `from_`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fence_patrol.core.directions import DIRECTIONS
from fence_patrol.files import values
from fence_patrol.files.yaml_values import (
    FEATURE,
    LONG_TIME,
    POINTS,
    STRETCHES,
    TARGET,
    TEXT,
    Codec,
    numbers,
    scalar,
)
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import ACTIONS, Disturbances, Fleet, Incident, check_rule_name
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.rehearsal import Door, Rehearsal
from fence_patrol.model.robot import START_STATES, Robot
from fence_patrol.model.zone import Zone


class Schema(NamedTuple):
    """The keys that describe one dataclass, and their `place` in the file, for hints."""

    record: type[Any]
    place: str
    keys: Mapping[str, 'Codec | Schema']
    entry: str = ''  # If the file holds a list of these records, what a message calls one.


_SWITCH = scalar(values.switch)
_SHARE = scalar(values.share)
_METRES = scalar(values.number, 'm')
_SPEED = scalar(values.number, 'm/s')
_SECONDS = scalar(values.seconds)
_PLACE = numbers('[latitude, longitude]', '°', '°')._replace(write=tuple)

# The keys that can give a fence its shape, and those that go with each.
SHAPES = {
    'file': ('feature', 'datum', 'units', 'simplify', 'offset'),
    'points': ('simplify', 'offset'),
    'length': ('origin', 'heading'),
}
_FENCE = {
    'length': _METRES,
    'origin': numbers('[x, y]', 'm', 'm'),
    'heading': scalar(values.number, 'rad'),
    'points': POINTS,
    'file': scalar(lambda _, text: text.strip()),
    'feature': FEATURE,
    'units': TEXT,
    'simplify': _METRES,
    'offset': _METRES,
    'datum': _PLACE,
    'closed': _SWITCH,
}
FENCE = Schema(Fence, 'under fence', _FENCE)

_HARDWARE = {
    **dict.fromkeys(('cmd_vel', 'odom', 'pose', 'bumper', 'scan'), TEXT),
    'scan_pose': numbers('[x, y, yaw]', 'm', 'm', 'rad'),
    'battery': TEXT,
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
_ROBOT: dict[str, Codec | Schema] = {
    'name': TEXT,
    'patrol_speed': _SPEED,
    'walk_speed': _SPEED,
    'patrol_direction': scalar(values.choice, DIRECTIONS),
    'start': _METRES,
    'start_state': scalar(values.choice, START_STATES),
    'body_length': _METRES,
    'turnaround': _SECONDS,
    'external': _SWITCH,
    **dict.fromkeys(('count', 'spares'), scalar(values.number)),
    **dict.fromkeys(('endurance', 'recharge'), LONG_TIME),
    'kind': TEXT,
    'hardware': Schema(Hardware, "under a robot's hardware", _HARDWARE),
}
ROBOT = Schema(Robot, 'in an entry of robots', _ROBOT, 'a robot')

_INCIDENT = {'at': _SECONDS, **dict.fromkeys(ACTIONS, TEXT)}
INCIDENT = Schema(Incident, 'in an entry of incidents', _INCIDENT, 'an incident')

_ZONE = {
    'name': TEXT,
    'target_idleness': TARGET,
    **dict.fromkeys(('from', 'to'), _METRES),
    'near': _PLACE,
    'radius': _METRES,
    'feature': FEATURE,
    'stretches': STRETCHES,
}
ZONE = Schema(Zone, 'in an entry of zones', _ZONE, 'a zone')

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
_REHEARSAL: dict[str, Codec | Schema] = {
    'seed': scalar(values.integer),
    'battery_life': _SECONDS,
    'dock_time': _SECONDS,
    'flaws': scalar(values.number),
    'obstacles': POINTS,
    'obstacle_size': _METRES,
    'doors': Schema(Door, "in an entry of the rehearsal's doors", _DOOR, 'a door'),
}
_FLEET: dict[str, Codec | Schema] = {
    'fence': FENCE,
    'rule': scalar(lambda _, text: check_rule_name(text.strip().lower()[:200])),
    'creep_speed': _SPEED,
    'target_idleness': TARGET,
    'mode': scalar(lambda _, text: text.strip().lower()[:80]),
    'robots': ROBOT,
    'zones': ZONE,
    'incidents': INCIDENT,
    'disturbances': Schema(Disturbances, 'under disturbances', _DISTURBANCES),
    'rehearsal': Schema(Rehearsal, 'under rehearsal', _REHEARSAL),
}
FLEET = Schema(Fleet, 'at the top', _FLEET)
