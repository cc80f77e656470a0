"""The mode `centralized` (Algorithm 1), and what zones make of it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fence_patrol.core.arrays import Mask
from fence_patrol.core.ground import Part
from fence_patrol.model import partition
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duties, Duty, State
from fence_patrol.model.targets import Stretch
from fence_patrol.modes.mode import Mode
from fence_patrol.planner.losses import as_planned
from fence_patrol.planner.planning import Plan, zoned_plan
from fence_patrol.planner.schedule import Schedule
from fence_patrol.planner.zones.parts import fence_parts, is_guarded, planned_parts
from fence_patrol.planner.zones.scheduling import zoned_places, zoned_schedules, zoned_sections


class Centralized(Mode):
    """All robots start to patrol their stretches at once."""

    name = 'centralized'
    in_step = False

    def for_fleet(self, fleet: Fleet) -> Mode:
        return _BY_ZONES[fleet.fence.closed] if fleet.targets.vary else CENTRALIZED


class ByZones(Centralized):
    """Each robot has a period of its own. On a `ring`, a stretch may pass the first point."""

    one_period = False

    def __init__(self, ring: bool) -> None:
        self.ring = ring

    def warnings(self, fleet: Fleet) -> list[str]:
        unused = self.plan(fleet).unused
        return [f'{name} gets no stretch and stands still: it is of no help' for name in unused]

    def carries_items(self, fleet: Fleet) -> bool:
        return False  # Stretches need not meet, or reach the ends.

    def unguarded(self, fleet: Fleet) -> Mask:
        return np.isinf(fleet.targets.weights)

    def period(self, fleet: Fleet, duties: Duties | None = None) -> float:
        return self.period_of(fleet, self._working(fleet, duties))

    def period_of(self, fleet: Fleet, robots: Sequence[Robot]) -> float:
        return max((part.period for part in fence_parts(fleet, robots)), default=math.inf)

    def periods(self, fleet: Fleet, duties: Duties) -> tuple[float, float]:
        parts = fence_parts(fleet, self._working(fleet, duties))
        shortest = min((part.period for part in parts if part.stroke), default=math.inf)
        return shortest, max((part.period for part in parts), default=math.inf)

    def reachable(self, fleet: Fleet, state: State) -> float:
        return max(part.period for part in self._reachable(fleet, state))

    def reachable_ratio(self, fleet: Fleet, state: State, best: float) -> float:
        return max(part.ratio for part in self._reachable(fleet, state))

    def in_the_way(self, fleet: Fleet, duties: Duties | None = None) -> list[str]:
        return []  # Every robot with a body on guarded ground moves.

    def reference(self, fleet: Fleet, duties: Duties | None = None) -> str:
        return 'best partition'

    def stretches(self, fleet: Fleet, duties: Duties | None = None) -> list[Stretch]:
        planned = as_planned(fleet)
        parts = fence_parts(fleet, [planned[index] for index in fleet.working(duties)])
        return [(part.low, part.high) for part in parts]

    def stretches_now(self, fleet: Fleet, state: State) -> list[Stretch]:
        groups = zoned_sections(fleet, as_planned(fleet), state)
        return [(part.low, part.high) for _, parts in groups for part in parts]

    def sections(self, fleet: Fleet, state: State) -> list[partition.Section]:
        return []  # Neighbours do not meet.

    def plan(self, fleet: Fleet) -> Plan:
        return zoned_plan(fleet, self.name)

    def places(self, fleet: Fleet, tick: float = 0.0) -> list[float]:
        return zoned_places(fleet, tick)

    def settled(self, fleet: Fleet) -> Fleet:
        """In the middle of their stretches, where no two share a place. Any point would do."""
        if fleet.robots[0].start is None:
            return fleet
        robots, length = [], fleet.fence.length
        for robot, part in zip(fleet.robots, planned_parts(fleet, as_planned(fleet.simulated()))):
            half, middle = robot.body_length / 2, (part.low + part.high) / 2
            middle = middle % length if self.ring else middle
            robots.append(replace(robot, start=min(max(middle, half), length - half)))
        return replace(fleet, robots=robots)

    def schedules(self, fleet: Fleet, state: State, tick: float = 0.0) -> dict[int, Schedule]:
        return zoned_schedules(fleet, state, tick)

    def _working(self, fleet: Fleet, duties: Duties | None) -> list[Robot]:
        """As ideal robots."""
        robots = fleet.simulated().robots
        return [robots[index] for index in fleet.working(duties)]

    def _reachable(self, fleet: Fleet, state: State) -> list[Part]:
        """Guarded ground that no robot gets to counts as a part with an endless period."""
        groups = list(zoned_sections(fleet, fleet.simulated().robots, state))
        lost = [(each.low, each.high) for each, parts in groups if not parts]
        for robot, duty, x in zip(fleet.robots, state.duties, state.positions):
            if duty == Duty.STALLED and robot.body_length:
                lost.append((x - robot.body_length / 2, x + robot.body_length / 2))
        found = [part for _, parts in groups for part in parts]
        cut_off = [Part(*each, 0.0, math.inf, 1.0) for each in lost if is_guarded(fleet, *each)]
        return found + cut_off


CENTRALIZED, _BY_ZONES = Centralized(), {ring: ByZones(ring) for ring in (False, True)}
