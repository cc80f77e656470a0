"""The time of a live audit."""

import math

from fence_patrol.model.times import DAY, MINUTE


class StampClock:
    """The guards' stamps set it, and the node's own clock runs it on while they are silent.

    So it also follows a bag that is played, or a simulator. A guard whose stamps are zero, stand
    still or are far from the others' gets the times at which its fixes arrive.
    """

    def __init__(self, simulated: bool) -> None:
        # In a fast simulator, one topic may be far behind another.
        self._tolerance = DAY if simulated else MINUTE
        self._simulated = simulated
        self._first = self._latest = self._set_at = math.nan

    def now(self, own: float) -> float:
        """The time at this reading of the node's own clock. It is NaN before the first fix."""
        if self._simulated and abs(own - self._latest) <= self._tolerance:
            return max(own, self._latest)
        return self._latest + max(own - self._set_at, 0.0)

    def time_of(self, stamp: float, own: float, before: float) -> float:
        """The time of a fix that arrives now. `before` is that of the same guard's last one."""
        if math.isnan(self._latest):
            self._first, self._latest, self._set_at = stamp or own, stamp or own, own
        now, before = self.now(own), before if before > -math.inf else self._first - MINUTE / 2
        if not (stamp and (abs(stamp - now) <= self._tolerance or 0 < stamp - before <= MINUTE)):
            return now
        if stamp > self._latest:
            self._latest, self._set_at = stamp, own
        return stamp
