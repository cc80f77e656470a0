"""The largest age in each section of a fence, and the worst miss of a section's own target."""

import copy
import math
from collections.abc import Callable

import numpy as np

from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.core.visits import (
    END,
    END_AGE,
    END_PLACE,
    RESOLUTION,
    START,
    START_AGE,
    START_PLACE,
)
from fence_patrol.model.summary import Miss, ZoneMiss
from fence_patrol.model.targets import Targets, allowed
from fence_patrol.monitor.guarded import sections_of
from fence_patrol.monitor.target import joined, overdue_points, worst_point

_FIRST_PARTS, _MOST_PARTS = 2**13, 2**19  # into which the gaps of one step may be cut


class ZoneMeter:
    """Takes in closed gaps. `worst` has each section's largest age so far.

    A gap may cross a thousand sections, but most gaps tell nothing new. So only those are cut
    into sections that could change a figure.
    """

    def __init__(self, targets: Targets) -> None:
        self._targets = targets
        self.worst: Floats = np.zeros(len(targets.limits))
        self.miss: Miss | None = None

    def add(self, gaps: Floats) -> None:
        """Take in gaps, which need not be in order of time."""
        self._sift(gaps, self._may_be_worst_or_first)
        if self.miss:
            self._take_in(gaps[-1:])  # If that is late, few of the rest need a look.
            self._sift(gaps[::-1], self._may_be_last)

    def closing(self, gaps: Floats) -> 'ZoneMeter':
        """A copy that has also taken in these gaps, which are still open."""
        other = copy.copy(self)
        other.worst = self.worst.copy()
        other._take_in(gaps)
        return other

    def _sift(self, gaps: Floats, matter: Callable[[Floats], Mask]) -> None:
        """Take in the first gaps that matter. After those, fewer of the rest do."""
        parts = _FIRST_PARTS
        while len(gaps) and len(gaps := gaps[matter(gaps)]):
            first, last = self._spans(gaps)
            count = int(np.searchsorted(np.cumsum(last - first + 1), parts)) + 1
            self._take_in(gaps[:count])
            gaps, parts = gaps[count:], min(4 * parts, _MOST_PARTS)

    def _may_be_worst_or_first(self, gaps: Floats) -> Mask:
        rounding = 8 * math.ulp(gaps[:, END].max())
        found = self._above(gaps, self.worst + rounding)
        if self.miss:
            opened = np.minimum(*(gaps[:, [START, END]] - gaps[:, [START_AGE, END_AGE]]).T)
            early = opened < self.miss.time
            found[early] |= self._may_be_late(gaps[early])
        return found

    def _may_be_last(self, gaps: Floats) -> Mask:
        found: Mask = gaps[:, END] > (self.miss.until if self.miss else 0.0)
        found[found] = self._may_be_late(gaps[found])
        return found

    def _may_be_late(self, gaps: Floats) -> Mask:
        limits = allowed(self._targets.limits)
        return self._above(gaps, np.where(self.worst > limits, limits, np.inf))

    def _above(self, gaps: Floats, ages: Floats) -> Mask:
        """Whether each gap's largest age is above the least of `ages` in its sections."""
        tops = np.maximum(gaps[:, START_AGE], gaps[:, END_AGE])
        found: Mask = tops > ages.min()
        first, last = self._spans(gaps[found])
        # Row k has the least of the 2^k sections from each one on. Two such runs cover a gap.
        levels = np.frexp(last - first + 1)[1] - 1
        table = np.tile(ages, (levels.max(initial=0) + 1, 1))
        for level in range(1, len(table)):
            below, half = table[level - 1], 2 ** (level - 1)
            table[level, :-half] = np.minimum(below[:-half], below[half:])
        least = np.minimum(table[levels, first], table[levels, last + 1 - 2**levels])
        found[found] = tops[found] > least
        return found

    def _spans(self, gaps: Floats) -> tuple[Indices, Indices]:
        """The first and the last section of each gap."""
        start, end = gaps[:, START_PLACE], gaps[:, END_PLACE]
        edges = self._targets.edges
        tiny = RESOLUTION * edges[-1]
        first = self._targets.sections(np.minimum(start, end) + tiny)
        return first, np.maximum(self._targets.sections(np.maximum(start, end) - tiny), first)

    def _take_in(self, gaps: Floats) -> None:
        parts, sections = sections_of(gaps, self._targets.edges)
        ages = np.maximum(parts[:, START_AGE], parts[:, END_AGE])
        np.maximum.at(self.worst, sections, ages)
        late = ages > allowed(self._targets.limits[sections])
        if late.any():
            limits, both = self._targets.limits, np.tile(sections[late], 2)
            points = overdue_points(parts[late], limits[sections[late]])
            index, miss = worst_point(points, limits[both])
            zone, target = self._targets.names[both[index]] or None, float(limits[both[index]])
            self.miss = joined(
                self.miss, ZoneMiss(**vars(miss), zone=zone, target_idleness=target)
            )
