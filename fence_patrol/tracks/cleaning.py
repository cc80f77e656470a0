"""Find the fixes and legs of a track that cannot be true. Places are in metres."""

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.tracks.noise import lengths, slack

_WILD_SPEEDS = 2.0, 8.0, 8.0  # m/s, above which one, two or three fixes off the track are wild
_TOP_SPEED = 70.0  # m/s
_TOP_ACCELERATION = 5.0  # m/s^2


def least_speeds(times: Floats, places: Floats, noise: Floats, max_gap: float) -> Floats:
    """The least speed that each leg can have had. That across a hole is NaN."""
    spans = np.diff(times)
    speeds = np.maximum(lengths(np.diff(places, axis=0)) - slack(noise), 0.0) / spans
    return np.where(spans > max_gap, np.nan, speeds)


def wild_fixes(times: Floats, places: Floats, speeds: Floats) -> Mask:
    """The short runs of fixes that leave the track and come back, or lie between two jumps.

    The way to a run and back must be over its `_WILD_SPEEDS`, three times as fast as the legs
    beside it and as the direct way, and twice the guard's usual top speed.
    """
    wild, legs = np.zeros(len(times), bool), np.flatnonzero(jumps(times, speeds))
    padded = np.pad(speeds, 2, constant_values=np.nan)  # Leg i + 2 leaves fix i.
    for count, least in enumerate(_WILD_SPEEDS[: max(len(times) - 1, 0)], 1):
        # A lone fix at an end of the track, or of a hole, has only one leg.
        out, back = padded[1 : -count - 1], padded[count + 1 : -1]
        slower = (np.fmin if count == 1 else np.minimum)(out, back)
        beside = np.fmax(padded[: -count - 2], padded[count + 2 :])
        index = np.flatnonzero((slower > least) & (slower > 3 * beside))
        if len(index):
            others = np.delete(padded, [index + 1, index + count + 1])
            before, after = np.maximum(index - 1, 0), np.minimum(index + count, len(times) - 1)
            direct = lengths(places[after] - places[before]) / (times[after] - times[before])
            returns = np.isnan(out[index] + back[index]) | (slower[index] > 3 * direct)
            index = index[
                returns & (slower[index] > 2 * np.nanpercentile(np.append(others, 0), 90))
            ]
        for fix in range(count):
            wild[index + fix] = wild[legs[:-1][np.diff(legs) == count] + 1 + fix] = True
    return wild


def jumps(times: Floats, speeds: Floats) -> Mask:
    """The legs that no guard could have made, as when a receiver corrects itself."""
    gain = _TOP_ACCELERATION * np.maximum(np.diff(times), 1.0)
    found, index = speeds > _TOP_SPEED, np.flatnonzero(speeds > gain)
    if len(index):
        padded = np.pad(np.nan_to_num(speeds), 4, 'reflect')
        around = np.lib.stride_tricks.sliding_window_view(padded, 9)[index]
        found[index] |= speeds[index] > 1.5 * np.median(around, axis=1) + gain[index]
    return np.asarray(found)
