"""The time by which a node with bases measures speeds, ages and silences."""

import time

from rclpy.node import Node

from fence_patrol.bringup.stages import Stage


class NodeTime:
    """Seconds that never run backwards: the computer's, or on a simulated clock those of `/clock`.

    Until there is a clock, and once the node is ending, real time stands in. So a simulator that
    is missing or paused keeps nobody from giving up.
    """

    def __init__(self, node: Node, stage: Stage) -> None:
        self.ending = False
        self._no_clock = stage.no_clock
        self._clock = node.get_clock() if stage.sim_time else None
        self._now = self._real = time.monotonic()
        self._stamp = 0

    @property
    def problems(self) -> list[str]:
        """Say so if there is no clock."""
        return [self._no_clock] if self._clock and not self._stamp else []

    def now(self) -> float:
        """The time."""
        real = time.monotonic()
        if not self._clock:
            return real
        stamp = self._clock.now().nanoseconds
        if self.ending or not self._stamp:
            self._now += real - self._real
        else:
            self._now += max(stamp - self._stamp, 0) / 1e9
        self._real, self._stamp = real, stamp
        return self._now
