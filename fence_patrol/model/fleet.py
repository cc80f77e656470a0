"""A fence, the robots on it, and what happens to them."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from os import PathLike
from typing import Any

import numpy as np

from fence_patrol.errors import FleetError
from fence_patrol.model import checks
from fence_patrol.model.directions import DIRECTIONS, LEFT
from fence_patrol.model.fence import Fence, Point
from fence_patrol.model.robot import MAX_ROBOTS as MAX_ROBOTS
from fence_patrol.model.robot import Columns, Robot
from fence_patrol.model.state import Duties, Duty
from fence_patrol.model.times import time_text

RULES = {
    'reverse': 'fence_patrol.rules.reverse:Reverse',
    'retreat': 'fence_patrol.rules.retreat:Retreat',
    'creep': 'fence_patrol.rules.creep:Creep',
    'talk': 'fence_patrol.rules.talk:Talk',
}
ACTIONS = ('remove', 'restore', 'stall')

# Stretches narrower than this share of the fence are rounding, not geometry.
RESOLUTION = 1e-9


def rule_table(wanted: str = '') -> dict[str, str]:
    """Where each rule is, by name. Other packages are searched unless we have `wanted`."""
    if wanted in RULES:
        return RULES
    from importlib.metadata import entry_points

    offered = {each.name.lower(): each.value for each in entry_points(group='fence_patrol.rules')}
    return {**RULES, **offered, **RULES}


def check_rule_name(name: str) -> str:
    """Return `name`, if a built-in or an installed rule has it."""
    if isinstance(name, str) and (':' in name or name.endswith('.py')):
        raise FleetError(
            f'rule is {name!r}, but a fleet names only built-in and installed rules, so that '
            'opening it never runs code; pass your file with --rule FILE.py:Class',
            'rule',
        )
    return checks.choice('rule', name, rule_table(str(name)))


def _check_seed(seed: int) -> None:
    if isinstance(seed, bool) or not isinstance(seed, int) or seed < 0:
        raise FleetError(f'seed is {seed!r}; write a whole number, 0 or more', 'seed')


@dataclass(frozen=True)
class Incident:
    """At time `at`, the robot of this name is removed, restored or stalled."""

    at: float
    action: str
    robot: str

    def __post_init__(self) -> None:
        checks.set_numbers(self, 'at')
        checks.choice('action', self.action, ACTIONS)
        checks.instance('robot', self.robot, str, hint=", the robot's name")


@dataclass(frozen=True)
class Disturbances:
    """Seeded imperfections.

    Each leg is slower by a uniform share of up to `speed_noise`, and starts up to
    `reaction_delay` seconds late. The share `contact_loss` of contact messages is dropped.
    """

    seed: int = 0
    speed_noise: float = 0.0
    reaction_delay: float = 0.0
    contact_loss: float = 0.0

    def __post_init__(self) -> None:
        checks.set_numbers(self, 'speed_noise', 'contact_loss', high=0.9)
        checks.set_numbers(self, 'reaction_delay')
        _check_seed(self.seed)


@dataclass(frozen=True)
class Door:
    """A gap in the wall of a rehearsal on board, with its middle beside `at` on the fence.

    `depth` is the wall's thickness there, and an `alcove` is closed at that depth. A leaf stands
    open by `swing` radians: away from the track, or towards it if that is negative.
    """

    at: float
    width: float = 0.9
    depth: float = 0.1
    swing: float | None = None
    hinge: str = 'left'
    alcove: bool = False

    def __post_init__(self) -> None:
        checks.set_numbers(self, 'at')
        checks.set_numbers(self, 'width', low=0.05, high=10)
        checks.instance('alcove', self.alcove, bool)
        checks.set_numbers(self, 'depth', low=0.01 * self.alcove, high=10)
        checks.choice('hinge', self.hinge, DIRECTIONS)
        if self.swing is not None:
            checks.set_numbers(self, 'swing', low=-checks.LARGEST)
            if abs(self.swing) > math.pi + 0.01:
                raise FleetError(
                    f'swing is {self.swing:g}, more than half a turn; write radians, from '
                    '-3.14 to 3.14, such as 1.57 for a door that is wide open',
                    'swing',
                )
            if self.alcove:
                raise FleetError('an alcove has no leaf; remove swing or alcove', 'swing')


@dataclass(frozen=True)
class Rehearsal:
    """The simulated lab. `flaws` scales its drift and noise, and `obstacles` are in the map."""

    seed: int = 0
    flaws: float = 1.0
    obstacles: Sequence[Point] = ()
    obstacle_size: float = 0.2
    doors: Sequence[Door] = ()
    battery_life: float = 7200.0
    dock_time: float | None = None  # With it, the testbed takes released bases to charge.

    def __post_init__(self) -> None:
        _check_seed(self.seed)
        checks.set_numbers(self, 'flaws', high=100)
        checks.set_numbers(self, 'battery_life', low=1)
        if self.dock_time is not None:
            checks.set_numbers(self, 'dock_time', low=1)
        checks.set_numbers(self, 'obstacle_size', low=0.01, high=100)
        checks.instance('obstacles', self.obstacles, list, Collection)
        places = tuple(checks.pair('obstacles', each, '[x, y]') for each in self.obstacles)
        object.__setattr__(self, 'obstacles', places)
        object.__setattr__(self, 'doors', checks.entries('doors', self.doors, Door))


@dataclass(frozen=True)
class Fleet:
    """Everything in a fleet file. `robots` is put in left-to-right order, `incidents` in time."""

    fence: Fence
    robots: Sequence[Robot]
    rule: str | type[Any] = 'reverse'  # a name, or from Python a subclass of Rule
    incidents: Sequence[Incident] = ()
    disturbances: Disturbances = Disturbances()
    rehearsal: Rehearsal = Rehearsal()
    creep_speed: float | None = None
    target_idleness: float | None = None  # the most seconds that any point may go unpatrolled
    mode: str | None = None  # in which it runs, unless another is asked for

    def __post_init__(self) -> None:
        checks.instance('fence', self.fence, Fence)
        checks.instance('disturbances', self.disturbances, Disturbances)
        checks.instance('rehearsal', self.rehearsal, Rehearsal)
        if not isinstance(self.rule, type):
            check_rule_name(self.rule)
        if self.creep_speed is not None:
            checks.set_numbers(self, 'creep_speed', low=checks.SMALLEST, high=1e6)
        if self.target_idleness is not None:
            checks.set_numbers(self, 'target_idleness', low=checks.SMALLEST)
        if self.mode is not None:
            checks.instance('mode', self.mode, str)
        object.__setattr__(self, 'robots', checks.entries('robots', self.robots, Robot))
        incidents = checks.entries('incidents', self.incidents, Incident)
        if not 1 <= len(self.robots) <= MAX_ROBOTS:
            raise FleetError(
                f'robots has {len(self.robots)} entries; it needs 1 to {MAX_ROBOTS}', 'robots'
            )
        check_total(sum(each.count or 1 for each in self.robots))
        object.__setattr__(self, 'robots', [r for each in self.robots for r in each.numbered()])
        _check_names(self.robots)
        _check_kinds(self.robots)
        object.__setattr__(self, 'robots', _left_to_right(self.robots))
        _check_room(self.robots, self.fence.length)
        _check_topics(self.robots)
        _check_incidents(incidents, self.robots)
        object.__setattr__(self, 'incidents', tuple(sorted(incidents, key=lambda i: i.at)))

    @property
    def names(self) -> list[str]:
        """The robots' names, left to right."""
        return [robot.name for robot in self.robots]

    @cached_property
    def columns(self) -> Columns:
        """The robots' figures as arrays."""
        return Columns.of(self.robots)

    @cached_property
    def least_range(self) -> float:
        """The least patrolling range of a robot, in m/s."""
        return float(self.columns.ranges.min())

    @cached_property
    def has_hardware(self) -> bool:
        """Whether any robot is a real base."""
        return any(robot.hardware for robot in self.robots)

    @cached_property
    def has_batteries(self) -> bool:
        """Whether a run simulates the battery of any robot."""
        return any(robot.tires for robot in self.robots)

    @cached_property
    def carries_items(self) -> bool:
        """Whether items get from the right end to the left: all robots must patrol left."""
        return all(robot.direction == LEFT for robot in self.robots)

    def working(self, duties: Duties | None) -> Any:
        """The indices of the robots that are working, as an array. Without `duties`, all are."""
        codes = [Duty.WORKING] * len(self.robots) if duties is None else duties
        return np.flatnonzero(np.asarray(codes) == Duty.WORKING)

    def starts(self) -> list[float]:
        """Each robot's centre: as given, or else nose to tail at the right end."""
        given = [robot.start for robot in self.robots if robot.start is not None]
        if given:
            return given
        bodies = [robot.body_length for robot in reversed(self.robots)]
        ends = accumulate(bodies)
        return [self.fence.length - end + body / 2 for end, body in zip(ends, bodies)][::-1]

    def simulated(self) -> 'Fleet':
        """The same fleet with ideal robots in place of real bases."""
        if not self.has_hardware:
            return self
        return replace(self, robots=[replace(robot, hardware=None) for robot in self.robots])

    def mirrored(self) -> 'Fleet':
        """The same run, with left and right swapped."""
        robots = [
            replace(
                robot,
                start=max(self.fence.length - start, 0.0),
                patrol_direction='right' if robot.direction == LEFT else 'left',
            )
            for robot, start in zip(self.robots, self.starts())
        ]
        return replace(self, robots=robots[::-1])

    def undisturbed(self) -> 'Fleet':
        """The same fleet without incidents and disturbances, and with robots that never tire."""
        robots = [
            replace(robot, endurance=None, recharge=None, spares=0) if robot.endurance else robot
            for robot in self.robots
        ]
        return replace(self, robots=robots, incidents=(), disturbances=Disturbances())


def check_fleet(fleet: Fleet) -> None:
    """Refuse anything else that a caller of the public API gives for a fleet."""
    named = isinstance(fleet, str | PathLike)
    checks.instance('fleet', fleet, Fleet, hint=', as from load_fleet(name)' if named else '')


def check_total(total: int) -> None:
    """Refuse too many robots, before any are made."""
    if total > MAX_ROBOTS:
        message = f'count adds up to {total:,} robots, past the limit of {MAX_ROBOTS:,}; lower it'
        raise FleetError(message, 'count')


def _check_kinds(robots: Sequence[Robot]) -> None:
    firsts: dict[str, Robot] = {}
    for robot in robots:
        first = firsts.setdefault(robot.kind_name, robot)
        for key in ('endurance', 'recharge', 'spares'):
            if getattr(robot, key) != getattr(first, key):
                raise FleetError(
                    f'{key} differs from that of {first.name}, though both are of the kind '
                    f'{robot.kind_name}; make them agree, or give one another kind',
                    key,
                    robot.name,
                )


def _check_names(robots: Sequence[Robot]) -> None:
    seen: dict[str, str] = {}
    for robot in robots:
        if other := seen.get(ros_name := robot.ros_name):
            problem = f'names {other!r} and {robot.name!r} are both {ros_name!r} in ROS'
            problem = f'name {other!r} is used twice' if other == robot.name else problem
            raise FleetError(f'{problem}; give each robot its own', 'name', robot.name)
        seen[ros_name] = robot.name


def _left_to_right(robots: Sequence[Robot]) -> tuple[Robot, ...]:
    unplaced = [robot for robot in robots if robot.start is None]
    if len(unplaced) == len(robots):
        return tuple(sorted(robots, key=lambda robot: -robot.patrol_speed))
    if unplaced:
        message = 'start is missing; give it for all robots or for none'
        raise FleetError(message, 'start', unplaced[0].name)
    return tuple(sorted(robots, key=lambda robot: robot.start or 0.0))


def _check_room(robots: Sequence[Robot], length: float) -> None:
    slack = 1e-12 * length
    total = sum(robot.body_length for robot in robots)
    if total >= length - slack:
        longest = max(robots, key=lambda robot: robot.body_length)
        raise FleetError(
            f'body_length is {longest.body_length:g}, and the bodies add up to {total:g} m, which '
            f'does not fit a fence of {length:g} m; shorten them or lengthen the fence',
            'body_length',
            longest.name,
        )
    placed = [(robot, robot.start) for robot in robots if robot.start is not None]
    for robot, start in placed:
        half = robot.body_length / 2
        if not half - slack <= start <= length - half + slack:
            raise FleetError(
                f'start is {start:g}; to fit on the fence it must be from {half:g} to '
                f'{length - half:g}',
                'start',
                robot.name,
            )
    for (left, left_start), (right, right_start) in pairwise(placed):
        apart = (left.body_length + right.body_length) / 2
        if right_start - left_start < apart - slack:
            raise FleetError(
                f'start is {right_start:g}, where its body overlaps that of {left.name}; '
                f'put their centres at least {apart:g} m apart',
                'start',
                right.name,
            )


def _check_topics(robots: Sequence[Robot]) -> None:
    users: dict[str, str] = {}
    for robot in robots:
        for key, topic in (robot.hardware.topics if robot.hardware else {}).items():
            if topic in users:
                message = f'{key} is {topic}, which {users[topic]} already uses; give it its own'
                raise FleetError(message, key, robot.name)
            users[topic] = robot.name


def _check_incidents(incidents: Sequence[Incident], robots: Sequence[Robot]) -> None:
    by_name = {robot.name: robot for robot in robots}
    last_action: dict[str, str] = {}
    for index, incident in sorted(enumerate(incidents), key=lambda pair: pair[1].at):
        name, action = incident.robot, incident.action
        before = last_action.get(name, 'restore')
        if name not in by_name:
            problem = f'there is no such robot; {checks.suggestion(name, by_name)}'
        elif action == 'remove' and (base := by_name[name].hardware) and not base.wall:
            problem = 'software cannot lift a real base; use stall'
        elif action == before or (before, action) == ('remove', 'stall'):
            state = {'restore': 'on duty', 'remove': 'off the fence', 'stall': 'stalled'}[before]
            problem = f'the robot is already {state} by then; drop or move this incident'
        else:
            last_action[name] = action
            continue
        message = f'cannot {action} {name!r} at {time_text(incident.at)}: {problem}'
        raise FleetError(message, action, incident=index)
