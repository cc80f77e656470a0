"""What the rest of the package asks of a mode."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from fence_patrol.core.arrays import Mask
from fence_patrol.core.partition import best_partition, stroke
from fence_patrol.model import partition
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duties, State
from fence_patrol.model.targets import Stretch
from fence_patrol.planner import scheduling
from fence_patrol.planner.losses import as_planned, with_corners
from fence_patrol.planner.planning import Plan, obstruction_text, partition_plan
from fence_patrol.planner.schedule import Schedule

Ranking = list[tuple[int, float]]  # robots by index, with the metres that each holds

_UNUSED = '{} gets no stretch and stands still: its two turnarounds take longer than a period'


class Mode:
    """A schedule in which each robot has its own stretch. Each mode overrides what differs.

    Where `duties` is None, all robots are working.

    This class behaves like `centralized`. Override these to change:

    - Which fleets and runs it accepts: `check`, `check_limits`, `warnings`.
    - How the robots move: `phases`, or for other paths `plan`, `places` and `schedules`.
    - The idleness to compare results with: `period`, `reachable`, `reference`, `longest_fence`.
    - What the monitor counts and the views draw: `stretches`, `sections`, `carries_items`.
    - Which object drives a fleet: `for_fleet`. With zones, `centralized` gives its `ByZones`.
    - Whether `export` refuses it, as it does by default: `in_step`.
    - Which nodes run: `scheduled`, `robot_node`, `robot_parameters`.
    - Whether robots pass the fence's first point: `ring`.
    """

    name: str
    scheduled = True  # A planner sends schedules. Otherwise the robots bounce by their rule.
    ring = False  # The fence has no ends, and robots pass its first point.
    one_period = True  # All robots have the same period, whatever the zones.
    in_step = True  # The robots must keep time with each other, which missions cannot.
    robot_node = 'fence_follower'

    def __str__(self) -> str:
        return self.name

    def for_fleet(self, fleet: Fleet) -> 'Mode':
        """The form of this mode that drives the fleet."""
        return self

    def check(self, fleet: Fleet) -> None:
        """Refuse a fleet that cannot run in this mode."""

    def check_limits(self, duration: float | None, contacts: int | None) -> None:
        """Refuse a limit that a run would never reach."""

    def warnings(self, fleet: Fleet) -> list[str]:
        """What the user should know before a run."""
        if obstructed := obstruction_text(fleet, self.driven(fleet)):
            return [obstructed]
        return [_UNUSED.format(name) for name in self.plan(fleet).unused] if self.scheduled else []

    def robot_parameters(self, fleet: Fleet, robot: Robot) -> dict[str, str | float]:
        """All that a robot's node is told."""
        keys = 'patrol_speed', 'walk_speed', 'patrol_direction'
        return {key: getattr(robot, key) for key in keys}

    def carries_items(self, fleet: Fleet) -> bool:
        """Whether items are delivered."""
        return fleet.carries_items

    def unguarded(self, fleet: Fleet) -> Mask:
        """The sections of the fleet's targets that are left out of the idleness."""
        return fleet.targets.exempt

    def goes_round(self, duties: Duties | None) -> bool:
        """Whether the robots now follow each other round the fence, rather than to and fro."""
        return False

    def period(self, fleet: Fleet, duties: Duties | None = None) -> float:
        """The least idleness that this mode can give the working robots."""
        return fleet.columns.chosen(fleet.working(duties)).period(fleet.fence.length)

    def period_of(self, fleet: Fleet, robots: Sequence[Robot]) -> float:
        """The period of the best partition among these robots."""
        return best_partition(robots, fleet.fence.length).period

    def periods(self, fleet: Fleet, duties: Duties) -> tuple[float, float]:
        """The shortest and the longest period of a working robot."""
        period = self.period(fleet, duties)
        return period, period

    def reachable(self, fleet: Fleet, state: State) -> float:
        """The least idleness with the stalled robots where they are."""
        return partition.reachable_idleness(fleet, state, self.ring)

    def reachable_ratio(self, fleet: Fleet, state: State, best: float) -> float | None:
        """The least target ratio at that idleness, unless stalled robots leave it in doubt."""
        if fleet.targets.vary and best > self.period(fleet, state.duty_codes) * (1 + 1e-9):
            return None
        return best / float(fleet.targets.limits.min())

    def in_the_way(self, fleet: Fleet, duties: Duties | None = None) -> list[str]:
        """The working robots whose bodies keep the others from reaching `period`."""
        working, robots = fleet.working(duties), fleet.columns
        if self.goes_round(duties) or not (robots.bodies * robots.turnarounds).any():
            return []
        stuck = robots.in_the_way(self.period(fleet, duties))
        return [fleet.robots[index].name for index in working[stuck[working]]]

    def reference(self, fleet: Fleet, duties: Duties | None = None) -> str:
        """What to call `period`. On a closed fence, only the lower bound proves an optimum."""
        if self.in_the_way(fleet, duties):
            return 'unreachable optimum'
        if fleet.targets.vary:
            return 'best circling' if self.goes_round(duties) else 'one-period partition'
        if not fleet.fence.closed:
            return 'optimum'
        if self.period(fleet, duties) <= (partition.lower_bound(fleet, duties) or 0) * (1 + 1e-12):
            return 'optimum'
        return 'best circling' if self.goes_round(duties) else 'best partition'

    def stretches(self, fleet: Fleet, duties: Duties | None = None) -> list[Stretch]:
        """Those of the working robots, if they have any."""
        return list(pairwise(partition.optimal_partition(fleet, duties).cuts))

    def cuts(self, fleet: Fleet, duties: Duties | None = None) -> list[float]:
        """The ends of those stretches, other than the ends of the fence."""
        length = fleet.fence.length
        ends = {x % length for stretch in self.stretches(fleet, duties) for x in stretch}
        return sorted(ends if self.ring else ends - {0.0})

    def stretches_now(self, fleet: Fleet, state: State) -> list[Stretch]:
        """The working robots' stretches, with the stalled robots where they are."""
        found: list[Stretch] = []
        for each in self.sections(fleet, state):
            if robots := [fleet.robots[index] for index in each.members]:
                found += pairwise(best_partition(robots, each.high, each.low).cuts)
        return found

    def sections(self, fleet: Fleet, state: State) -> list[partition.Section]:
        """The parts of the fence that the working robots divide among them now."""
        return partition.sections(fleet, state, self.ring)

    def driven(self, fleet: Fleet) -> list[Robot]:
        """The robots as this mode drives them: real bases lose time, also at corners."""
        return with_corners(fleet.fence, as_planned(fleet, noisy=False), fleet.fence.length)

    def longest_fence(self, fleet: Fleet, idleness: float) -> float:
        """The metres of fence that the robots can hold at this idleness."""
        strokes = ((stroke(robot, idleness), robot) for robot in self.driven(fleet))
        return math.fsum(each + robot.body_length for each, robot in strokes if each > 0)

    def rankings(self, robots: Sequence[Robot], idleness: float) -> Iterator[Ranking]:
        """For each way to work together, the robots that are of use, from the most to the least.

        What they hold at this idleness adds up.
        """
        strokes = enumerate(stroke(robot, idleness) for robot in robots)
        if held := [(i, each + robots[i].body_length) for i, each in strokes if each > 0]:
            yield sorted(held, key=lambda pair: -pair[1])

    def phases(self, patrol_times: Sequence[float], period: float) -> list[float]:
        """When in each period each robot starts to patrol, given how long that takes each."""
        return [0.0] * len(patrol_times)

    def plan(self, fleet: Fleet) -> Plan:
        """Each robot's part."""
        return partition_plan(fleet, self.driven(fleet), self.name, self.phases)

    def places(self, fleet: Fleet, tick: float = 0.0) -> list[float]:
        """Where the robots begin if the fleet gives no `start`."""
        return scheduling.partition_places(fleet, self.phases, tick)

    def settled(self, fleet: Fleet) -> Fleet:
        """The fleet with any `start` moved, so that it holds its idleness from the beginning."""
        if fleet.robots[0].start is None:
            return fleet
        places = zip(fleet.robots, self.places(fleet.simulated()))
        return replace(fleet, robots=[replace(robot, start=place) for robot, place in places])

    def schedules(self, fleet: Fleet, state: State, tick: float = 0.0) -> dict[int, Schedule]:
        """A schedule from this state on for each robot on the fence, by index."""
        return scheduling.partition_schedules(fleet, state, self.phases, tick, self.ring)

    def periods_to_spread(self, fleet: Fleet) -> float:
        """About how many periods pass before the robots have been all along the fence."""
        return 0.0
