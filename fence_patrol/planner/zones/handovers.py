"""Move the cuts to a new partition while each robot goes on patrolling at its own pace.

A robot that is to gain ground decides whenever it comes to that end of its stretch. It takes what
it can hold at a little above the ratio, if the neighbour has been there lately. Until then the
neighbour goes on covering it. So a gate is never left before the next robot has come.
"""

import heapq
import math
from collections.abc import Sequence
from itertools import pairwise

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.core.zones import LEAST_STROKE
from fence_patrol.model.fleet import Fleet
from fence_patrol.planner.cycles import Cycle, join
from fence_patrol.planner.losses import time_lost
from fence_patrol.planner.schedule import Schedule, round_up
from fence_patrol.planner.transitions.moving_cuts import knots_of
from fence_patrol.planner.transitions.paths import CLEARANCE, Path
from fence_patrol.planner.transitions.prediction import LEEWAY
from fence_patrol.planner.transitions.stretches import Group
from fence_patrol.planner.zones.cuts import Cuts
from fence_patrol.planner.zones.cycles import patrol_legs

_STEP = 1.06  # times the ratio, for a longer stretch. The rest of the leeway is for waiting.
_ROUNDS, _PROGRESS, _EASING = 2, 0.98, 1.1  # If the cuts come no nearer, the ratio is raised.
_PATIENCE = 8  # rounds in which a robot may pass up a strip
_MOST_TURNS = 20_000, 150  # in all, and more for each robot


class Handovers:
    """Plans the paths of a group, in its places, up to the beginning of these cycles."""

    def __init__(
        self, fleet: Fleet, group: Group, cycles: Sequence[Cycle], ring: bool, tick: float
    ) -> None:
        self._group, self._cycles, self._tick = group, cycles, tick
        self._cuts = cuts = Cuts(fleet, group, cycles, ring)
        self._near = RESOLUTION * group.fence.length
        self._margin = CLEARANCE * max(cycle.knots[-1][0] for cycle in cycles) + 2 * tick
        self._paths = list(map(Path, group.robots, group.courses, cuts.places))
        # Where each last turned, when it last left each end, when it decides next, and how often
        # it has passed up a strip.
        self._turned = [span[path.side < 0] for span, path in zip(cuts.spans, self._paths)]
        self._left = [{LEFT: -math.inf, RIGHT: -math.inf} for _ in cycles]
        self._due, self._passed = [0.0] * len(cycles), [0] * len(cycles)
        for index, (path, course) in enumerate(zip(self._paths, group.courses)):
            if course:
                self._left[index][-path.side] = -course.elapsed
            elif abs(off := sum(cuts.now[index : index + 2]) / 2 - path.places[0]) > self._near:
                # A newcomer sees to the ground that it cuts off.
                path.side = RIGHT if off > 0 else LEFT
        self._queue = [(0.0, index) for index in range(len(cycles))]
        self._relieved: set[int] = set()  # those with no ground left but that under their bodies
        self._ratio = 0.0

    def schedules(self, ratio: float, now: float) -> list[Schedule] | None:
        """The way to cycles that hold this ratio, unless it is too long."""
        paths, stretches = self._paths, enumerate(pairwise(self._cuts.now))
        self._ratio = max(
            ratio, *(self._cuts.part(index, *ends).ratio for index, ends in stretches)
        )
        period = max(cycle.knots[-1][0] for cycle in self._cycles) / ratio  # for a ratio of 1
        since, lacking = 0.0, self._cuts.lacking
        for _ in range(_MOST_TURNS[0] + _MOST_TURNS[1] * len(paths)):
            if not self._queue:
                ways = (knots_of(self._group, i, paths[i], c) for i, c in enumerate(self._cycles))
                return [join(now, *each, self._tick) for each in zip(ways, self._cycles)]
            time, index = heapq.heappop(self._queue)
            if time > since + _ROUNDS * period * self._ratio:
                # If all must move along a ring, nobody may have room to begin.
                self._ratio *= _EASING if self._cuts.lacking > _PROGRESS * lacking else 1.0
                since, lacking = time, self._cuts.lacking
            if time == self._due[index] and not paths[index].done:
                self._decide(index, time)
                self._wake(index, max(self._due[index], paths[index].times[-1]))
        return None

    def _decide(self, index: int, time: float) -> None:
        """Go on to an end of the stretch. There, gain ground, or wait for that, or turn."""
        path, cycle = self._paths[index], self._cycles[index]
        here, ends = path.places[-1], self._cuts.turning_points(index)
        if not ends:
            sides = [side for side in (-path.way, path.way) if self._cuts.gains(index, side)]
            if sides:
                path.side = sides[0]
                self._gain(index, time, patient=True)
            else:
                self._go(index, time, self._cuts.ends[index][0])
                path.done = True
        elif path.side * (ends[path.side > 0] - here) > self._near:
            self._go(index, time, ends[path.side > 0])
        elif not (self._cuts.gains(index, path.side) and self._gain(index, time, patient=False)):
            there = abs(here - self._cuts.ends[index][path.way < 0]) <= self._near
            path.done = ends is self._cuts.ends[index] and (there or len(cycle.knots) == 1)
            self._left[index][path.side] = max(time, path.stopped + path.rest)
            if path.done:
                self._go(index, time, self._cuts.ends[index][path.way < 0])
                path.times.append(round_up(max(time, path.stopped + path.rest), self._tick))
                path.places.append(path.places[-1])
            elif ends[1] - ends[0] <= self._near:
                self._due[index] = time + 100 * self._margin
            self._turned[index], path.side = here, -path.side

    def _gain(self, index: int, time: float, patient: bool) -> bool:
        """Move the cut ahead, or go to it, or wait. Return False if the robot had better turn."""
        path, side = self._paths[index], self._paths[index].side
        cut, here = index + (side > 0), path.places[-1]
        laps, neighbour = divmod(index + side, len(self._paths))
        other, lap = self._paths[neighbour], laps * self._cuts.lap
        # From here on, places count towards this side.
        old, last = side * self._cuts.now[cut], side * (other.places[-1] + lap)
        if leaves := patient or index in self._relieved:
            self._turned[index] = side * (max(old, side * here) + path.robot.body_length)
        reach = self._cuts.reach(index, side, self._turned[index], _STEP * self._ratio)
        new = max(min(side * self._cuts.goal[cut], side * reach), old)
        theirs = self._cuts.turning_points(neighbour)
        first, far = (side * (x + lap) for x in theirs[::side]) if theirs else (last, last)
        free = max(min(new, first, last), old)  # Up to here, it takes nothing from the neighbour.
        self._cuts.move(cut, side * free)
        if new <= first + self._near and not leaves:
            return free > old
        if free - side * here > self._near:
            self._go(index, time, side * free)
            return True
        if theirs and new > free + self._near:
            far -= LEAST_STROKE * other.robot.body_length
            if far <= free + self._near:
                self._relieved.add(neighbour)
                far = last
            if (new := min(new, far)) > free and self._may_take(index, neighbour, free, new, time):
                comes = other.side == -side and last < new
                if comes and self._turn_sooner(neighbour, side * new - lap, time):
                    last = new
                if last > free + self._near and (other.side == side or last >= new):
                    self._cuts.move(cut, side * min(new, last))
                    self._passed[index] = 0
                    self._relieved.discard(index)
                    return True
        until = max(self._due[neighbour], time) + self._margin
        whole = self._cuts.part(index, self._turned[index], side * max(new, free))
        slack = LEEWAY * self._ratio * whole.target - whole.period
        if patient or until + other.rest - max(path.stopped, 0.0) <= slack:
            self._due[index] = until
            return True
        self._passed[index] += 1
        return free > old

    def _may_take(
        self, index: int, neighbour: int, first: float, last: float, time: float
    ) -> bool:
        """Whether it would patrol this strip in time, or at least sooner than the neighbour."""
        side, other = self._paths[index].side, self._paths[neighbour]
        strip = self._cuts.part(index, side * first, side * last)
        return (
            time + strip.period - self._left[neighbour][-side]
            <= LEEWAY * self._ratio * strip.target
            or (other.side == side and other.stopped > time + strip.period)
            or self._passed[index] > _PATIENCE
        )

    def _turn_sooner(self, index: int, place: float, time: float) -> bool:
        """End a robot's last legs at this place, if it has not come there by this time."""
        path = self._paths[index]
        times, places, knot = path.times, path.places, len(path.times) - 1
        while knot and path.side * (places[knot - 1] - place) >= 0 and times[knot] > time:
            knot -= 1
        if not knot or path.side * (places[knot - 1] - place) >= 0:
            return False
        share = (place - places[knot - 1]) / (places[knot] - places[knot - 1])
        then = times[knot - 1] + round_up(share * (times[knot] - times[knot - 1]), self._tick)
        if then < time or not 0 < share <= 1:
            return False
        times[knot:], places[knot:], path.stopped = [then], [place], then
        self._wake(index, then)
        return True

    def _go(self, index: int, time: float, there: float) -> None:
        """Add the legs to a place. Each begins once it cannot catch up with the neighbour."""
        path, offset = self._paths[index], self._group.offsets[index]
        robot, here = path.robot, path.places[-1]
        if abs(there - here) <= self._near:
            return
        side, legs = RIGHT if there > here else LEFT, [(there, robot.walk_speed)]
        if side == path.way:
            found = patrol_legs(self._cuts.ground, robot, here + offset, there + offset)
            legs = [(x - offset, speed) for x, speed in found]
        laps, neighbour = divmod(index + side, len(self._paths))
        for goal, speed in [*legs[:-1], (there, legs[-1][1])]:
            here, turns = path.places[-1], side != path.moved
            lost = time_lost(self._group.fence, robot, here + offset, goal + offset)
            lost -= robot.turnaround * bool(lost and not turns)
            seconds = round_up(abs(goal - here) / speed + lost, self._tick)
            ready = max(time, path.times[-1], path.stopped + path.rest * (side == -path.moved))
            if seconds and (self._cuts.lap or not laps):
                lap, speed = laps * self._cuts.lap, abs(goal - here) / seconds
                ends = here - lap, goal - lap - 2 * side * self._near
                clear = self._paths[neighbour].clear_of(side, *ends, speed, ready - self._margin)
                ready = max(ready, clear + self._margin)
            begin = round_up(ready, self._tick)
            path.go(begin, begin + seconds, goal)

    def _wake(self, index: int, time: float) -> None:
        self._due[index] = time
        if not self._paths[index].done:
            heapq.heappush(self._queue, (time, index))
