"""Where a base has got to since its last scan, judged by its own commands."""

import cmath
from collections import deque

from fence_patrol.hardware.driving.steering import TURN_ACCELERATION, ramp
from fence_patrol.model.hardware import Hardware

_KEPT = 0.4  # seconds


class DeadReckoning:
    """A position and a heading of length 1, in a frame that only has to hold for a moment."""

    def __init__(self, base: Hardware, now: float) -> None:
        self.position, self.heading = 0j, 1 + 0j
        self.command = 0.0, 0.0
        self._acceleration = base.acceleration
        self.forward = self._turning = 0.0
        self._past = deque([(now, self.position, self.heading)])

    def advance(self, now: float) -> None:
        """Carry out the command up to this time."""
        seconds = min(now - self._past[-1][0], _KEPT)
        self.forward = ramp(self.forward, self.command[0], self._acceleration * seconds)
        self._turning = ramp(self._turning, self.command[1], TURN_ACCELERATION * seconds)
        self.position += self.heading * self.forward * seconds
        self.heading *= cmath.exp(1j * self._turning * seconds)
        self._past.append((now, self.position, self.heading))
        while now - self._past[0][0] > _KEPT:
            self._past.popleft()

    def at(self, now: float) -> tuple[complex, complex]:
        """The position and the heading a moment ago."""
        return min(self._past, key=lambda then: abs(then[0] - now))[1:]
