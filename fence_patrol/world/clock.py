"""Tie the patrol's time to its node's clock."""

import math

_MOST_LAG = 0.25  # seconds that a lockstep run makes up for by hurrying


class RunClock:
    """Says how far the patrol may have come.

    A halt stops the patrol's own time. In real time the run's time goes on, `halted` ahead of it.
    """

    def __init__(self, speed: float, realtime: bool, stride: float) -> None:
        self.halted = 0.0
        self._speed = speed
        self._realtime = realtime
        self._stride = stride
        self._then = self._time = 0.0

    def set(self, time: float, now: float) -> None:
        """Make these two moments coincide."""
        self._time, self._then = time, now

    def stand(self, time: float, now: float) -> None:
        """Let the node's clock go on with the patrol halted at `time`."""
        if self._realtime:
            self.halted += max(self.allowed(time, now) - time, 0.0)
        self.set(time, now)

    def allowed(self, time: float, now: float) -> float:
        """The time that a patrol now at `time` may go on to."""
        if self._speed == math.inf:
            return time + self._stride
        if not self._realtime and self.due_at(time) < now - _MOST_LAG:
            self.set(time, now - _MOST_LAG)
        return self._time + (now - self._then) * self._speed

    def due_at(self, time: float) -> float:
        """When the patrol may reach this time."""
        if time == math.inf:
            return math.inf
        return self._then + (time - self._time) / self._speed
