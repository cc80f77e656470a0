"""The executor for a process, and what rclpy's own ones leave undone."""

import contextlib
import importlib
import os
import time
from collections.abc import Sequence
from typing import Any

from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy

_MOST_CALLBACKS = 32  # between two ticks
_SWEEP_PERIOD = 1.0


class _FairExecutor(SingleThreadedExecutor):  # type: ignore[misc]
    """rclpy forgets which callbacks were ready whenever the timeout changes, so the first could
    starve the rest, `fence/stop` among them. This one serves all that are ready.
    """

    def spin_once(self, timeout_sec: float) -> None:
        super().spin_once(timeout_sec=timeout_sec)
        with contextlib.suppress(TimeoutException):
            for _ in range(_MOST_CALLBACKS):
                task = self.wait_for_ready_callbacks(timeout_sec=0)[0]
                task()
                task.result()  # Raises what the callback raised.


def make_executor() -> Any:
    """The events executor where there is one: its cost does not grow with the number of nodes."""
    if os.environ.get('FENCE_PATROL_EXECUTOR') != 'classic':
        with contextlib.suppress(ImportError, AttributeError):
            return importlib.import_module('rclpy.experimental').EventsExecutor()
    return _FairExecutor()


class LatchedSweep:
    """Delivers the latched messages that an executor has overlooked.

    rmw_fastrtps does not tell the events executor of a message that arrives just as that takes up
    its subscription. The next message would bring it along, but on a latched topic none may come.
    """

    def __init__(self, nodes: Sequence[Node]) -> None:
        self._nodes, self._due = nodes, time.monotonic() + _SWEEP_PERIOD

    def tick(self) -> None:
        """Call this often. It looks once a second."""
        if (now := time.monotonic()) < self._due:
            return
        self._due = now + _SWEEP_PERIOD
        for each in [each for node in self._nodes for each in node.subscriptions]:
            if each.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL:
                with each.handle:
                    taken = each.handle.take_message(each.msg_type, each.raw)
                if taken:
                    each.callback(taken[0])
