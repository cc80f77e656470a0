"""How robots that go round a ring drop back into the formation of its best circling."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from fence_patrol.core.directions import DIRECTIONS
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.circling import best_circling, formation
from fence_patrol.planner.cycles import Knot
from fence_patrol.planner.losses import lost_in_a_lap
from fence_patrol.planner.schedule import round_up
from fence_patrol.planner.transitions.prediction import LEEWAY
from fence_patrol.planner.transitions.stretches import Group


class Formation:
    """On the way there, nobody goes faster than `pace`, so all who can patrol at that speed do.

    *Ages* are those at the far end of the gap ahead of each robot, as they all set off.
    """

    def __init__(self, group: Group, tick: float, pace: float = math.inf) -> None:
        self._group, self._tick, self._length = group, tick, group.fence.length
        best = best_circling(group.robots, self._length)
        self.way, pace = DIRECTIONS[best.direction], min(pace, best.speed)
        self._patrollers = [
            index
            for index, robot in enumerate(group.robots)
            if robot.direction == self.way and robot.patrol_speed >= pace
        ]
        lost = lost_in_a_lap(group.fence, group.robots)
        self._lap_time = round_up(self._length / best.speed + lost, tick)
        self.idleness = best.idleness + lost / len(best.patrollers)
        self._speed = self._length / (self._length / pace + lost)
        self._positions = formation(group.robots, self._length, best)
        self._gaps_then = self._gaps([x - by for x, by in zip(self._positions, group.offsets)])

    def even_cuts(self) -> list[float]:
        """Cuts that give the patrollers equal stretches, and the others none."""
        group, patrollers = self._group, set(self._patrollers)
        counts = accumulate((index in patrollers for index in range(len(group.robots))), initial=0)
        return [group.low + (group.high - group.low) * count / len(patrollers) for count in counts]

    def ages_now(self) -> list[float]:
        """The ages while they circle: 0, except behind a robot that stands or does not patrol."""
        group, gaps = self._group, self._gaps(self._group.places)
        ages = [0.0] * len(group.robots)
        for leader, index in pairwise(2 * self._patrollers[:: -self.way]):
            if (course := group.courses[leader]) and group.holds_a_stretch(leader):
                ages[index] = course.stood
            else:
                ahead = gaps[leader] + group.robots[leader].body_length
                ages[index] = ages[leader] + ahead / self._speed
        return ages

    def ages_after(self, cuts: Sequence[float]) -> list[float]:
        """The ages at the end of a period to and fro between these cuts."""
        period, stretches = self._group.period(cuts), zip(self._group.robots, pairwise(cuts))
        return [period - (high - low) / robot.patrol_speed for robot, (low, high) in stretches]

    def peak(self, places: Sequence[float], ages: Sequence[float]) -> float:
        """The largest age if they set off from these places, and take their time."""
        return max(
            max(ages[index] + gap / self._speed, self._gaps_then[index] / self._speed)
            for index, gap in self._gaps(places).items()
        )

    def set_off(self, paths: list[list[Knot]], ages: Sequence[float]) -> list[list[Knot]]:
        """Add legs at constant speeds that reach the formation together, and then one lap."""
        group, length, tick = self._group, self._length, self._tick
        begin, heres = max(knots[-1][0] for knots in paths), [knots[-1][1] for knots in paths]
        trips = [self.way * (place - here) for place, here in zip(self._positions, heres)]
        # Those with no speed to spare set the pace. The rest may also catch up.
        bound = [i for i, r in enumerate(group.robots) if r.walk_speed < LEEWAY * self._speed]
        furthest = max(trips[index] for index in (*self._patrollers, *bound))
        drops = [furthest - trip for trip in trips]
        seconds = self._time_to_drop(drops, [x - by for x, by in zip(heres, group.offsets)], ages)
        legs = math.ceil(seconds / self._lap_time - 1e-4) or int(seconds > 0)
        each = round_up(seconds / legs, tick) if legs else 0.0
        for knots, here, drop in zip(paths, heres, drops):
            if math.isclose(knots[-1][0], begin):  # Or it would run into one that is yet to go.
                knots.pop()
            step = self.way * (self._speed * each - drop / max(legs, 1))
            knots += [(begin + leg * each, here + leg * step) for leg in range(legs + 1)]
            knots.append((knots[-1][0] + self._lap_time, knots[-1][1] + self.way * length))
        return paths

    def _time_to_drop(
        self, drops: list[float], places: list[float], ages: Sequence[float]
    ) -> float:
        """The least time in which no gap in time grows too long, and nobody stops or speeds."""
        if max(map(abs, drops)) <= RESOLUTION * self._length:
            return 0.0
        speed, peak = self._speed, self.peak(places, ages)
        stood = max((course.stood for course in self._group.courses if course), default=0.0)
        limit = peak + (LEEWAY - 1) * max(peak - stood, self.idleness)
        times = [
            drops[i] / (speed - max(gap / (limit - ages[i]), self._gaps_then[i] / limit))
            for i, gap in self._gaps(places).items()
        ]
        times += [
            2 * drop / speed if drop >= 0 else -drop / (robot.walk_speed - speed)
            for robot, drop in zip(self._group.robots, drops)
        ]
        return max(*times, limit / 10)

    def _gaps(self, places: Sequence[float]) -> dict[int, float]:
        """The fence that no patroller's body covers ahead of each one, up to the next."""
        group, order = self._group, self._patrollers
        edges = [(places[i] + group.offsets[i], group.robots[i].body_length / 2) for i in order]
        edges.append((edges[0][0] + self._length, edges[0][1]))
        gaps = [(right - b) - (left + a) for (left, a), (right, b) in pairwise(edges)]
        return dict(zip(order if self.way > 0 else [*order[1:], order[0]], gaps))
