"""Judge each leg's speed and direction, over enough time that noise does not decide them."""

from collections.abc import Callable

import numpy as np

from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.tracks.cleaning import lengths

SPANS = 10.0, 60.0  # the fewest and the most seconds over which a noisy track is judged
_ROUNDING = 1e-9


class Motion:
    """A track whose `slack` is the distance between two fixes that noise can make.

    A leg is at fault if its own step shows that despite the noise, or else if the spans before it,
    around it and after it all do. So a patrol that follows a walk counts from its first leg.
    """

    def __init__(self, times: Floats, places: Floats, slack: float, speed: float) -> None:
        self._times, self._places, self._slack = times, places, slack
        self._span = float(np.clip(10 * slack / speed, *SPANS)) if slack else 0.0

    def faster_than(self, speed: float) -> Mask:
        """The legs that are."""
        speed *= 1 + _ROUNDING
        return self._at_fault(lambda steps, spans: lengths(steps) - speed * spans)

    def against(self, directions: Floats) -> Mask:
        """The legs that go against their own unit vectors. To stand is not to do so."""
        return self._at_fault(lambda steps, _: -np.einsum('ij,ij->i', steps, directions))

    def _at_fault(self, excess: Callable[[Floats, Floats], Floats]) -> Mask:
        times, places = self._times, self._places

        def shown(first: Indices, last: Indices) -> Mask:
            beyond = excess(places[last] - places[first], times[last] - times[first])
            return beyond > self._slack + _ROUNDING

        legs = np.arange(len(times) - 1)
        throughout = np.full(len(legs), bool(self._span))
        for before in (0.0, self._span / 2, self._span) if self._span else ():
            first = np.minimum(np.searchsorted(times, times[:-1] - before), legs)
            last = np.searchsorted(times, times[1:] + self._span - before, 'right') - 1
            throughout &= shown(first, last)
        return np.asarray(shown(legs, legs + 1) | throughout)
