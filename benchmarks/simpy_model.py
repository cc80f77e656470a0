"""The yardstick: a SimPy model that only bounces, with no idleness, items or jam check."""

from functools import partial
from typing import Any

import simpy

from fence_patrol import Fleet


class SimpyModel:
    """One timeout for each closing gap, with plain callbacks rather than the slower processes."""

    def __init__(self, fleet: Fleet) -> None:
        self.environment = simpy.Environment()
        self.contacts = 0
        self._speeds = [(0.0, 0.0), *(robot.speeds for robot in fleet.robots), (0.0, 0.0)]
        self._positions = [0.0, *fleet.starts(), fleet.fence.length]
        self._velocities = [-leftward for leftward, _ in self._speeds]
        self._times = [0.0] * len(self._speeds)
        self._booked: list[Any] = [None] * len(self._speeds)
        for gap in range(1, len(self._speeds)):
            self._predict(gap)

    def run(self, contacts: int) -> None:
        """Go on to this many contacts."""
        step = self.environment.step
        while self.contacts < contacts:
            step()

    def _predict(self, gap: int) -> None:
        now, x, v, t = self.environment.now, self._positions, self._velocities, self._times
        closing, event = v[gap - 1] - v[gap], None
        if closing > 0:
            free = x[gap] + v[gap] * (now - t[gap]) - x[gap - 1] - v[gap - 1] * (now - t[gap - 1])
            event = self.environment.timeout(max(free, 0.0) / closing)
            event.callbacks.append(partial(self._contact, gap))
        self._booked[gap] = event

    def _contact(self, gap: int, event: Any) -> None:
        if event is not self._booked[gap]:
            return
        now, x, v, t = self.environment.now, self._positions, self._velocities, self._times
        point = x[gap] + v[gap] * (now - t[gap])
        for body in (gap - 1, gap):
            if v[body]:
                x[body], t[body] = point, now
                v[body] = self._speeds[body][1] if v[body] < 0 else -self._speeds[body][0]
        self.contacts += 1
        for near in range(max(gap - 1, 1), min(gap + 2, len(x))):
            self._predict(near)
