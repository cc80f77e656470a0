"""Predict what each way to a new plan would cost, and choose one.

The monitor's meter takes passes one by one as they happen. Here all are known, and only the
largest ages matter. Those lie beside the ends of passes, so numpy can look at all of them at once.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats, Indices
from fence_patrol.core.idleness import Pass
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.robot import Robot
from fence_patrol.model.targets import Targets
from fence_patrol.planner.schedule import TOO_FAST, Schedule

LEEWAY = 1.0999  # times the idleness: what a gradual transition may cost
_TIE = 1.02  # times the lowest peak. Within this, the way that recovers first wins.
_RECOVERED = 1.05  # times the new plan's idleness
_DIGITS = 5  # to which costs are compared, so that rounding decides nothing


class Cost(NamedTuple):
    """The largest age, and the time of the last one that is too high. Both count in periods."""

    peak: float
    recovery: float


class Forecast:
    """For robots that share [low, high] from the time `now` on, after these `passes`.

    With `targets`, each age counts against that `ratio` times its own target, not the period.
    """

    def __init__(
        self,
        robots: Sequence[Robot],
        passes: Sequence[Pass],
        now: float,
        bounds: tuple[float, float],
        length: float,
        targets: Targets | None = None,
        ratio: float = 1.0,
    ) -> None:
        self._targets, self._ratio = targets, ratio
        self._robots, self._now, self._bounds, self._length = robots, now, bounds, length
        self._past = np.reshape(passes, (-1, 5))

    def best(self, ways: Iterator[list[Schedule]], period: float) -> list[Schedule]:
        """The way with the lowest peak, or a quicker one that is hardly higher.

        The first sets the standard: none is taken that peaks above it, and if it stays within
        the leeway, no other is tried.
        """
        tried = [next(ways)]
        costs = [self.cost(tried[0], period)]
        if costs[0].peak > LEEWAY:
            tried += ways
            costs += [self.cost(way, period) for way in tried[1:]]
        limit = min(costs[0].peak, _TIE * min(costs).peak)
        return tried[min((c.recovery, k) for k, c in enumerate(costs) if c.peak <= limit)[1]]

    def cost(self, way: Sequence[Schedule], period: float) -> Cost:
        """That of a schedule for each robot, which in the end give this idleness."""
        now = self._now
        end = now + max(each.times[each.loop or 0] for each in way) + 1.01 * period
        passes = [p for pair in zip(way, self._robots) for p in passes_of(*pair, now, end)]
        times, ages, places = self._gaps(np.concatenate([self._past, np.reshape(passes, (-1, 5))]))
        if (targets := self._targets) is not None:
            ages *= period / self._ratio / targets.weights[targets.sections(places % self._length)]
        peak = ages[times > now].max(initial=period)
        recovery = times[ages > _RECOVERED * period].max(initial=now) - now
        return Cost(round(peak / period, _DIGITS), round(recovery / period, _DIGITS))

    def ages(self, places: Floats) -> Floats:
        """How old these places are now. One that no pass is known of is as old as the oldest."""
        points, inverse = np.unique((places - self._bounds[0]) % self._length, return_inverse=True)
        point, _, goes = self._visits(self._past, points)
        last = np.full(len(points), self._past[:, 0].min(initial=self._now))
        np.maximum.at(last, point, goes)
        return np.asarray(self._now - last[inverse])

    def _gaps(self, passes: Floats) -> tuple[Floats, Floats, Floats]:
        """When each pass comes to a point that matters, how old it finds that, and where."""
        (low, high), length = self._bounds, self._length
        start, origin, _, target, reach = passes.T
        lefts, rights = np.minimum(origin, target) - low, np.maximum(origin, target) - low
        edges = np.concatenate([lefts - reach, lefts + reach, rights - reach, rights + reach])
        if self._targets is not None:
            edges = np.append(edges, self._targets.edges - low)
        edges = np.unique(np.append(np.minimum(edges % length, high - low), [0.0, high - low]))
        near = RESOLUTION * length
        wide = np.diff(edges) > 4 * near
        points = np.column_stack([edges[:-1][wide] + near, edges[1:][wide] - near]).ravel()
        point, comes, goes = self._visits(passes, points)
        order = np.lexsort((comes, point))
        before = np.roll(goes[order], 1)
        # Of a point's first visit, it is only known that there was none since the first pass.
        before[np.diff(point[order], prepend=-1) > 0] = start.min(initial=self._now)
        return comes[order], comes[order] - before, points[point[order]] + low

    def _visits(self, passes: Floats, points: Floats) -> tuple[Indices, Floats, Floats]:
        """Each time that a pass is at one of these rising points: which, from when, until when."""
        low, length = self._bounds[0], self._length
        start, origin, end, target, reach = passes.T
        lefts, rights = np.minimum(origin, target) - low, np.maximum(origin, target) - low

        def number(x: Floats) -> Floats:
            """That of the next point, counted on through the laps of a ring."""
            laps, rest = np.divmod(x, length)
            return np.asarray(np.searchsorted(points, rest) + laps.astype(int) * len(points))

        firsts = number(lefts - reach)
        counts = (number(rights + reach) - firsts).astype(int)
        row = np.repeat(np.arange(len(passes)), counts)
        numbers = np.arange(len(row)) + (firsts + counts - counts.cumsum())[row]
        lap, point = np.divmod(numbers.astype(int), max(len(points), 1))
        pace = ((end - start) / (target - origin))[row]
        centre = start[row] + (points[point] + lap * length + low - origin[row]) * pace
        under = reach[row] * abs(pace)
        comes, goes = np.maximum(centre - under, start[row]), np.minimum(centre + under, end[row])
        return point, comes, goes


def passes_of(schedule: Schedule, robot: Robot, since: float, until: float) -> Iterator[Pass]:
    """The parts of a schedule between two times in which its robot patrols."""
    way, top, reach = robot.direction, robot.patrol_speed * TOO_FAST, robot.body_length / 2
    for t0, x0, t1, x1 in _legs(schedule, since):
        if t0 >= until:
            return
        speed, start, end = (x1 - x0) / (t1 - t0 or math.inf), max(t0, since), min(t1, until)
        origin, target = x0 + speed * (start - t0), x1 - speed * (t1 - end)
        if start < end and way * speed <= top and way * (target - origin) > 0:
            yield Pass(start, origin, end, target, reach)


def _legs(schedule: Schedule, since: float) -> Iterable[tuple[float, float, float, float]]:
    """Each leg's two knots, for ever. Rounds of the loop that end before `since` are left out."""
    times, places, loop = schedule.times, schedule.positions, schedule.loop
    legs, zero = list(zip(times, places, times[1:], places[1:])), schedule.start
    while True:
        yield from ((zero + t0, x0, zero + t1, x1) for t0, x0, t1, x1 in legs)
        if loop is None:
            return
        span, legs = times[-1] - times[loop], legs[loop - schedule.last :]
        zero += span * max((since - zero - times[loop]) // span, 1)
