"""Read from a schedule what its follower is doing, for the planner to go on from there."""

import math
from bisect import bisect_left
from collections.abc import Iterator

from fence_patrol.model.state import Course
from fence_patrol.planner.schedule import Schedule

# A leg has not begun within this share of a schedule's span, so that rounding decides nothing.
_JUST_NOW = 1e-7


def course_at(
    schedule: Schedule, time: float, position: float, before: Course | None
) -> Course | None:
    """The course at this time and place, given that at the schedule's start. None if unmoved."""
    times, places, loop = schedule.times, schedule.positions, schedule.loop
    now, rounds = time - schedule.start, 0
    margin = _JUST_NOW * times[-1]
    if loop is not None and now - margin > times[-1]:
        rounds = int((now - margin - times[loop]) // (times[-1] - times[loop]))
        now -= rounds * (times[-1] - times[loop])
    leg = min(bisect_left(times, now - margin), schedule.last)
    heading, stood = 0.0, 0.0
    origin, elapsed = position, 0.0
    for knot, earlier in _backwards(schedule, leg, rounds > 0):
        if step := places[knot] - places[knot - 1]:
            if step * heading < 0:
                break
            if not heading:
                heading, stood = math.copysign(1.0, step), max(now + earlier - times[knot], 0.0)
            origin, elapsed = places[knot - 1], now + earlier - times[knot - 1]
    else:
        if before and not heading:
            return before.after_standing(now)._replace(speed=0.0)
        if before and before.heading == heading:
            origin, elapsed = origin - heading * before.behind, before.elapsed + now
    if not heading:
        return None
    behind = max(heading * (position - origin), 0.0)
    ahead = max(heading * (_next_turn(schedule, leg, heading) - position), 0.0)
    speed = abs(places[leg] - places[leg - 1]) / (times[leg] - times[leg - 1])
    return Course(heading, speed, behind, ahead, elapsed, stood * (stood > 2 * margin))


def _backwards(schedule: Schedule, leg: int, repeated: bool) -> Iterator[tuple[int, float]]:
    """The knots that end this leg and the earlier ones, and by how much they were earlier."""
    loop = (schedule.loop or 0) * repeated
    for knot in range(leg, loop, -1):
        yield knot, 0.0
    if repeated:
        for knot in range(schedule.last, loop, -1):
            yield knot, schedule.times[-1] - schedule.times[loop]


def _next_turn(schedule: Schedule, leg: int, heading: float) -> float:
    places = schedule.positions
    for knot in range(leg, schedule.last):
        if heading * (places[knot + 1] - places[knot]) < 0:
            return places[knot]
    circles = schedule.loop is not None and places[schedule.loop] != places[-1]
    return heading * math.inf if circles else places[-1]
