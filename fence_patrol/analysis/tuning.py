"""Change a fleet as little as it takes for it to settle."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from fence_patrol.analysis.speed_search import SpeedSearch
from fence_patrol.analysis.trial import SETTLED
from fence_patrol.analysis.verdict import Analysis, analyze, opening_ratio
from fence_patrol.core.partition import best_partition
from fence_patrol.errors import FencePatrolError, FleetError
from fence_patrol.files import values
from fence_patrol.model import checks
from fence_patrol.model.fleet import Fleet, check_fleet
from fence_patrol.model.partition import optimal_partition
from fence_patrol.model.robot import Robot
from fence_patrol.planner import orbit
from fence_patrol.planner.planning import obstruction, obstruction_text
from fence_patrol.rules import rule_name


@dataclass(frozen=True)
class Tuning:
    """The result of `tune`. The command's JSON has `cost`, `missed` and the keys of `analysis`."""

    fleet: Fleet  #: The new fleet.
    analysis: Analysis  #: The new fleet's verdict.
    cost: float  #: The share by which its optimal idleness is worse.
    #: Why `place` could not make it start settled, and how high the idleness first rises.
    missed: str | None = None


def tune(
    fleet: Fleet,
    budget: float | str = 0.05,
    grid: float | None = None,
    *,
    progress: Callable[[float], None] | None = None,
    place: bool = False,
) -> Tuning:
    """Change a fleet so that it settles by bouncing.

    A fleet that already settles is kept. Otherwise its robots are reordered, or else slowed. No
    speed is ever raised.

    Args:
        budget: How much worse the optimal idleness may get, as in `0.05` or `'5%'`.
        grid: Make all speeds multiples of this step.
        progress: Is called with the share done.
        place: Also choose the robots' starts, so that the fleet is optimal from the first period.

    Raises:
        FencePatrolError: If no fleet within the budget settles, or a robot is in the way.
    """
    check_fleet(fleet)
    typed = budget if isinstance(budget, str) else repr(checks.number('budget', budget))
    budget = checks.number('budget', values.share('budget', typed), high=10)
    checks.instance('place', place, bool)
    grid = None if grid is None else checks.number('grid', grid, checks.SMALLEST)
    if obstruction(fleet)[0]:
        raise FencePatrolError(obstruction_text(fleet))
    optimum = optimal_partition(fleet).period
    for tried, candidate in enumerate(_candidates(fleet, budget, grid)):
        if progress:
            progress(tried / (1 + 2 * len(_orders(fleet))))
        if place and not all(optimal_partition(candidate).strokes):
            continue  # A robot with no stretch has no place on an orbit.
        result = orbit.placed(candidate) if place else candidate
        analysis = analyze(result)
        if analysis.holds:
            missed = _miss(result) if place and not analysis.starts_settled else None
            return Tuning(result, analysis, optimal_partition(result).period / optimum - 1, missed)
    least = min(
        SpeedSearch(order, fleet.fence.length, grid).least_cost() for order in _orders(fleet)
    )
    advice = f'a budget above {least:.1%}' if budget < least < 10 else 'a larger budget'
    raise FencePatrolError(
        f'no order or speeds within a budget of {budget:.1%} were found to settle; try {advice}'
        f'{" or a finer grid" if grid else ""}, or the centralized mode, which works for any fleet'
    )


def _miss(placed: Fleet) -> str:
    why = 'some robot is always turning round, and none can start in mid-turn'
    if orbit.lag(placed) <= SETTLED:
        why = f'robots of the rule {rule_name(placed.rule)} first have to learn their stretches'
    return (
        f'these starts miss the settled orbit, since {why}; in the first three periods the '
        f'idleness reaches {opening_ratio(placed):.3f} times the optimum'
    )


def _candidates(fleet: Fleet, budget: float, grid: float | None) -> Iterator[Fleet]:
    speeds = [speed for robot in fleet.robots for speed in robot.speeds]
    orders = _orders(fleet)
    if not grid or all(abs(speed / grid - round(speed / grid)) < 1e-9 for speed in speeds):
        yield fleet
        yield from (_arranged(fleet, order) for order in orders if order != list(fleet.robots))
    searches = [(SpeedSearch(order, fleet.fence.length, grid), order) for order in orders]
    for search, order in sorted(searches, key=lambda pair: pair[0].least_cost()):
        found = search.search(budget)
        if found is not None:
            slowed = [
                replace(robot, patrol_speed=min(pair), walk_speed=max(pair))
                for robot, pair in zip(order, found.T.tolist())
            ]
            yield _arranged(fleet, slowed)


def _orders(fleet: Fleet) -> list[list[Robot]]:
    """By falling leftward speed, by rising slowdown, and by rising rightward speed."""
    orders = [
        sorted(fleet.robots, key=lambda robot: (-robot.speeds[0], robot.speeds[1])),
        sorted(fleet.robots, key=lambda robot: 1 / robot.speeds[0] - 1 / robot.speeds[1]),
        sorted(fleet.robots, key=lambda robot: (robot.speeds[1], -robot.speeds[0])),
    ]
    return [order for index, order in enumerate(orders) if order not in orders[:index]]


def _arranged(fleet: Fleet, robots: Sequence[Robot]) -> Fleet:
    """Stand the robots in this order: on the old starts if they fit, else evenly."""
    try:
        placed = [replace(new, start=old.start) for new, old in zip(robots, fleet.robots)]
        arranged = replace(fleet, robots=placed)
        if arranged.names == [robot.name for robot in robots]:
            return arranged
    except FleetError:
        pass
    cuts = best_partition([replace(r, turnaround=0.0) for r in robots], fleet.fence.length).cuts
    middles = (float(f'{(low + high) / 2:.9g}') for low, high in pairwise(cuts))
    return replace(fleet, robots=[replace(r, start=middle) for r, middle in zip(robots, middles)])
