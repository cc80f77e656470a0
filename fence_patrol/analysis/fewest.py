"""Search an inventory for the fewest robots whose plan holds an idleness."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from fence_patrol.analysis.inventory import Counts, Inventory
from fence_patrol.model.fleet import MAX_ROBOTS
from fence_patrol.modes import Mode
from fence_patrol.modes.mode import Ranking

ROUNDING = 1e-10  # share by which an idleness may be above the one that is asked for
_FEW_KINDS = 30


class Candidate(NamedTuple):
    """Robots for a mode. The better of two has fewer on the fence, and then fewer spares."""

    on_fence: int
    spares: int
    idleness: float
    counts: Counts
    mode: Mode

    @property
    def rank(self) -> tuple[int, int, float]:
        """Less is better. Rounding does not decide between two modes."""
        return self.on_fence, self.spares, float(f'{self.idleness:.9g}')


def fewest(inventory: Inventory, mode: Mode, idleness: float) -> Candidate | None:
    """Take robots in the order of each ranking until they are enough, and keep the best.

    What each robot holds adds up, so the mode's own rankings give the true minimum. Only the
    corners of real bases do not add up, and for those it is the least that was found.
    """
    estimates = [
        (count, inventory.spares(_first(inventory, order, count)), order)
        for order in _orders(inventory, mode, idleness)
        if (count := least_count(inventory, order))
    ]
    best, known = None, dict[object, float | None]()

    def tried(order: Ranking, count: int) -> Candidate | None:
        counts = _first(inventory, order, count)
        if (key := frozenset(counts.items())) not in known:
            known[key] = inventory.idleness(counts, mode)
        if (held := known[key]) is None or held > idleness * (1 + ROUNDING):
            return None
        return Candidate(count, inventory.spares(counts), held, counts, mode)

    for count, spares, order in sorted(estimates, key=lambda estimate: estimate[:2]):
        if best and (count, spares) > best[:2]:
            break
        last = min(_most(inventory, order), best.on_fence if best else MAX_ROBOTS)
        low, step, found = count - 1, 1, None  # `low` robots are too few.
        while low < (found.on_fence - 1 if found else last):
            count = (low + found.on_fence) // 2 if found else min(low + step, last)
            choice, step = tried(order, count), 2 * step
            low, found = (low, choice) if choice else (count, found)
        if found and (best is None or found.rank < best.rank):
            best = found
    return best


def least_count(inventory: Inventory, order: Ranking) -> int | None:
    """How many robots in this order add up to the fence, if there are so many."""
    rest, count = inventory.site.fence.length * (1 - ROUNDING), 0
    for kind, metres in order:
        count += (taken := min(inventory.most[kind], math.ceil(rest / metres)))
        if (rest := rest - taken * metres) <= 0:
            return count if count <= MAX_ROBOTS else None
    return None


def _orders(inventory: Inventory, mode: Mode, idleness: float) -> Iterator[Ranking]:
    """The mode's rankings, and each with another kind first, which may need fewer spares."""
    for ranking in mode.rankings(inventory.planned, idleness):
        for first in range(len(ranking) if len(inventory.kinds) <= _FEW_KINDS else 1):
            yield [ranking[first], *ranking[:first], *ranking[first + 1 :]]


def _first(inventory: Inventory, order: Ranking, count: int) -> dict[int, int]:
    counts = {}
    for kind, _ in order:
        if count:
            counts[kind] = min(inventory.most[kind], count)
            count -= counts[kind]
    return counts


def _most(inventory: Inventory, order: Ranking) -> int:
    """How many robots in this order can be had, and fit on the fence."""
    room, count = inventory.site.fence.length * (1 - ROUNDING), 0
    for kind, _ in order:
        body = inventory.kinds[kind].body_length
        if body * inventory.most[kind] > room:
            return count + int(room / body)
        room, count = room - body * inventory.most[kind], count + inventory.most[kind]
    return count
