"""Judge each leg's speed and direction, over enough time that noise does not decide them."""

from collections.abc import Callable

import numpy as np

from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.tracks.cleaning import lengths, noise, tolerance

SPANS = 1.0, 4.0, 15.0, 60.0  # seconds over which a noisy track is judged
_ROUNDING = 1e-9


class Motion:
    """A track whose `slack` is the distance between two fixes that noise can make.

    A leg is at fault if its own step shows that despite the noise, or else if spans of one length
    before it, around it and after it all do. So a patrol after a walk counts from its first leg.
    A receiver's error drifts, so each length of span has a slack of its own.
    """

    def __init__(self, times: Floats, places: Floats, slack: float) -> None:
        self._times, self._places, self._slack = times, places, slack + _ROUNDING
        spans = [span for span in SPANS if slack and span > np.median(np.diff(times))]
        self._spans = {s: max(slack, tolerance(noise(times, places, s / 2))) for s in spans}

    def faster_than(self, speed: float) -> Mask:
        """The legs that are."""
        speed *= 1 + _ROUNDING
        return self._at_fault(lambda _, steps, spans: lengths(steps) - speed * spans)

    def against(self, ways: Floats) -> Mask:
        """The legs that go against their own unit vectors. To stand is not to do so."""
        return self._at_fault(lambda legs, steps, _: -np.einsum('ij,ij->i', steps, ways[legs]))

    def _at_fault(self, excess: Callable[[Indices, Floats, Floats], Floats]) -> Mask:
        times, places = self._times, self._places
        legs = np.arange(len(times) - 1)
        found = excess(legs, np.diff(places, axis=0), np.diff(times)) > self._slack
        for span, slack in self._spans.items():
            legs = np.flatnonzero(~found)
            for before in (span / 2, 0.0, span):
                first = np.minimum(np.searchsorted(times, times[legs] - before), legs)
                last = np.searchsorted(times, times[legs + 1] + span - before, 'right') - 1
                steps = places.take(last, axis=0) - places.take(first, axis=0)
                legs = legs[excess(legs, steps, times[last] - times[first]) > slack]
            found[legs] = True
        return found
