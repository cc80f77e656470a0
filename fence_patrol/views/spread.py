"""The spread of a measure over many runs, as every table and figure gives it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from fence_patrol.model.checks import finite


class Spread(NamedTuple):
    """The median, and the 10th and 90th percentile. None is infinite, or not known."""

    median: float | None
    low: float | None
    high: float | None


def spread(values: Iterable[float]) -> Spread:
    """Interpolate between the two nearest values. Some may be infinite."""
    ordered = sorted(values)

    def at(share: float) -> float | None:
        place = share * (len(ordered) - 1)
        below, above = ordered[math.floor(place)], ordered[math.ceil(place)]
        return finite(below + (above - below) * (place % 1))

    return Spread(at(0.5), at(0.1), at(0.9)) if ordered else Spread(None, None, None)
