"""One robot's description."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.core.bouncing import speed
from fence_patrol.core.directions import DIRECTIONS, LEFT, RIGHT
from fence_patrol.core.partition import patrolling_range, shortest_period
from fence_patrol.errors import FleetError
from fence_patrol.model import checks
from fence_patrol.model.hardware import Hardware

START_STATES = ('patrolling', 'walking')
MAX_ROBOTS = 20_000
MAX_SPARES = 1_000_000


@dataclass(frozen=True)
class Robot:
    """A robot that patrols slowly in one direction and walks fast. SI units.

    With a `count` it stands for that many, which a fleet numbers. Robots of one `kind` share
    their `spares`.
    """

    name: str
    patrol_speed: float
    walk_speed: float
    patrol_direction: str = 'left'
    start: float | None = None
    start_state: str = 'patrolling'
    body_length: float = 0.0
    turnaround: float = 0.0
    external: bool = False
    hardware: Hardware | None = None
    count: int | None = None
    endurance: float | None = None
    recharge: float | None = None
    spares: int = 0
    kind: str | None = None

    def __post_init__(self) -> None:
        checks.robot_name(self.name)
        checks.set_numbers(self, 'patrol_speed', 'walk_speed', low=checks.SMALLEST, high=1e6)
        checks.set_numbers(self, 'body_length', 'turnaround')
        checks.choice('patrol_direction', self.patrol_direction, DIRECTIONS)
        checks.choice('start_state', self.start_state, START_STATES)
        checks.instance('external', self.external, bool)
        checks.instance('hardware', self.hardware, Hardware, type(None))
        if self.start is not None:
            checks.set_numbers(self, 'start')
        elif self.hardware and self.hardware.odom and not self.hardware.pose:
            raise FleetError('odom needs start, the place where you put the robot down', 'odom')
        if self.walk_speed <= self.patrol_speed:
            raise FleetError(
                f'walk_speed is {self.walk_speed:g}; it must be above patrol_speed '
                f'({self.patrol_speed:g})',
                'walk_speed',
            )
        if self.count is not None:
            checks.set_whole(self, 'count', 1, MAX_ROBOTS)
        if self.kind is not None:
            checks.robot_name(self.kind, 'kind')
        self._check_battery()

    def _check_battery(self) -> None:
        if self.endurance is None and self.recharge is None and self.spares == 0:
            return
        checks.set_whole(self, 'spares', 0, MAX_SPARES)
        if self.endurance is None:
            key = 'spares' if self.recharge is None else 'recharge'
            raise FleetError(f'{key} needs endurance, the time that a charge lasts; add it', key)
        checks.set_numbers(self, 'endurance', low=0.01)
        if self.recharge is None:
            message = 'endurance needs recharge, the time that a robot is then away; add it'
            raise FleetError(message, 'endurance')
        checks.set_numbers(self, 'recharge')

    @property
    def kind_name(self) -> str:
        """A robot with no `kind` is the only one of its own."""
        return self.kind or self.name

    @property
    def has_battery(self) -> bool:
        """Whether a run simulates its battery. A real base has a real one."""
        return self.endurance is not None and not self.hardware

    def spares_for(self, count: int) -> int:
        """How many spares keep so many places filled for ever: ceil(count R / E)."""
        if not (self.endurance and self.recharge):
            return 0
        return math.ceil(count * self.recharge / self.endurance - 1e-10)

    def numbered(self, stem: str = '', first: int = 1) -> list['Robot']:
        """The robots that its `count` stands for. From a `start`, they stand nose to tail."""
        if self.count is None:
            return [self]
        robots = []
        for index in range(self.count):
            name = f'{stem or self.name}{first + index}'
            start = None if self.start is None else self.start + index * self.body_length
            base = self.hardware and self.hardware.for_robot(_ros_name(name), self.name)
            own: dict[str, Any] = {'name': name, 'start': start, 'hardware': base}
            robots.append(replace(self, count=None, kind=self.kind_name, **own))
        return robots

    @property
    def ros_name(self) -> str:
        """The name of its node and topics. ROS names cannot begin with a digit."""
        return _ros_name(self.name)

    @property
    def direction(self) -> int:
        """The patrol direction as a sign, right positive."""
        return DIRECTIONS[self.patrol_direction]

    @property
    def start_heading(self) -> int:
        """The direction in which it sets off when it bounces."""
        return self.direction if self.start_state == 'patrolling' else -self.direction

    @property
    def speeds(self) -> tuple[float, float]:
        """Its leftward and rightward speeds."""
        return self.speed_towards(LEFT), self.speed_towards(RIGHT)

    @property
    def margin(self) -> float:
        """How far `body_length` reaches beyond each end of a real base."""
        return (self.body_length - (self.hardware.size if self.hardware else 0.0)) / 2

    @property
    def patrolling_range(self) -> float:
        """The metres that it can hold for each second of idleness."""
        return patrolling_range(self.patrol_speed, self.walk_speed)

    def speed_towards(self, heading: float) -> float:
        """Its patrol or walk speed, towards the left for -1 and towards the right for 1."""
        way = DIRECTIONS[self.patrol_direction]
        return speed(heading, way, self.patrol_speed, self.walk_speed)


class Columns(NamedTuple):
    """What a partition needs to know of many robots, as arrays."""

    ranges: Floats
    turnarounds: Floats
    bodies: Floats
    patrol_speeds: Floats

    @classmethod
    def of(cls, robots: Sequence[Robot]) -> 'Columns':
        """Those of these robots."""
        rows = [(r.patrolling_range, r.turnaround, r.body_length, r.patrol_speed) for r in robots]
        return cls(*np.reshape(rows, (-1, 4)).T.copy())

    def chosen(self, which: Any) -> 'Columns':
        """Those at these indices, or under this mask."""
        return Columns(*(column[which] for column in self))

    def period(self, length: float) -> float:
        """The period of their best partition of this length."""
        return shortest_period(length, self.ranges, self.bodies, self.turnarounds)

    def in_the_way(self, period: float) -> Mask:
        """Which of them have a body, and cannot turn twice within this period."""
        return (self.bodies > 0) & (2 * self.turnarounds >= period)


def _ros_name(name: str) -> str:
    name = checks.ros_spelling(name)
    return f'robot_{name}' if name[0].isdigit() else name
