"""Plan robots' legs to and fro, one at a time, while the cuts between them move.

A cut moves a step each time that the robot which gains ground goes there. The one that loses
ground goes on covering all that has not been taken yet, so no strip is skipped. A leg begins only
when the neighbour's path stays clear of it, so no robot runs into another.
"""

import heapq
import math
from collections.abc import Sequence

from fence_patrol.core.partition import stroke
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.planner.losses import time_lost
from fence_patrol.planner.schedule import round_up
from fence_patrol.planner.transitions.paths import CLEARANCE, Path
from fence_patrol.planner.transitions.stretches import Group

_MOMENTS = 9973  # in a period. Visits in one moment go from left to right, whatever the rounding.


class LegPlanner:
    """Moves the `cuts` to `goal`. Every path ends where a patrol between those begins.

    The cuts stay in order, and each path always ends between its own two.
    """

    def __init__(
        self,
        group: Group,
        cuts: Sequence[float],
        goal: Sequence[float],
        period: float,
        tick: float,
    ) -> None:
        self._group, self._cuts, self._goal = group, list(cuts), goal
        self._period, self._tick = period, tick
        self._near = RESOLUTION * group.fence.length
        self._margin = CLEARANCE * period + 2 * tick
        self._first, self._steps, self._longest = cuts, 1, list[float]()
        self._handover = False
        self.paths = list(map(Path, group.robots, group.courses, group.places))
        for side, order in ((-1, range(len(cuts) - 1)), (1, range(len(cuts) - 2, -1, -1))):
            for index in order:
                self._walk_in(index, side)

    def plan(self, steps: int, limit: float, handover: bool) -> None:
        """Plan legs in the order of their visits to the cuts, until all have arrived.

        No step makes a round trip longer than `limit`. With `handover`, neighbours meet at cuts.
        """
        paths, self._handover = self.paths, handover
        self._steps, self._longest = steps, [stroke(path.robot, limit) for path in paths]
        queue = sorted(map(self._turn, range(len(paths))))
        while queue:
            _, index, legs = heapq.heappop(queue)
            waiting = [index] if legs == paths[index].legs else []
            while waiting:
                if paths[waiting[-1]].done:  # A neighbour has had its last leg planned since.
                    waiting.pop()
                    continue
                first = self._lagging(waiting[-1])
                if first is None or first in waiting[-2:]:
                    first = self._leg(waiting[-1])
                if first is not None:
                    waiting.append(first)
                    continue
                path = paths[index := waiting.pop()]
                if not path.done:
                    heapq.heappush(queue, self._turn(index))

    def _turn(self, index: int) -> tuple[int, int, int]:
        path = self.paths[index]
        visit = path.visit(self._cuts[index + (path.side > 0)])
        return round(visit / self._period * _MOMENTS), index, path.legs

    def _lagging(self, index: int) -> int | None:
        """The neighbour that a robot heads for, if its legs are planned over a period less far."""
        other = index + self.paths[index].side
        if not 0 <= other < len(self.paths) or self.paths[other].done:
            return None
        return other if self._turn(other)[0] + _MOMENTS < self._turn(index)[0] else None

    def _walk_in(self, index: int, side: int) -> None:
        """Take a robot that is outside its stretch, and must go to this side, to the near cut."""
        path, there = self.paths[index], self._cuts[index + (side < 0)]
        if side * (there - path.places[-1]) > self._near:
            speed = path.robot.walk_speed
            if path.robot.body_length:  # Nobody else can patrol the ground under it.
                speed = path.robot.speed_towards(side)
            path.go(*self._timed(index, side, there, speed, 0.0), there)
            path.next_zero = path.stopped - path.passes(there)
            path.side = side

    def _leg(self, index: int) -> int | None:
        """Add a robot's next leg, or name the neighbour whose own must be planned first."""
        path = self.paths[index]
        side, robot, here = path.side, path.robot, path.places[-1]
        cut = index + (side > 0)
        under_way = not path.legs and self._group.courses[index]  # That leg may have had its step.
        path.gained, gains = False, side * (self._goal[cut] - self._cuts[cut]) > 0
        if gains and not under_way and not self._take_step(index, cut):
            return index + side
        there = self._cuts[cut]
        if self._group.idle[index]:
            there = side * min(side * there, side * self._goal[cut])
        patrols = side == path.way
        if side * (there - here) > self._near:
            speed = robot.patrol_speed if patrols else robot.walk_speed
            begin, end = self._timed(index, side, there, speed, path.ready(side))
            if patrols:
                path.last_zero = begin - path.passes(here)
            else:  # It walks no faster than it must.
                due = path.next_zero + path.passes(there) - path.rest
                end = max(end, round_up(due, self._tick))
            path.go(begin, end, there)
        if patrols and (path.legs or under_way or not path.is_new):
            path.next_period(self._period)
        path.legs, path.side = path.legs + 1, -side
        path.done = not (patrols or path.delays) and path.legs > 1 and self._has_arrived(index)
        return None

    def _timed(
        self, index: int, side: int, there: float, speed: float, ready: float
    ) -> tuple[float, float]:
        """When a leg can begin, so as not to catch up with the neighbour, and when it ends."""
        path, here = self.paths[index], self.paths[index].places[-1]
        seconds = abs(there - here) / speed
        if path.robot.hardware:
            offset = self._group.offsets[index]
            seconds += time_lost(self._group.fence, path.robot, here + offset, there + offset)
        seconds = round_up(seconds, self._tick)
        ready = max(ready, path.stopped + path.rest * (side == -path.moved))
        if 0 <= index + side < len(self.paths):
            speed, short_of = abs(there - here) / seconds, there - 2 * side * self._near
            other, since = self.paths[index + side], ready - self._margin
            ready = max(ready, other.clear_of(side, here, short_of, speed, since) + self._margin)
        begin = round_up(ready, self._tick)
        return begin, begin + seconds

    def _take_step(self, index: int, cut: int) -> bool:
        """Move the cut that a robot heads for, unless its neighbour must move on first."""
        path, side = self.paths[index], self.paths[index].side
        other, old = self.paths[index + side], self._cuts[cut]
        first, goal = self._first[cut], self._goal[cut]
        new = first + (goal - first) * (path.steps[side] + 1) / self._steps
        if not self._group.idle[index]:
            reach = side * path.places[-1] + self._longest[index]
            new = side * max(min(side * new, reach), side * old)
        new = goal if side * (goal - new) <= self._near else new
        if other.side != side:
            race = new if path.is_new else old  # A newcomer has no ground that would age.
            if other.visit(race) < path.visit(race) - self._margin:
                return False
        elif side * (new - other.places[-1]) > self._near and not self._meet(path, cut, new):
            return False
        clear = side * (new - other.places[-1]) <= self._near
        self._cuts[cut] = new if clear else other.places[-1]
        path.steps[side] += 1
        path.gained = True
        return True

    def _meet(self, path: Path, cut: int, place: float) -> bool:
        """Have the neighbour turn sooner, if that delays the strip less than waiting for it."""
        side = path.side
        other = self.paths[cut - (side < 0)]
        times, places = other.times, other.places
        if not self._handover or path.is_new or other.moved != -side or len(times) < 2:
            return False
        if min(side * (far - place) for far in (places[-2], self._cuts[cut + side])) <= self._near:
            return False
        strip, visit = side * (place - places[-1]), path.visit(place)
        gone = other.ready(side) + strip / other.robot.speed_towards(side)
        patrolled = gone if other.way == side else other.last_zero + other.passes(place)
        arrival = visit - path.rest * (side != path.way)
        if visit - patrolled > gone - arrival + self._margin:
            return False
        seconds = (times[-1] - times[-2]) * (place - places[-2]) / (places[-1] - places[-2])
        other.stopped = times[-1] = times[-2] + round_up(seconds, self._tick)
        places[-1] = place
        return True

    def _has_arrived(self, index: int) -> bool:
        path, goal = self.paths[index], self._goal
        if self._cuts[index] != goal[index] or self._cuts[index + 1] != goal[index + 1]:
            return False
        return math.isclose(path.places[-1], goal[index + (path.way < 0)], abs_tol=2 * self._near)
