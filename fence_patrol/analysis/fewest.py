"""Search an offer for the fewest robots whose plan holds an idleness."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from fence_patrol.analysis.inventory import Counts, Offer
from fence_patrol.model.fleet import MAX_ROBOTS
from fence_patrol.modes import Mode
from fence_patrol.modes.mode import Ranking

ROUNDING = 1e-10  # share by which an idleness may be above the one that is asked for
_FEW_KINDS = 30


class Choice(NamedTuple):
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


def fewest(offer: Offer, mode: Mode, idleness: float) -> Choice | None:
    """Take robots in the order of each ranking until they are enough, and keep the best.

    What each robot holds adds up, so the mode's own rankings give the true minimum. Only the
    corners of real bases do not add up, and for those it is the least that was found.
    """
    hopes = [
        (count, offer.spares(_first(offer, order, count)), order)
        for order in _orders(offer, mode, idleness)
        if (count := least_count(offer, order))
    ]
    best, known = None, dict[object, float | None]()

    def tried(order: Ranking, count: int) -> Choice | None:
        counts = _first(offer, order, count)
        if (key := frozenset(counts.items())) not in known:
            known[key] = offer.idleness(counts, mode)
        if (held := known[key]) is None or held > idleness * (1 + ROUNDING):
            return None
        return Choice(count, offer.spares(counts), held, counts, mode)

    for count, spares, order in sorted(hopes, key=lambda hope: hope[:2]):
        if best and (count, spares) > best[:2]:
            break
        last = min(_most(offer, order), best.on_fence if best else MAX_ROBOTS)
        low, step, found = count - 1, 1, None  # `low` robots are too few.
        while low < (found.on_fence - 1 if found else last):
            count = (low + found.on_fence) // 2 if found else min(low + step, last)
            choice, step = tried(order, count), 2 * step
            low, found = (low, choice) if choice else (count, found)
        if found and (best is None or found.rank < best.rank):
            best = found
    return best


def least_count(offer: Offer, order: Ranking) -> int | None:
    """How many robots in this order add up to the fence, if there are so many."""
    rest, count = offer.site.fence.length * (1 - ROUNDING), 0
    for kind, metres in order:
        count += (taken := min(offer.most[kind], math.ceil(rest / metres)))
        if (rest := rest - taken * metres) <= 0:
            return count if count <= MAX_ROBOTS else None
    return None


def _orders(offer: Offer, mode: Mode, idleness: float) -> Iterator[Ranking]:
    """The mode's rankings, and each with another kind first, which may need fewer spares."""
    for ranking in mode.rankings(offer.planned, idleness):
        for first in range(len(ranking) if len(offer.kinds) <= _FEW_KINDS else 1):
            yield [ranking[first], *ranking[:first], *ranking[first + 1 :]]


def _first(offer: Offer, order: Ranking, count: int) -> dict[int, int]:
    counts = {}
    for kind, _ in order:
        if count:
            counts[kind] = min(offer.most[kind], count)
            count -= counts[kind]
    return counts


def _most(offer: Offer, order: Ranking) -> int:
    """How many robots in this order can be had, and fit on the fence."""
    room, count = offer.site.fence.length * (1 - ROUNDING), 0
    for kind, _ in order:
        body = offer.kinds[kind].body_length
        if body * offer.most[kind] > room:
            return count + int(room / body)
        room, count = room - body * offer.most[kind], count + offer.most[kind]
    return count
