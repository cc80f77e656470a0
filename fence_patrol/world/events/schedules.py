"""The schedules in force, and when each follower is next asked for its velocity."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from fence_patrol.acceleration.compiling import accelerate
from fence_patrol.core.idleness import Pass
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Course, Duty, State
from fence_patrol.planner.schedule import NO_KNOT, Schedule, Segment
from fence_patrol.planner.transitions.courses import course_at
from fence_patrol.planner.transitions.prediction import passes_of
from fence_patrol.world.events.source import EventSource, Robots
from fence_patrol.world.kernel import following
from fence_patrol.world.kernel.event_queue import empty_queue, set_due
from fence_patrol.world.kernel.records import Follower, FollowState
from fence_patrol.world.world import BATCH, World

_REMEMBERED = 4  # periods of passes
_UNSETTLED = 2  # periods between two changes of the fleet


class Schedules(EventSource):
    """The state of `kernel.following`, by robot index."""

    def __init__(self, world: World, robots: Sequence[Robot]) -> None:
        self.compiled = False
        self.rosters: dict[int, int] = {}  # the roster that each robot's schedule was made for
        self.period = math.inf  # the idleness of the plan in force
        self._world, self._robots = world, robots
        self._schedules: dict[int, Schedule] = {}
        self._courses: dict[int, Course] = {}  # as they were when the robots were last stopped
        self._stopped_at: dict[int, float] = {}
        self._passes: list[Pass] = []  # up to then
        self._adopted_at = 0.0
        self._working, self._changed_at = set(range(len(robots))), dict[int, float]()
        self._follow_on = following.follow_on
        self._plans: Any = None
        self._cued: set[int] = set()
        count = len(world.state.bodies)
        # On a ring, each move costs a meter about as much as one of every robot.
        self._moves = 2 * BATCH // count + 1 if world.state.common.ring else 2 * BATCH

    @property
    def next_time(self) -> float:
        return float(self._plans.cues[1].time) if self._plans else math.inf

    def fire(self, robots: Robots) -> None:
        robots.cue_followers()

    def slack(self, time: float) -> float:
        """The seconds within which two events at about this time differ by rounding alone."""
        return float(following.slack(self._world.state, time))

    def stop(self, robots: Iterable[int]) -> None:
        """Note what these robots have been doing, and cue them no more until `adopt`."""
        now, since = self._world.time, max(self._adopted_at, self._oldest)
        for robot in sorted(self._cued.intersection(robots)):
            schedule, before = self._schedules[robot], self._courses.pop(robot, None)
            if course := course_at(schedule, now, self.position(robot), before):
                self._courses[robot], self._stopped_at[robot] = course, now
            self._passes += passes_of(schedule, self._robots[robot], since, now)
            self._cued.remove(robot)
            set_due(self._plans.cues, robot + 1, math.inf)

    def is_under_way(self, robot: int) -> bool:
        """Whether a robot that was stopped could go on where it left off."""
        return robot in self._courses

    def clear(self, working: set[int]) -> None:
        """Stop all robots, and forget the courses of any but these."""
        self.stop(self._cued)
        now, before, oldest = self._world.time, self._courses, self._oldest
        self._courses = {robot: before[robot] for robot in sorted(working) if robot in before}
        for robot, course in self._courses.items():
            if stood := now - self._stopped_at[robot]:
                self._courses[robot], self._stopped_at[robot] = course.after_standing(stood), now
        self._passes, self._plans = [each for each in self._passes if each.end > oldest], None
        self._changed_at.update(dict.fromkeys(self._working ^ working, now))
        self._working = working

    def roster(self, duties: tuple[Duty, ...], sources: Iterable[EventSource]) -> State:
        """What the planner is told. On a ring it counts laps, to show who is in front of whom."""
        now, motion = self._world.time, self._world.motion(count_laps=True)
        near = _UNSETTLED * self.period
        unsettled = any(0 < now - at < near for at in self._changed_at.values())
        unsettled = unsettled or any(each.expects_loss(now + near) for each in sources)
        return State(now, *motion, duties, dict(self._courses), tuple(self._passes), unsettled)

    @property
    def _oldest(self) -> float:
        return self._world.time - _REMEMBERED * self.period

    def adopt(self, schedules: Mapping[int, Schedule], roster: int, working: list[int]) -> None:
        """Take new schedules, and cue each working robot that has one now."""
        self._schedules.update(schedules)
        self.rosters.update(dict.fromkeys(schedules, roster))
        count, now = len(self._world.state.bodies), self._world.time
        followers, cues = [Follower() for _ in range(count)], empty_queue(count)
        times: list[float] = []
        positions: list[float] = []
        self._cued, self._adopted_at = self._schedules.keys() & working, now
        for robot in sorted(self._cued):
            own, first = self._schedules[robot], len(times)
            again = NO_KNOT if own.loop is None else first + own.loop
            here = own.positions[0] if robot in schedules else math.nan
            followers[robot + 1] = Follower(
                own.start, first, first + own.last, again, now, here, here
            )
            times += own.times
            positions += own.positions
            set_due(cues, robot + 1, now)
        self._plans = FollowState(
            followers, cues, np.array(times, float).data, np.array(positions, float).data
        )
        if self.compiled:
            accelerate(self)

    def follow_on(self, until: float, contacts: int) -> int:
        """Answer the cues before `until` as the followers would. Return the kernel's outcome."""
        return self._follow_on(self._world.state, self._plans, float(until), contacts, self._moves)

    def answer_due(self) -> None:
        """The same for the cues that are due now."""
        following.answer_cues(self._world.state, self._plans)

    def due(self) -> Iterator[int]:
        """Take the robots whose cue is due."""
        while self._plans and (index := following.next_cued(self._world.state, self._plans)):
            yield int(index) - 1

    def expect(self, robot: int, since: float, latest: float) -> None:
        """Cue a robot at the end of the leg that it began at `since`, or else at `latest`."""
        following.expect(self._plans, robot + 1, self._schedules[robot].leg_at(since), latest)

    def leg(self, robot: int) -> Segment:
        """A follower's present leg."""
        return self._schedules[robot].leg_at(self._world.time)

    def position(self, robot: int) -> float:
        """Where a follower is. On a ring, that is counted in the lap that its schedule is in."""
        return float(following.position_in(self._world.state, robot + 1, self.leg(robot)))

    def overshot(self) -> bool:
        """Stop those of the latest contact whom only rounding took past a knot, if any."""
        return bool(self._plans) and following.overshot(self._world.state, self._plans)

    def stop_at_knot(self, robot: int) -> None:
        """Hold a follower that is cued."""
        following.stop_at_knot(self._world.state, self._plans, robot + 1)
