"""Take robots to a new partition while they go on patrolling."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from fence_patrol.planner.cycles import Cycle, Knot
from fence_patrol.planner.schedule import round_up
from fence_patrol.planner.transitions.leg_planner import LegPlanner
from fence_patrol.planner.transitions.paths import Path
from fence_patrol.planner.transitions.prediction import LEEWAY
from fence_patrol.planner.transitions.stretches import Group, round_trip

_IN_HANDOVER = 1.07  # Neighbours that meet at their cuts also hold each other up.
_GENTLE, _GENTLE_STEPS = 1.03, 5  # It aims for this, if that takes no more than so many steps.
_BLOCKED_RING = 1.5  # the leeway when circling ends, as the cuts may have far to go
_TIE = 1e-6  # periods. Within this the leftmost robot wins, so that rounding decides nothing.
_MOST_STEPS = 100  # Keeps schedules short. With further to go, the steps get longer.


def transition(group: Group, cycles: Sequence[Cycle], tick: float) -> list[list[Knot]]:
    """For each robot, the knots up to the beginning of a patrol of its cycle, in its phase.

    While the fleet is unsettled, nobody waits longer than it must: the next loss may be beside it.
    """
    period = max(cycle.knots[-1][0] for cycle in cycles)
    robots = group.robots
    group.idle = [not c.stroke and 2 * r.turnaround >= period for c, r in zip(cycles, robots)]
    lows = [c.low - offset for c, offset in zip(cycles, group.offsets)]
    goal = group.in_order([group.low, *lows[1:], group.high])
    first = group.cuts(goal)
    trips = [round_trip(r, high - low) for r, (low, high) in zip(robots, pairwise(first))]
    gains = [
        (max(first[i] - goal[i], 0.0) + max(goal[i + 1] - first[i + 1], 0.0)) / r.patrolling_range
        for i, r in enumerate(robots)
    ]
    handover = any(cycle.offset for cycle in cycles)
    leeway = _IN_HANDOVER if handover else LEEWAY
    worst, leeway = max(*trips, period), _BLOCKED_RING if group.circles else leeway
    needed, gentle = (
        max(gain / (most * worst - max(trip, period)) for gain, trip in zip(gains, trips))
        for most in (leeway, leeway if all(group.courses) else _GENTLE)
    )
    steps = math.ceil(min(max(needed, min(gentle, _GENTLE_STEPS), 1), _MOST_STEPS) - 1e-4)
    limit = worst * (1 + (leeway - 1) * max(needed / steps, 1.0))

    planner = LegPlanner(group, first, goal, period, tick)
    paths = planner.paths
    if not group.unsettled:
        needs = [gain + (steps + 1) * (trip - period) / 2 for gain, trip in zip(gains, trips)]
        _pace(paths, cycles, goal, needs, steps, limit - period, period)
    for path in paths:
        if not path.is_new:
            path.next_period(period)
    planner.plan(steps, limit, handover)
    _fall_in(paths, cycles, LEEWAY * period if group.unsettled else limit, period, tick)
    return [knots_of(group, index, path, cycles[index]) for index, path in enumerate(paths)]


def _pace(
    paths: Sequence[Path],
    cycles: Sequence[Cycle],
    goal: Sequence[float],
    needs: Sequence[float],
    steps: int,
    slack: float,
    period: float,
) -> None:
    """Delay each step by up to `slack`, so that all end in phase. Each `needs` some delay."""
    room = steps * slack
    needs = [max(need, min(room - period, 0.0)) for need in needs]
    ready = [
        path.next_zero + path.passes(goal[index + (path.way < 0)]) + need
        for index, (path, need) in enumerate(zip(paths, needs))
    ]
    waits = _waits(cycles, ready, [room - need for need in needs], period)
    for path, need, wait in zip(paths, needs, waits):
        path.delays = [min(need + wait, room) / steps] * steps


def _waits(
    cycles: Sequence[Cycle], ready: Sequence[float], spare: Sequence[float], period: float
) -> list[float]:
    """How long each must wait to be in phase with the rest, as little beyond `spare` as can be.

    One of them need not wait at all. Try each, in the order of their phases.
    """
    phases = [(time + cycle.offset) % period for time, cycle in zip(ready, cycles)]
    order = sorted((i for i, cycle in enumerate(cycles) if cycle.stroke), key=phases.__getitem__)
    excess = [-phases[index] - spare[index] for index in order]
    earlier = accumulate(excess, max)
    later = list(accumulate(excess[:0:-1], max, initial=-math.inf))[::-1]
    costs = {
        index: phases[index] + max(before, after + period)
        for index, before, after in zip(order, earlier, later)
    }
    least = min(costs.values()) + _TIE * period
    zero = phases[min(index for index, cost in costs.items() if cost <= least)]
    lags = (((phases[index] - zero) % period, phases[index]) for index in order)
    _, zero = max(each for each in lags if each[0] <= _TIE * period)  # Or it would wait a period.
    waits = ((zero - phase) % period for phase in phases)
    return [wait * bool(cycle.stroke) for wait, cycle in zip(waits, cycles)]


def _fall_in(
    paths: Sequence[Path],
    cycles: Sequence[Cycle],
    limit: float,
    period: float,
    tick: float,
) -> None:
    """Make up for whatever has held some robots up: the others wait, a little in each period."""
    ready = [path.ready(path.way) for path in paths]
    spare = [
        max(limit + path.last_zero + path.passes(path.places[-1]) - time, 0.0)
        * (not path.gained)  # The strip that it has just taken may be older than its own ground.
        for path, time in zip(paths, ready)
    ]
    waits = _waits(cycles, ready, spare, period)
    for path, cycle, time, wait, now in zip(paths, cycles, ready, waits, spare):
        if not cycle.stroke:
            continue
        here, now = path.places[-1], min(wait, now + 1e-4 * (limit - period))
        rounds = math.ceil((wait - now) / (limit - period))
        path.times.append(round_up(time + now, tick))
        path.places.append(here)
        for _ in range(rounds):
            zero, start = path.times[-1], cycle.knots[0][1]
            path.times += [zero + t for t, _ in cycle.knots[1:]]
            path.places += [here + (x - start) for _, x in cycle.knots[1:]]
            path.times.append(path.times[-1] + round_up((wait - now) / rounds, tick))
            path.places.append(here)
        # Neighbours in a handover must not round differently.
        path.times[-1] = round_up(time + wait + rounds * cycle.knots[-1][0] + tick / 4, tick)


def knots_of(group: Group, index: int, path: Path, cycle: Cycle) -> list[Knot]:
    """A path in positions, which begin and end exactly where the robot and its cycle do."""
    offset = group.offsets[index]
    exact = {path.places[0]: group.positions[index], path.places[-1]: cycle.knots[0][1]}
    return [(time, exact.get(x, x + offset)) for time, x in zip(path.times, path.places)]
