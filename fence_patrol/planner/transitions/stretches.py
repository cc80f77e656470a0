"""Which part of a section each robot looks after at the moment when the fleet changes."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from fence_patrol.model.fence import Fence
from fence_patrol.model.partition import Section
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Course, State
from fence_patrol.planner.transitions.prediction import Forecast


class Group:
    """The working robots of one section, as points: a *place* leaves out all bodies to its left.

    Add a robot's offset to its place to get its position. Those that are `idle` are too slow to
    turn to get a stretch.
    """

    def __init__(
        self,
        fence: Fence,
        robots: Sequence[Robot],
        section: Section,
        state: State,
        positions: Sequence[float],
    ) -> None:
        self.fence, self.unsettled = fence, state.unsettled
        self.robots = [robots[index] for index in section.members]
        self.courses = [state.courses.get(index) for index in section.members]
        self.positions = [positions[index] for index in section.members]
        self.idle = [False] * len(self.robots)
        bodies = list(accumulate((robot.body_length for robot in self.robots), initial=0.0))
        self.offsets = [left + robot.body_length / 2 for left, robot in zip(bodies, self.robots)]
        self.low, self.high = section.low, max(section.high - bodies[-1], section.low)
        self.places = self.in_order([x - by for x, by in zip(self.positions, self.offsets)])
        self.circles = any(each and each.ahead == math.inf for each in self.courses)
        bounds = section.low, section.high
        self.forecast = Forecast(self.robots, state.passes, state.time, bounds, fence.length)

    def cuts(self, goal: Sequence[float]) -> list[float]:
        """The cuts to start from. Each robot keeps its stretch, and a newcomer has none yet."""
        count = len(self.robots)
        holders = [index for index in range(count) if self.holds_a_stretch(index)]
        if not holders:
            return list(goal)
        cuts = [self.low] * (holders[0] + 1)
        for left, right in pairwise(holders):
            cut = min(max(self._cut_between(left, right), self.places[left]), self.places[right])
            cuts += [cut] * (right - left)
        return cuts + [self.high] * (count - holders[-1])

    def period(self, cuts: Sequence[float]) -> float:
        """The longest time that a robot needs to patrol between its cuts and be back."""
        return max(map(round_trip, self.robots, (high - low for low, high in pairwise(cuts))))

    def in_order(self, places: Sequence[float]) -> list[float]:
        """The places, moved so that they never fall and all lie in the section."""
        return [min(max(place, self.low), self.high) for place in accumulate(places, max)]

    def holds_a_stretch(self, index: int) -> bool:
        """Whether a robot has been patrolling, and is to go on."""
        course, robot = self.courses[index], self.robots[index]
        if not course or self.idle[index]:
            return False
        rides = course.heading != robot.direction or course.speed > robot.patrol_speed * (1 + 1e-6)
        return not (rides and course.ahead == math.inf)

    def _cut_between(self, left: int, right: int) -> float:
        """Neighbours share what a lost robot has left. One that circles has the gap ahead."""
        one, other = self.courses[left], self.courses[right]
        assert one and other
        low = self.places[left] + (one.ahead if one.heading > 0 else one.behind)
        high = self.places[right] - (other.ahead if other.heading < 0 else other.behind)
        if math.inf in (one.ahead, other.ahead):
            return low if one.ahead == math.inf and one.heading > 0 else -math.inf
        if low > high:  # The cut is on the move, or a newcomer's body has come between them.
            return low if _news(one, 1) < _news(other, -1) else high
        own, others = (self.robots[each].patrolling_range for each in (left, right))
        return low + (high - low) * own / (own + others)


def _news(course: Course, side: int) -> tuple[bool, float]:
    """Least for the robot that knows best where a cut is: the next to come, or the last to go."""
    comes = course.heading == side
    return not comes, course.ahead / (course.speed or math.inf) if comes else course.elapsed


def round_trip(robot: Robot, metres: float) -> float:
    """The seconds that it takes to patrol so far and be back."""
    return metres / robot.patrolling_range + 2 * robot.turnaround if metres > 0 else 0.0
