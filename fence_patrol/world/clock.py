"""Tie the patrol's time to the wall clock."""

import math

_MOST_LAG = 0.25  # wall seconds that a lockstep run makes up for by hurrying


class RunClock:
    """Says how far the patrol may have come.

    A halt stops the patrol's own time. In real time the run's time goes on, `halted` ahead of it.
    """

    def __init__(self, speed: float, realtime: bool, stride: float) -> None:
        self.halted = 0.0
        self._speed = speed
        self._realtime = realtime
        self._stride = stride
        self._wall = self._time = 0.0

    def set(self, time: float, wall: float) -> None:
        """Make these two moments coincide."""
        self._time, self._wall = time, wall

    def stand(self, time: float, wall: float) -> None:
        """Let wall time pass with the patrol halted at `time`."""
        if self._realtime:
            self.halted += max(self.allowed(time, wall) - time, 0.0)
        self.set(time, wall)

    def allowed(self, time: float, wall: float) -> float:
        """The time that a patrol now at `time` may go on to."""
        if self._speed == math.inf:
            return time + self._stride
        if not self._realtime and self.wall_at(time) < wall - _MOST_LAG:
            self.set(time, wall - _MOST_LAG)
        return self._time + (wall - self._wall) * self._speed

    def wall_at(self, time: float) -> float:
        """When the patrol may reach this time."""
        if time == math.inf:
            return math.inf
        return self._wall + (time - self._time) / self._speed
