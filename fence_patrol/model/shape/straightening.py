"""From a fence's points, which may be dense and noisy, to the few sides that bases drive."""

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.shape.geometry import Geometry

SHARP = 0.5  # radians; a base takes a smaller turn without stopping
# Metres by which a side may miss the fence's points, across it and along it.
_EXACT, _ROUGH = (0.01, 0.05), (0.04, 0.1)
_SHORT = 0.2  # metres; a base cannot settle on a shorter side
_BLEND = 0.15  # metres before and after a kink, over which it is evened out
_NOISY = 6  # so many close corners in a row are noise
_WINDOW = 0.15  # metres each way, over which noise is averaged


def straightened(geometry: Geometry) -> tuple[Floats, Floats]:
    """The ends of the sides, and their distances along the fence.

    Sides keep within 1 cm of the points. But a base would stop and turn twice for a step of 3 cm
    backwards, so they cut through kinks of up to 4 cm, and through the middle of noisy points.
    """
    kept = _needed(geometry.points, geometry.distances, *_EXACT)
    points, distances = geometry.points[kept], geometry.distances[kept]
    pieces, done = [], 0
    for first, last in _rough_runs(points, distances, geometry.closed):
        pieces.append((points[done:first], distances[done:first]))
        pieces.append(_evened(geometry, distances, first, last))
        done = last + 1
    pieces.append((points[done:], distances[done:]))
    return np.vstack([each for each, _ in pieces]), np.hstack([each for _, each in pieces])


def _rough_runs(points: Floats, distances: Floats, closed: bool) -> list[tuple[int, int]]:
    """The first and the last point of each row of short sides that has a sharp turn."""
    steps = np.diff(points, axis=0) @ np.array([1, 1j])
    sharp = np.abs(np.angle(np.append(steps, steps[0]) * np.append(steps[-1], steps).conj()))
    sharp = sharp > SHARP
    sharp[[0, -1]] &= closed
    edges = np.flatnonzero(np.diff(np.abs(steps) < _SHORT, prepend=False, append=False))
    runs: list[tuple[int, int]] = []
    for first, last in edges.reshape(-1, 2).tolist():
        if sharp[first : last + 1].any():
            joins = runs and distances[first] - distances[runs[-1][1]] < 3 * _BLEND
            runs.append((runs.pop()[0] if joins else first, last))
    return runs


def _evened(geometry: Geometry, corners: Floats, first: int, last: int) -> tuple[Floats, Floats]:
    """What takes the place of the corners from `first` to `last`."""
    before, after = corners[max(first - 1, 0)], corners[min(last + 1, len(corners) - 1)]
    low = corners[first] - min(_BLEND, (corners[first] - before) / 2)
    high = corners[last] + min(_BLEND, (after - corners[last]) / 2)
    if last - first + 1 < _NOISY:
        distances = np.unique([low, *corners[first : last + 1], high])
        points = geometry.xy(distances)
    else:
        window = _WINDOW
        for _ in range(3):  # The more the points zigzag, the more fence there is to a metre.
            points, distances = _averaged(geometry, low, high, window)
            driven = max(np.hypot(*np.diff(points, axis=0).T).sum(), _SHORT)
            window = _WINDOW * max((high - low) / driven / 1.3, 1.0)
    kept = _needed(points, distances, *_ROUGH)
    return points[kept], distances[kept]


def _averaged(geometry: Geometry, low: float, high: float, window: float) -> tuple[Floats, Floats]:
    """The fence's moving average between two distances, at which it joins the fence itself."""
    distances = np.linspace(low, high, int(5 * (high - low) / window) + 2)
    reach = np.minimum(window, np.minimum(distances - low, high - distances))
    shares = np.linspace(-1, 1, 21)
    return np.mean([geometry.xy(distances + each * reach) for each in shares], axis=0), distances


def _needed(points: Floats, distances: Floats, across: float, along: float) -> list[int]:
    """The indices of the points that are needed, by the method of Douglas and Peucker.

    A point on a side is needed too, if its distance along the fence belongs elsewhere on it.
    """
    kept, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        away, chord = points[first + 1 : last] - points[first], points[last] - points[first]
        shares = np.clip(away @ chord / max(chord @ chord, 1e-24), 0, 1)
        misses = np.hypot(*(away - shares[:, None] * chord).T) / across
        if misses.max() <= 1:
            gone = distances[first + 1 : last + 1] - distances[first]
            misses = np.abs(shares - gone[:-1] / gone[-1]) * np.hypot(*chord) / along
        if misses.max() > 1:
            # Of points that are about as far off, the middle one keeps the halves even.
            far = np.flatnonzero(misses >= misses.max() - 1e-7)
            kept.add(middle := first + 1 + int(far[len(far) // 2]))
            spans += [(first, middle), (middle, last)]
    return sorted(kept)
