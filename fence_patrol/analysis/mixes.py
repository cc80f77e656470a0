"""The mixes of kinds whose metres add up to the fence, from the cheapest on.

Spares are rounded up for each kind, so no order of the kinds gives the cheapest mix. This is a
knapsack problem. It is solved kind by kind, and a partial mix is dropped once the linear
relaxation of the rest shows that it costs too much.
"""

import math
from collections.abc import Iterator
from enum import Enum
from typing import Any

import numpy as np

from fence_patrol.analysis.inventory import Counts, Inventory
from fence_patrol.core.arrays import Floats
from fence_patrol.model.fleet import MAX_ROBOTS
from fence_patrol.modes.mode import Ranking

Cost = tuple[float, float]  # The second figure decides only between equals.

_MOST_PRICES = 12
_SLACK = 1e-6  # robots; rounding must not raise a bound


class Goal(Enum):
    """What there should be fewest of."""

    ON_FENCE = 'on the fence'
    IN_ALL = 'in all'

    def cost(self, on_fence: Any, spares: Any) -> tuple[Any, Any]:
        """Less is better. It takes numbers or arrays."""
        return (on_fence, spares) if self is Goal.ON_FENCE else (on_fence + spares, on_fence)


class Mixes:
    """The mixes of one ranking's kinds that hold `length` metres.

    `least` is a bound on their cost, and infinite if there are none.
    """

    def __init__(self, inventory: Inventory, ranking: Ranking, length: float, goal: Goal) -> None:
        self._length, self._goal = length, goal
        self._indices = [index for index, _ in ranking]
        self._kinds = [inventory.kinds[index] for index in self._indices]
        self._metres = np.array([metres for _, metres in ranking])
        self._most = np.array([inventory.most[index] for index in self._indices])
        self._shares = inventory.spare_shares[self._indices]
        first, second = self._bounds(0, np.array([[0, 0, length, 0]]))
        self.least: Cost = (float(first[0]), float(second[0]))

    def within(self, limit: Cost, effort: int) -> Iterator[tuple[Cost, float, Counts]]:
        """Each mix that costs no more than `limit`: its cost, the metres it lacks, its counts.

        They are sorted by the first two. About `effort` partial mixes are tried for each kind.
        Where that is too few, those go that another beats at the same cost, and then the dearest.
        """
        # For each partial mix: on the fence, spares, metres still to hold, and metres of bodies.
        mixes, steps = np.array([[0, 0, self._length, 0]]), []
        options = np.minimum(self._most, limit[0]).astype(int) + 1
        for step, kind in enumerate(self._kinds):
            parents, counts = np.divmod(np.arange(len(mixes) * options[step]), options[step])
            spares = np.array([kind.spares_for(count) for count in range(options[step])])[counts]
            added = counts, spares, -counts * self._metres[step], counts * kind.body_length
            mixes = mixes[parents] + np.column_stack(added)
            first, second = self._bounds(step + 1, mixes)
            cheap = (first < limit[0]) | ((first == limit[0]) & (second <= limit[1]))
            kept = np.flatnonzero(cheap & (mixes[:, 3] < self._length))
            kept = kept[np.lexsort((mixes[kept, 2], second[kept], first[kept]))]
            if step + 1 < len(options) and len(kept) > (room := effort // options[step + 1] + 1):
                _, firsts = np.unique(mixes[kept, 0] + 1j * mixes[kept, 1], return_index=True)
                kept = kept[np.sort(firsts)[:room]]
            if not len(mixes := mixes[kept]):
                return
            steps.append((parents[kept], counts[kept]))
        for row, (on_fence, spares, lacking, _) in enumerate(mixes):
            found = {}
            for index, (parents, counts) in zip(self._indices[::-1], steps[::-1]):
                found[index], row = int(counts[row]), parents[row]
            yield self._goal.cost(on_fence, spares), lacking, {k: n for k, n in found.items() if n}

    def _bounds(self, step: int, mixes: Floats) -> tuple[Floats, Floats]:
        """The least cost of each partial mix, once the kinds from `step` on complete it."""
        on_fence, spares, rest, _ = mixes.T
        metres, most, shares = self._metres[step:], self._most[step:], self._shares[step:]

        def cheapest(prices: Floats) -> Floats:
            """The price of the metres that are left, if parts of robots could be bought."""
            order = (prices / metres).argsort()
            held, paid = (np.append(0, (most * each)[order].cumsum()) for each in (metres, prices))
            return np.asarray(np.interp(rest, held, paid))

        more = np.maximum(np.ceil(cheapest(np.ones(len(metres))) - _SLACK), rest > 0)
        if self._goal is Goal.IN_ALL:
            needed = cheapest(1 + shares) - more
        else:  # Whatever a robot's price, so many robots and their spares cost no less than that.
            needed = np.max([cheapest(w + shares) - w * more for w in _prices(metres, shares)], 0)
        first, second = self._goal.cost(
            on_fence + more, spares + np.ceil(np.maximum(needed - _SLACK, 0))
        )
        possible = (rest <= most @ metres) & (on_fence + more <= MAX_ROBOTS)
        return np.where(possible, first, math.inf), second


def _prices(metres: Floats, shares: Floats) -> Floats:
    """The prices of a robot, in spares, at which two kinds cost the same for each metre."""
    one, other = np.triu_indices(min(len(metres), _MOST_PRICES), 1)
    with np.errstate(all='ignore'):
        crossed = shares[one] * metres[other] - shares[other] * metres[one]
        found = crossed / (metres[one] - metres[other])
    found = np.unique(found[(found > 0) & (found < 1e5)])
    return np.append(0, found[:: len(found) // _MOST_PRICES + 1])
