"""The ground that counts for the idleness: all but what a zone frees from patrol."""

import numpy as np

from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.core.visits import END_PLACE, RESOLUTION, START_PLACE
from fence_patrol.monitor.gaps import between, split


class GuardedGround:
    """Takes the exempt ground out of gaps. Unless it is `partial`, there is none."""

    def __init__(self, edges: Floats, exempt: Mask) -> None:
        changes = np.flatnonzero(np.diff(exempt)) + 1
        self._edges = edges[[0, *changes, -1]]
        self._exempt = exempt[[0, *changes]]
        self.partial = bool(self._exempt.any())
        self.length = float(np.diff(self._edges)[~self._exempt].sum())

    def parts(self, gaps: Floats) -> Floats:
        """The guarded parts of these gaps."""
        if not self.partial:
            return gaps
        parts, intervals = sections_of(gaps, self._edges)
        return np.asarray(parts[~self._exempt[intervals]])

    def trimmed(self, gaps: Floats) -> Floats:
        """Each gap from its first guarded point to its last, between which no age is larger.

        That is all that a maximum needs, and costs the same for any number of zones.
        """
        if not self.partial:
            return gaps
        edges, tiny = self._edges, RESOLUTION * self._edges[-1]
        start, end = gaps[:, START_PLACE], gaps[:, END_PLACE]
        low, high = np.minimum(start, end), np.maximum(start, end)
        left, right = (np.searchsorted(edges[1:-1], x) for x in (low + tiny, high - tiny))
        cut_left, cut_right = self._exempt[left], self._exempt[right]
        low, high = (
            np.where(cut_left, edges[left + 1], low),
            np.where(cut_right, edges[right], high),
        )
        kept = high - low > tiny
        cut = np.flatnonzero((cut_left | cut_right) & kept)
        start, end, low, high, gaps = start[cut], end[cut], low[cut], high[cut], gaps.copy()
        places = np.where(start < end, [low, high], [high, low])
        gaps[cut] = between(gaps[cut], *((places - start) / (end - start)))
        return gaps.compress(kept, axis=0)


def sections_of(gaps: Floats, edges: Floats) -> tuple[Floats, Indices]:
    """As `split`, but without the slivers that only rounding puts beyond an edge."""
    parts, sections = split(gaps, edges)
    wide = abs(parts[:, END_PLACE] - parts[:, START_PLACE]) > RESOLUTION * edges[-1]
    return parts[wide], sections[wide]
