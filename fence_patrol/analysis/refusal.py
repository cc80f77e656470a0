"""Why no fleet meets a site's targets, and which one comes nearest."""

import math

from fence_patrol.analysis.fewest import ROUNDING, fewest, least_count, most_that_fit
from fence_patrol.analysis.inventory import Inventory
from fence_patrol.analysis.mixes import Goal
from fence_patrol.analysis.proof import proven
from fence_patrol.model.checks import counted
from fence_patrol.model.fleet import MAX_ROBOTS
from fence_patrol.model.times import time_text

_MOST_TRIED = 2000  # robots; a refusal plans and simulates no larger fleet
_SHARES = (1, 1.02, 1.05, 1.1, 1.2, 1.35, *(1.5**power for power in range(1, 35)))


def out_of_reach(inventory: Inventory, target: float) -> str:
    """The sentences. `target` is the strictest."""
    if not all(mode.one_period for mode in inventory.modes):
        return _for_zones(inventory, target)
    orders = [order for m in inventory.modes for order in m.rankings(inventory.planned, target)]
    nearest = target
    if not orders:
        why, nearest = _turnarounds(inventory)
    elif any(least_count(inventory, order) for order in orders):
        why = 'it would take more robots than fit on the fence'
        if any(kind.turnaround or kind.hardware for kind in inventory.planned):
            why = 'the robots that can be had, and fit, lose too much time at turns and corners'
    elif (stock := max(sum(inventory.most[k] for k, _ in order) for order in orders)) < MAX_ROBOTS:
        held = max(sum(inventory.most[k] * metres for k, metres in order) for order in orders)
        why = (
            f'count allows {counted(stock, "robot")}, enough for {held:.6g} m of '
            f'the {inventory.site.fence.length:.6g} m; raise count, or offer another kind'
        )
    else:
        why = f'it would take more than the limit of {MAX_ROBOTS:,} robots'
    text = _unmet(inventory, target, why)
    nearest = _least_idleness(inventory, nearest)
    for share in _SHARES:
        if offer := _offer(inventory, nearest * share):
            return f'{text}. {offer}'
    return text


def _unmet(inventory: Inventory, target: float, why: str) -> str:
    name = inventory.site.targets.strictest_zone
    where = f' in zone {name}' if name else ''
    return f'an idleness of {time_text(target)}{where} cannot be met: {why}'


def _turnarounds(inventory: Inventory) -> tuple[str, float]:
    """The reason, and an idleness to try. Just above them, it would take any number of robots."""
    turns = 2 * min(kind.turnaround for kind in inventory.planned)
    return f'a robot needs {time_text(turns)} for its two turnarounds alone', 1.25 * turns


def _for_zones(inventory: Inventory, target: float) -> str:
    if all(2 * kind.turnaround >= target for kind in inventory.planned):
        why, nearest = _turnarounds(inventory)
        text = _unmet(inventory, target, why)
    else:
        why = f'it would take more robots than fit on the fence, or than {MAX_ROBOTS:,}'
        if (stock := sum(inventory.most)) < MAX_ROBOTS:
            why = f'count allows {counted(stock, "robot")}; raise count, or offer another kind'
        text, nearest = f'the targets of the zones cannot all be met: {why}', target

    def enough(idleness: float) -> bool:
        modes = inventory.modes
        return any(fewest(inventory, m, idleness, Goal.ON_FENCE, roughly=True) for m in modes)

    low, high = nearest, next((nearest * s for s in _SHARES if enough(nearest * s)), None)
    while high and high > 1.001 * low:
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    if not (best := high and proven(inventory, high)):
        return text
    ratio = _rounded_up(best.idleness / target)
    robots = counted(best.on_fence, 'robot')
    best_case = f'the worst wait would be {ratio:g} times its target'
    return f'{text}. With {robots} in the mode {best.mode}, {best_case}'


def _offer(inventory: Inventory, idleness: float) -> str | None:
    """Which robots hold this idleness, if any do. A large fleet is judged by its metres alone."""
    sums = [
        (count, count <= most_that_fit(inventory, order), mode)
        for mode in inventory.modes
        for order in mode.rankings(inventory.planned, idleness)
        if (count := least_count(inventory, order))
    ]
    count, fits, mode = min(sums, key=lambda each: each[0])
    verdict = 'can be met'
    if count <= _MOST_TRIED:
        if not (best := proven(inventory, idleness)):
            return None
        count, mode, idleness = best.on_fence, best.mode, best.idleness
    elif not fits:
        return None
    elif inventory.site.disturbances.speed_noise or any(k.hardware for k in inventory.kinds):
        verdict = 'may be met, but noise and corners can raise that'
    robots = counted(count, 'robot')
    return f'With {robots} in the mode {mode}, {time_text(_rounded_up(idleness))} {verdict}'


def _least_idleness(inventory: Inventory, low: float) -> float:
    """The least idleness from `low` on at which what the robots hold adds up to the fence."""
    modes = inventory.modes

    def enough(idleness: float) -> bool:
        orders = (order for mode in modes for order in mode.rankings(inventory.planned, idleness))
        return any(least_count(inventory, order) for order in orders)

    high = low
    while not enough(high):
        low, high = high, 2 * high
    while high > low * (1 + (1e-4 if _rounded_up(low) == _rounded_up(high) else ROUNDING / 2)):
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def _rounded_up(seconds: float) -> float:
    """So that the figure can be met as it is shown."""
    step = min(10.0 ** (math.floor(math.log10(seconds)) - 2), 1.0)
    return math.ceil(seconds / step * (1 - ROUNDING)) * step
