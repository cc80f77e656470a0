"""The settled orbit: the run in which every bouncing robot turns exactly at its optimal cuts."""

from dataclasses import replace

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.core.partition import Partition
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import optimal_partition


def placed(fleet: Fleet) -> Fleet:
    """The fleet with each robot's `start` and `start_state` on the orbit.

    A file cannot say that a robot is halfway through a turnaround, so this takes an instant at
    which none is. If there is none, those that should still stand set off early.
    """
    best = optimal_partition(fleet)
    meetings = _meetings(fleet, best)
    instant = _free_instant(fleet, meetings, best.period)
    robots = []
    for index, (robot, stroke) in enumerate(zip(fleet.robots, best.strokes)):
        (leftward, rightward), half = robot.speeds, robot.body_length / 2
        since = (instant - meetings[index + 1]) % best.period - robot.turnaround
        if since < stroke / leftward:
            heading, way = LEFT, stroke - max(since, 0.0) * leftward
        else:
            heading, way = RIGHT, max(since - stroke / leftward - robot.turnaround, 0) * rightward
        start = float(f'{best.cuts[index] + half + min(way, stroke):.14g}')
        state = 'patrolling' if heading == robot.direction else 'walking'
        robots.append(replace(robot, start=start, start_state=state))
    return replace(fleet, robots=robots)


def lag(fleet: Fleet) -> float:
    """How far the start is from the orbit: the longest that one robot is late for a meeting.

    It is a share of the period, and counts the time for the way from outside a robot's stretch.
    """
    best, worst, before = optimal_partition(fleet), 0.0, None
    for robot, start, low, stroke in zip(fleet.robots, fleet.starts(), best.cuts, best.strokes):
        (leftward, rightward), way = robot.speeds, start - low - robot.body_length / 2
        crossing = robot.turnaround + stroke / leftward  # from one meeting to that on its left
        if robot.start_heading == LEFT:
            at_left = way / leftward
        else:
            at_left = (stroke - way) / rightward + crossing
        worst = max(worst, max(-way, way - stroke) / robot.patrol_speed)
        if before is not None:
            late = (at_left - before) % best.period
            worst = max(worst, min(late, best.period - late))
        before = at_left - crossing
    return worst / best.period


def _meetings(fleet: Fleet, best: Partition) -> list[float]:
    """When in the period the contact at each cut happens."""
    times = [0.0]
    for robot, stroke in zip(fleet.robots[::-1], best.strokes[::-1]):
        times.append((times[-1] + robot.turnaround + stroke / robot.speeds[0]) % best.period)
    return times[::-1]


def _free_instant(fleet: Fleet, meetings: list[float], period: float) -> float:
    """The middle of the longest time in which nobody meets or turns, or of the least overlap."""
    turns = [0.0, *(robot.turnaround for robot in fleet.robots), 0.0]
    busy = sorted((time, time + max(turns[cut : cut + 2])) for cut, time in enumerate(meetings))
    free_from, options = max(end for _, end in busy) - period, []
    for start, end in busy:
        # Of equal gaps, rounding must not decide which is taken.
        length = round((start - free_from) / period, 9)
        options.append((length, min((free_from + start) / 2, start - 1e-6 * period)))
        free_from = max(free_from, end)
    return max(options)[1]
