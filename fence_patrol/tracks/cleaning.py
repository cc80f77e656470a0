"""Find the fixes and legs of a track that cannot be true. Places are in metres."""

import numpy as np

from fence_patrol.core.arrays import Floats, Mask

MAX_NOISE = 5.0  # metres
_NOISE_SPAN = 20.0  # seconds. Over longer, three fixes show the way taken more than the noise.
_NOISE_SAMPLES = 50_000
_WILD_SPEED = 2.0  # m/s. Nothing slower is wild.
_TOP_SPEED = 70.0  # m/s
_TOP_ACCELERATION = 5.0  # m/s^2
_WILD_RUN = 3  # fixes


def lengths(steps: Floats) -> Floats:
    """Of rows of coordinates."""
    return np.asarray(np.sqrt(np.einsum('ij,ij->i', steps, steps)))


def noise(times: Floats, places: Floats, apart: float = 0.0) -> float:
    """The standard deviation of a coordinate, by how far fixes lie from between their neighbours.

    Those are at least so many seconds `apart` from them. The median passes over turns. A receiver
    that holds its place while it stands tells nothing.
    """
    middle = np.arange(1, len(times) - 1, 1 + len(times) // _NOISE_SAMPLES)
    first = np.clip(np.searchsorted(times, times[middle] - apart, 'right') - 1, 0, middle - 1)
    last = np.clip(np.searchsorted(times, times[middle] + apart), middle + 1, len(times) - 1)
    span, way = times[last] - times[first], places[last] - places[first]
    usable = (span > 0) & (span <= _NOISE_SPAN + 2 * apart) & way.any(axis=1)
    if not usable.any():
        return 0.0
    first, middle, span, way = first[usable], middle[usable], span[usable], way[usable]
    share = (times[middle] - times[first]) / span
    off = lengths(places[middle] - places[first] - share[:, None] * way)
    median = np.median(off / np.sqrt(1 + share**2 + (1 - share) ** 2))
    return min(float(median) / (0.6745, 1.1774)[places.shape[1] - 1], MAX_NOISE)


def tolerance(deviation: float) -> float:
    """The distance between two fixes that noise makes less than once in a million legs."""
    return 5 * 2**0.5 * deviation


def wild_fixes(times: Floats, places: Floats, max_gap: float, slack: float) -> Mask:
    """The lone fixes far off the track, and the short runs of fixes between two jumps."""
    speeds = _speeds(times, places, max_gap, slack)
    wild = np.zeros(len(times), bool)
    padded = np.pad(speeds, 2, constant_values=np.nan)  # Leg i + 2 leaves fix i.
    slower = np.fmin(padded[1:-2], padded[2:-1])
    index = np.flatnonzero(
        (slower > _WILD_SPEED) & (slower > 3 * np.fmax(padded[:-3], padded[3:]))
    )
    if len(index):
        before, after = np.maximum(index - 1, 0), np.minimum(index + 1, len(times) - 1)
        direct = lengths(places[after] - places[before]) / (times[after] - times[before])
        at_end = np.isnan(padded[index + 1] + padded[index + 2])
        padded[index + 1] = padded[index + 2] = np.nan
        usual = np.nanpercentile(np.append(padded, 0.0), 90)
        wild[index] = (slower[index] > 2 * usual) & (at_end | (slower[index] > 3 * direct))
    legs = np.flatnonzero(_jumps(speeds, np.diff(times)))
    for length in range(1, _WILD_RUN + 1):
        for fix in range(length):
            wild[legs[:-1][np.diff(legs) == length] + 1 + fix] = True
    return wild


def jumps(times: Floats, places: Floats, max_gap: float, slack: float) -> Mask:
    """The legs that no guard could have made, as when a receiver corrects itself."""
    return _jumps(_speeds(times, places, max_gap, slack), np.diff(times))


def _speeds(times: Floats, places: Floats, max_gap: float, slack: float) -> Floats:
    """The least speed that each leg can have had. That across a hole is NaN."""
    spans = np.diff(times)
    speeds = np.maximum(lengths(np.diff(places, axis=0)) - slack, 0.0) / spans
    return np.where(spans > max_gap, np.nan, speeds)


def _jumps(speeds: Floats, spans: Floats) -> Mask:
    gain = _TOP_ACCELERATION * np.maximum(spans, 1.0)
    found, index = speeds > _TOP_SPEED, np.flatnonzero(speeds > gain)
    if len(index):
        padded = np.pad(np.nan_to_num(speeds), 4, 'reflect')
        around = np.lib.stride_tricks.sliding_window_view(padded, 9)[index]
        found[index] |= speeds[index] > 1.5 * np.median(around, axis=1) + gain[index]
    return np.asarray(found)
