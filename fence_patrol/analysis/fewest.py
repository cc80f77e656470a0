"""Search an inventory for the fewest robots whose plan holds an idleness."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from fence_patrol.analysis.inventory import Counts, Inventory, Order
from fence_patrol.analysis.mixes import Cost, Goal, Mixes
from fence_patrol.analysis.orders import cheapest_order
from fence_patrol.model.fleet import MAX_ROBOTS
from fence_patrol.modes import Mode
from fence_patrol.modes.mode import Ranking

ROUNDING = 1e-10  # share by which an idleness may be above the one that is asked for
_FEW_KINDS = 30
# Limits on one search among mixes: the kinds in all its rankings, the partial mixes, and the
# robots in plans that miss the idleness.
_MOST_STEPS, _MOST_MIXES, _MOST_MISSES = 1000, 1_000_000, 5000
_ROUNDS, _HALVINGS = 5, 11


class Candidate(NamedTuple):
    """Robots for a mode. With zones, their `idleness` is as from `planned_idleness`."""

    on_fence: int
    spares: int
    idleness: float
    counts: Counts
    mode: Mode
    order: Order = ()  # if it matters

    def cost(self, goal: Goal) -> Cost:
        """Less is better."""
        return goal.cost(self.on_fence, self.spares)

    def rank(self, goal: Goal) -> tuple[float, float, float]:
        """The cost, and then the idleness. Rounding does not decide between two modes."""
        return *self.cost(goal), float(f'{self.idleness:.9g}')


def fewest(
    inventory: Inventory, mode: Mode, idleness: float, goal: Goal, roughly: bool = False
) -> Candidate | None:
    """The cheapest robots that hold the idleness, and of those the ones that hold the least.

    What each robot holds adds up, apart from the time that real bases lose at corners. So the sums
    pick the candidates, and a plan confirms each. `roughly`, any that are as cheap will do.
    """
    if not mode.one_period:
        return _fewest_for_zones(inventory, mode, idleness, goal, roughly)
    best = _best_in_order(inventory, mode, idleness, goal)
    for _ in range(_ROUNDS):
        limit = best.cost(goal) if best else goal.cost(MAX_ROBOTS, 2**53)
        if not (found := _best_mix(inventory, mode, idleness, goal, limit)):
            break
        best = min(best or found, found, key=lambda each: each.rank(goal))
        idleness = best.idleness * (1 - 1e-8)
    return best


def _fewest_for_zones(
    inventory: Inventory, mode: Mode, idleness: float, goal: Goal, roughly: bool
) -> Candidate | None:
    """What a robot holds depends on where it is. Bodies that lack room may spoil the first try."""
    strictest = inventory.site.targets.strictest or idleness
    for share in (1 + ROUNDING, 0.999, 0.99, 0.97, 0.9, 0.8):
        if not (found := cheapest_order(inventory, idleness * share / strictest, goal)):
            return None
        cost, order = found
        if best := _confirmed(inventory, mode, idleness, Counter(order), order):
            break
    else:
        return None
    low, high = 0.0, best.idleness
    for _ in range(0 if roughly or len(inventory.kinds) == 1 else _HALVINGS):
        found = cheapest_order(inventory, (middle := (low + high) / 2) / strictest, goal)
        if found and found[0] <= cost:
            high, order = middle, found[1]
        else:
            low = middle
    return _confirmed(inventory, mode, best.idleness, Counter(order), order) or best


def _confirmed(
    inventory: Inventory, mode: Mode, idleness: float, counts: Counts, order: Order = ()
) -> Candidate | None:
    held = inventory.idleness(counts, mode, order)
    if held is None or held > idleness * (1 + ROUNDING):
        return None
    return Candidate(sum(counts.values()), inventory.spares(counts), held, counts, mode, order)


def _best_in_order(
    inventory: Inventory, mode: Mode, idleness: float, goal: Goal
) -> Candidate | None:
    """Take robots in each order until they are enough, and keep the best.

    That needs few plans however much the corners cost, and leaves few mixes that could be better.
    """
    estimates = [
        (goal.cost(count, inventory.spares(_first(inventory, order, count))), count, order)
        for order in _orders(inventory, mode, idleness, goal)
        if (count := least_count(inventory, order))
    ]
    best = None
    for cost, count, order in sorted(estimates, key=lambda estimate: estimate[0]):
        if best and cost > best.cost(goal):
            break
        last = min(
            most_that_fit(inventory, order), int(best.cost(goal)[0]) if best else MAX_ROBOTS
        )
        low, step, found = count - 1, 1, None  # `low` robots are too few.
        while low < (found.on_fence - 1 if found else last):
            count = (low + found.on_fence) // 2 if found else min(low + step, last)
            choice = _confirmed(inventory, mode, idleness, _first(inventory, order, count))
            low, found, step = (low, choice, 2 * step) if choice else (count, found, 2 * step)
        if found and (best is None or found.rank(goal) < best.rank(goal)):
            best = found
    return best


def _best_mix(
    inventory: Inventory, mode: Mode, idleness: float, goal: Goal, limit: Cost
) -> Candidate | None:
    """The cheapest mix within the limit that holds the idleness."""
    length = inventory.site.fence.length * (1 - ROUNDING)
    rankings = mode.rankings(inventory.planned, idleness)
    searches = [(Mixes(inventory, each, length, goal), len(each)) for each in rankings]
    chosen, steps, misses = [], 0, 0
    for mixes, kinds in sorted(searches, key=lambda search: search[0].least):
        if mixes.least <= limit and steps + kinds <= _MOST_STEPS:
            chosen.append(mixes)
            steps += kinds
    streams = (mixes.within(limit, _MOST_MIXES // steps) for mixes in chosen)
    for *_, counts in heapq.merge(*streams, key=lambda mix: mix[:2]):
        if found := _confirmed(inventory, mode, idleness, counts):
            return found
        if (misses := misses + sum(counts.values())) > _MOST_MISSES:
            break
    return None


def least_count(inventory: Inventory, order: Ranking) -> int | None:
    """How many robots in this order add up to the fence, if there are so many."""
    rest, count = inventory.site.fence.length * (1 - ROUNDING), 0
    for kind, metres in order:
        count += (taken := min(inventory.most[kind], math.ceil(rest / metres)))
        if (rest := rest - taken * metres) <= 0:
            return count if count <= MAX_ROBOTS else None
    return None


def _orders(inventory: Inventory, mode: Mode, idleness: float, goal: Goal) -> Iterator[Ranking]:
    """The mode's rankings, and each with another kind first, which may lose less at corners."""
    bought = (1 + inventory.spare_shares).tolist()  # for each place on the fence
    for ranking in mode.rankings(inventory.planned, idleness):
        if goal is Goal.IN_ALL:
            ranking.sort(key=lambda pair: bought[pair[0]] / pair[1])
        for first in range(len(ranking) if len(inventory.kinds) <= _FEW_KINDS else 1):
            yield [ranking[first], *ranking[:first], *ranking[first + 1 :]]


def _first(inventory: Inventory, order: Ranking, count: int) -> dict[int, int]:
    counts = {}
    for kind, _ in order:
        if count:
            counts[kind] = min(inventory.most[kind], count)
            count -= counts[kind]
    return counts


def most_that_fit(inventory: Inventory, order: Ranking) -> int:
    """How many robots in this order can be had, and fit on the fence."""
    room, count = inventory.site.fence.length * (1 - ROUNDING), 0
    for kind, _ in order:
        body = inventory.kinds[kind].body_length
        if body * inventory.most[kind] > room:
            return count + int(room / body)
        room, count = room - body * inventory.most[kind], count + inventory.most[kind]
    return count
