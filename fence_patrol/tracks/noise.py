"""How noisy a track is at each fix. That changes, as between open sky and a wall."""

import numpy as np

from fence_patrol.core.arrays import Floats

MAX_NOISE = 5.0  # metres
_SPAN = 20.0  # seconds. Over longer, three fixes show the way taken more than the noise.
_BLOCK, _FEWEST = 60, 10  # samples for one median
_MEDIANS = 0.6745, 1.1774  # of the distance of a normal point from its mean, in 1 and 2 dimensions


def lengths(steps: Floats) -> Floats:
    """Of rows of coordinates."""
    return np.asarray(np.sqrt(np.einsum('ij,ij->i', steps, steps)))


def noise(times: Floats, places: Floats, lag: int = 1) -> Floats:
    """A coordinate's standard deviation, by how far fixes lie from between their neighbours.

    Those are `lag` fixes away. A median passes over turns, and each fix gets the largest of the
    three around it. A receiver that holds its place while it stands tells nothing.
    """
    if len(times) <= 2 * lag:
        return np.zeros(len(times))
    step = (lag + 1) // 2
    first, middle, last = (slice(n * lag, len(times) - (2 - n) * lag, step) for n in range(3))
    span, way = times[last] - times[first], places[last] - places[first]
    share = (times[middle] - times[first]) / np.maximum(span, 1e-300)
    off = lengths(places[middle] - places[first] - share[:, None] * way)
    off /= np.sqrt(1 + share**2 + (1 - share) ** 2) * _MEDIANS[places.shape[1] - 1]
    off[(span == 0) | (span > _SPAN * lag) | (lengths(way) == 0)] = np.inf
    blocks = np.sort(np.append(off, np.full(-len(off) % _BLOCK, np.inf)).reshape(-1, _BLOCK))
    counts = np.isfinite(blocks).sum(axis=1)
    medians = np.pad(
        np.where(counts >= _FEWEST, blocks[np.arange(len(blocks)), counts // 2], 0), 1
    )
    largest = np.max([medians[:-2], medians[1:-1], medians[2:]], axis=0).clip(max=MAX_NOISE)
    return np.pad(largest.repeat(_BLOCK * step), (lag, lag + step), 'edge')[: len(times)]


def slack(deviations: Floats) -> Floats:
    """For each leg, the distance that such noise makes less than once in a million."""
    return 5 * 2**0.5 * deviations[1:]
