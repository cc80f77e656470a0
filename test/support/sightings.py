"""A brute force for audits: each point of the fence on its own, against every leg."""

from itertools import pairwise

import numpy as np

from fence_patrol import Fence, Fleet, Robot


def site(fence, target=None, zones=()):
    fence = fence if isinstance(fence, Fence) else Fence(fence)
    return Fleet(fence, [Robot('unused', 1, 2)], target_idleness=target, zones=zones)


def seen_on_map(point, tracks, reach, max_gap=60):
    """The times from which and until which a guard has this point in reach."""
    found = []
    for rows in tracks.values():
        spans, steps, off = (
            np.diff(rows[:, 0]),
            np.diff(rows[:, 1:], axis=0),
            rows[:-1, 1:] - point,
        )
        a, b = (steps**2).sum(axis=1) + 1e-30, (steps * off).sum(axis=1)
        square = b**2 - a * ((off**2).sum(axis=1) - reach**2)
        first, last = (np.clip((-b + s * abs(square) ** 0.5) / a, 0, 1) for s in (-1, 1))
        seen = (square >= 0) & (first < last) & (spans <= max_gap)
        found += (rows[:-1, 0] + [first, last] * spans).T[seen].tolist()
    return found


def seen_along(x, tracks, lap=None):
    """The same for guards that must be on the point."""
    found = []
    for rows in tracks.values():
        for (start, origin), (end, target) in pairwise(rows):
            low, high = sorted((origin, target))
            places = [x] if lap is None else np.arange(low + (x - low) % lap, high, lap)
            times = (
                start + (end - start) * (p - origin) / (target - origin)
                for p in places
                if low < p < high
            )
            found += [(time, time) for time in times]
    return found


def waits(seen, start, end):
    """Rows of when each wait began and ended."""
    found, last = [], start
    for first, until in [*sorted(seen), (end, end)]:
        if min(first, end) > last:
            found.append((last, min(first, end)))
        last = max(last, until)
    return np.reshape(found, (-1, 2))


def longest(seen, start, end):
    return float(np.diff(waits(seen, start, end)).max(initial=0))
