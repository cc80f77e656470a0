"""Keep a part of a long record that stands for all of it."""

import math
from collections.abc import Sequence
from typing import Protocol, TypeVar


class Timed(Protocol):
    """An entry of a record."""

    @property
    def time(self) -> float:
        """Seconds into the run."""


Entry = TypeVar('Entry', bound=Timed)


def thinned(entries: Sequence[Entry], most: int) -> list[Entry]:
    """So many of the first entries, as many of the last, and up to as many from between.

    Those are the latest at even steps of time. A step is a power of two, so that thinning again
    later keeps the spacing even.
    """
    if len(entries) <= 3 * most:
        return list(entries)
    middle = entries[most:-most]
    span = middle[-1].time - middle[0].time
    step = 2.0 ** math.ceil(math.log2(span / max(most - 2, 1))) if span else math.inf
    latest = {math.ceil(entry.time / step): entry for entry in middle}
    return [*entries[:most], *latest.values(), *entries[-most:]]
