"""Judge each leg's speed and direction, over enough time that noise does not decide them."""

from collections.abc import Callable

import numpy as np

from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.tracks.noise import lengths, noise, slack

_SPANS = 1.0, 4.0, 15.0  # seconds, over which the distance covered is taken
_SMOOTHING, _LONG = 10.0, 60.0  # seconds, over which places and then speeds are averaged
MEMORY = _LONG + 2 * _SMOOTHING  # seconds before and after a leg that may decide on it
_MARGIN = 0.1  # m/s, that a receiver's drift may add to such an average
_CREEP = 0.02  # m/s, which is as good as standing
_ROUNDING = 1e-9

Excess = Callable[[Indices, Floats], Floats]  # by how much these legs' velocities are at fault


class Motion:
    """A track with the `noise` at each fix.

    A leg is judged by its own step if the noise allows, and else over ever longer spans. It is at
    fault if spans of one length before it, around it and after it all show that. So a patrol after
    a walk counts from its first leg. Fixes over 10 s apart are taken as they are.
    """

    def __init__(self, times: Floats, places: Floats, noise: Floats) -> None:
        self._times, self._places, self._noise = times, places, noise
        self._steps = np.diff(times)
        self._interval = float(np.median(self._steps)) or _SPANS[0]

    def faster_than(self, speed: float) -> Mask:
        """The legs that are."""
        return self._at_fault(lambda _, v: lengths(v) - speed * (1 + _ROUNDING), speed / 10)

    def against(self, ways: Floats) -> Mask:
        """The legs that go against their own unit vectors. To stand is not to do so."""
        return self._at_fault(lambda legs, v: -np.einsum('ij,ij->i', v, ways[legs]), _CREEP)

    def _at_fault(self, excess: Excess, fine: float) -> Mask:
        """A leg stays in doubt while noise could hide an excess of over `fine`."""
        found, legs = np.zeros(len(self._steps), bool), np.flatnonzero(self._steps)
        for span in (0.0, *(each for each in _SPANS if each > self._interval)):
            drift = (
                noise(self._times, self._places, round(span / 2 / self._interval) or 1)
                if span
                else 0
            )
            distance = slack(np.maximum(self._noise, drift))[legs] + _ROUNDING
            over, doubt = [], []
            for first, last in self._around(legs, span):
                seconds = self._times[last] - self._times[first]
                steps = self._places.take(last, axis=0) - self._places.take(first, axis=0)
                over.append(excess(legs, steps / seconds[:, None]))
                doubt.append(distance / seconds)
            found[legs] = (np.array(over) > doubt).all(axis=0)
            legs = legs[~found[legs] & (doubt[0] > fine) & (over[0] > -doubt[0])]
            if not len(legs):
                return found
        found[legs] = self._for_long(excess, legs)
        return found

    def _for_long(self, excess: Excess, legs: Indices) -> Mask:
        """This goes by the smoothed track's own way, so corners hide no speed.

        A minute's mean must be at fault by `_MARGIN`, or by up to 0.35 m/s for sparse and noisy
        fixes. Three times `_MARGIN`, if it is well over the noise, is enough at once.
        """
        over = excess(np.arange(len(self._steps)), self._smooth_velocities())
        total = np.append(0.0, np.cumsum(over * self._steps))
        averaged = self._noise[legs] * np.sqrt(2 * min(self._interval / _SMOOTHING, 1))
        margin = np.maximum(_MARGIN, 3 * averaged / _LONG)
        first, last = self._around(legs, 2 * _SMOOTHING)[0]
        found = total[last] > total[first]  # Else it is a slow part among fast ones.
        for first, last in self._around(legs, _LONG):
            found &= total[last] - total[first] > margin * (self._times[last] - self._times[first])
        return np.asarray(
            found | (over[legs] > np.maximum(3 * _MARGIN, 5 * averaged / _SMOOTHING))
        )

    def _around(self, legs: Indices, span: float) -> list[tuple[Indices, Indices]]:
        """The first and last fixes of the spans around, after and before each leg."""
        times, spans = self._times, []
        for before in (span / 2, 0.0, span) if span else ():
            first = np.searchsorted(times, times[legs] - before)
            last = np.searchsorted(times, times[legs + 1] + (span - before), 'right') - 1
            spans.append((first, last))
        return spans or [(legs, legs + 1)]

    def _smooth_velocities(self) -> Floats:
        """For each leg, from the mean place before its middle to the mean place after it."""
        times, places, steps = self._times, self._places, self._steps[:, None]
        areas = np.cumsum(np.vstack([0 * places[:1], (places[1:] + places[:-1]) / 2 * steps]), 0)
        changes, sums = np.diff(places, axis=0) / np.maximum(steps, _ROUNDING), []
        moments = [
            np.clip((times[1:] + times[:-1]) / 2 + n * _SMOOTHING, *times[[0, -1]])
            for n in (-1, 0, 1)
        ]
        for moment in moments:
            legs = np.minimum(np.searchsorted(times, moment, 'right'), len(steps)) - 1
            since = (moment - times[legs])[:, None]
            sums.append(areas[legs] + since * (places[legs] + since * changes[legs] / 2))
        spans = np.maximum(np.diff(moments, axis=0), _ROUNDING)[..., None]
        before, after = np.diff(sums, axis=0) / spans
        return np.asarray((after - before) / spans.mean(axis=0))
