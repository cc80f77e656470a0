"""A fence, the robots on it, and what happens to them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np

from fence_patrol.core.bouncing import start_positions
from fence_patrol.core.directions import LEFT
from fence_patrol.errors import FleetError
from fence_patrol.model import checks
from fence_patrol.model.fence import Fence
from fence_patrol.model.lineup import line_up
from fence_patrol.model.rehearsal import Rehearsal
from fence_patrol.model.robot import MAX_ROBOTS as MAX_ROBOTS
from fence_patrol.model.robot import Columns, Robot
from fence_patrol.model.state import Duties, Duty
from fence_patrol.model.targets import Targets
from fence_patrol.model.times import time_text
from fence_patrol.model.zone import Zone
from fence_patrol.model.zoning import place_zones

RULES = {
    'reverse': 'fence_patrol.rules.reverse:Reverse',
    'retreat': 'fence_patrol.rules.retreat:Retreat',
    'creep': 'fence_patrol.rules.creep:Creep',
    'talk': 'fence_patrol.rules.talk:Talk',
}
ACTIONS = ('remove', 'restore', 'stall')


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


@dataclass(frozen=True)
class Incident:
    """At time `at`, the `robot` of this name has the `action` 'remove', 'restore' or 'stall'."""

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
        checks.seed(self.seed)


@dataclass(frozen=True)
class Fleet:
    """Everything in a fleet file.

    It puts its `robots` in order from left to right, and its `incidents` in order of time. A
    `Robot` with a `count` is replaced by that many, of one `kind`. `rule` is a name, or a subclass
    of `Rule`. `mode_source` is for the file reader alone.
    """

    fence: Fence
    robots: Sequence[Robot]
    rule: str | type[Any] = 'reverse'  # a name, or from Python a subclass of Rule
    incidents: Sequence[Incident] = ()
    disturbances: Disturbances = Disturbances()
    rehearsal: Rehearsal = Rehearsal()  # noqa: RUF009  (It is frozen.)
    creep_speed: float | None = None
    target_idleness: float | None = None  # the most seconds unpatrolled, outside the zones
    mode: str | None = None  # in which it runs, unless another is asked for
    # The mode as a file gave it, and that line. Only a run that needs the mode checks it.
    mode_source: tuple[str, str] = field(default=('', ''), compare=False, repr=False)
    zones: Sequence[Zone] = ()  # parts of the fence with targets of their own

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
        object.__setattr__(self, 'robots', line_up(self.robots, self.fence.length))
        _check_incidents(incidents, self.robots)
        object.__setattr__(self, 'incidents', tuple(sorted(incidents, key=lambda i: i.at)))
        object.__setattr__(self, 'zones', checks.entries('zones', self.zones, Zone))
        place_zones(self.zones, self.fence)

    @property
    def names(self) -> list[str]:
        """The robots' names, left to right."""
        return [robot.name for robot in self.robots]

    @cached_property
    def targets(self) -> Targets:
        """The target idleness of each point of the fence."""
        placed = place_zones(self.zones, self.fence)
        return Targets(self.fence.length, self.target_idleness, placed)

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
        return any(robot.has_battery for robot in self.robots)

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
        return start_positions(self.fence.length, [robot.body_length for robot in self.robots])

    def simulated(self) -> 'Fleet':
        """The same fleet with ideal robots in place of real bases."""
        if not self.has_hardware:
            return self
        return replace(self, robots=[replace(robot, hardware=None) for robot in self.robots])

    def without_landmarks(self) -> 'Fleet':
        """The same fleet with every zone in metres along the fence: it needs no survey file."""
        zones = [
            zone if zone.radius is None else Zone(name, target, stretches=stretches)
            for zone, (name, target, stretches) in zip(self.zones, self.targets.zones)
        ]
        return replace(self, zones=zones) if zones else self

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
        end = self.fence.length
        zones = [
            Zone(name, target, stretches=[(end - high, end - low) for low, high in stretches])
            for name, target, stretches in self.targets.zones
        ]
        return replace(self, robots=robots[::-1], zones=zones)

    def undisturbed(self) -> 'Fleet':
        """The same fleet without incidents and disturbances, and without batteries."""
        robots = [
            replace(robot, endurance=None, recharge=None, spares=0) if robot.endurance else robot
            for robot in self.robots
        ]
        return replace(self, robots=robots, incidents=(), disturbances=Disturbances())


def check_fleet(fleet: Fleet) -> None:
    """Refuse anything else that a caller of the public API gives for a fleet."""
    named = isinstance(fleet, str | PathLike)
    checks.instance('fleet', fleet, Fleet, hint=', as from load_fleet(name)' if named else '')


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
