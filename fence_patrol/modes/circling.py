"""The mode `circling`."""

from collections.abc import Iterator, Sequence

from fence_patrol.errors import InputError
from fence_patrol.model.circling import best_circling, formation, longest_ring
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import Section
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duties, Duty, State
from fence_patrol.model.targets import Stretch
from fence_patrol.modes.mode import Mode, Ranking
from fence_patrol.planner.laps import lap_plan, lap_schedules
from fence_patrol.planner.losses import as_planned
from fence_patrol.planner.planning import Plan, planned_circling
from fence_patrol.planner.schedule import Schedule


class CirclingMode(Mode):
    """All go round one way. While a stalled robot blocks the ring, the rest partition it."""

    name = 'circling'
    ring = True

    def check(self, fleet: Fleet) -> None:
        if not fleet.fence.closed:
            raise InputError(
                'circling is not possible: this fence is open, so the robots cannot go round it; '
                'if its ends do join, set closed: true'
            )

    def check_limits(self, duration: float | None, contacts: int | None) -> None:
        if contacts and not duration:
            raise InputError('circling robots never touch; give duration instead of contacts')

    def warnings(self, fleet: Fleet) -> list[str]:
        return []

    def carries_items(self, fleet: Fleet) -> bool:
        return False  # A ring has no end to bring them to.

    def goes_round(self, duties: Duties | None) -> bool:
        return duties is None or Duty.STALLED not in duties

    def period(self, fleet: Fleet, duties: Duties | None = None) -> float:
        if not self.goes_round(duties):
            return super().period(fleet, duties)
        robots = [fleet.robots[index] for index in fleet.working(duties)]
        return best_circling(robots, fleet.fence.length).idleness

    def reachable(self, fleet: Fleet, state: State) -> float:
        if self.goes_round(state.duties):
            return self.period(fleet, state.duty_codes)
        return super().reachable(fleet, state)

    def stretches(self, fleet: Fleet, duties: Duties | None = None) -> list[Stretch]:
        return []

    def sections(self, fleet: Fleet, state: State) -> list[Section]:
        return [] if self.goes_round(state.duties) else super().sections(fleet, state)

    def longest_fence(self, fleet: Fleet, idleness: float) -> float:
        planned = as_planned(fleet, noisy=False)
        lost = (
            planned_circling(fleet).idleness - best_circling(planned, fleet.fence.length).idleness
        )
        return longest_ring(planned, idleness - lost)

    def rankings(self, robots: Sequence[Robot], idleness: float) -> Iterator[Ranking]:
        for speed, way in sorted({(robot.patrol_speed, robot.direction) for robot in robots}):
            held = [
                (index, speed * idleness + robot.body_length)
                for index, robot in enumerate(robots)
                if robot.direction == way and robot.patrol_speed >= speed
            ]
            yield sorted(held, key=lambda pair: -pair[1])

    def plan(self, fleet: Fleet) -> Plan:
        return lap_plan(fleet, super().plan(fleet))

    def places(self, fleet: Fleet, tick: float = 0.0) -> list[float]:
        robots, length = as_planned(fleet), fleet.fence.length
        return formation(robots, length, best_circling(robots, length))

    def schedules(self, fleet: Fleet, state: State, tick: float = 0.0) -> dict[int, Schedule]:
        if self.goes_round(state.duties):
            return lap_schedules(fleet, state, tick)
        return super().schedules(fleet, state, tick)
