"""The time by which a node with bases measures speeds, ages and silences."""

import time

from rclpy.node import Node

from fence_patrol.bringup.stages import Stage

_RESET = (
    'the simulator was reset: the time on /clock jumped back; end this run and start a new one'
)


class NodeTime:
    """Seconds that never run backwards: the computer's, or on a simulated clock those of `/clock`.

    Until there is a clock, and once the node is ending, real time stands in. So a simulator that
    is missing or paused keeps nobody from giving up. It does so for good once the clock has
    jumped back, and `reset` then says so.
    """

    def __init__(self, node: Node, stage: Stage) -> None:
        self.ending = False
        self.reset = ''
        self._no_clock = stage.no_clock
        self._clock = node.get_clock() if stage.sim_time else None
        self._now = self._real = time.monotonic()
        self._stamp = 0

    @property
    def problems(self) -> list[str]:
        """Say so if there is no clock, or if it has jumped back."""
        if self.reset:
            return [self.reset]
        return [self._no_clock] if self._clock and not self._stamp else []

    def now(self) -> float:
        """The time."""
        real = time.monotonic()
        if not self._clock:
            return real
        stamp = self._clock.now().nanoseconds
        if stamp < self._stamp:
            self.reset = _RESET
        if self.ending or self.reset or not self._stamp:
            self._now += real - self._real
        else:
            self._now += (stamp - self._stamp) / 1e9
        self._real, self._stamp = real, stamp
        return self._now
