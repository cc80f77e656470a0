"""Spin nodes until they are done or told to stop."""

import contextlib
import importlib
import os
import time
from collections.abc import Callable, Sequence
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from fence_patrol.bringup import last_words
from fence_patrol.bringup.shared_memory import clear_broken_ports
from fence_patrol.model.status import FAILED, Status
from fence_patrol.nodes.common.deadline import exit_within
from fence_patrol.stop import Stop

_LONGEST_WAIT = 0.2
_TEARDOWN = 4  # seconds; launch waits for five
_MOST_CALLBACKS = 32  # between two ticks


class ActiveNode(Node):  # type: ignore[misc]
    """A node with work of its own to do between messages."""

    exit_status = 0
    stop: Stop  # for work that takes longer than a tick

    def now(self) -> float:
        """The time of its ticks. A node with bases may follow a simulator instead."""
        return time.monotonic()

    def tick(self, now: float, stopping: bool) -> float | None:
        """Do what is due. Return when the next tick is, or None when done."""
        raise NotImplementedError

    def finish(self, status: Status) -> None:
        """Pass on the reason for a failed run, and end with a failing status."""
        if status.phase == FAILED:
            last_words.leave(self.get_name(), status.reason)
            self.exit_status = 1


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


def spin(make_nodes: Callable[[], Node | list[Node]], stop: Stop) -> int:
    """Run the nodes of one process, and return its exit status."""
    clear_broken_ports()
    # rclpy's own handler would close the context before a last message could go out.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    nodes: Sequence[Node] = []
    try:
        made, executor = make_nodes(), make_executor()
        nodes = made if isinstance(made, list) else [made]
        for node in nodes:
            executor.add_node(node)
        status = _loop(nodes[0], executor, stop)
        exit_within(_TEARDOWN, status)
        executor.shutdown()
        return status
    finally:
        for node in nodes:
            node.destroy_node()
        rclpy.try_shutdown()


def _loop(first: Node, executor: Any, stop: Stop) -> int:
    if not isinstance(first, ActiveNode):
        while not stop.requested:
            executor.spin_once(timeout_sec=_LONGEST_WAIT)
        return 0
    first.stop = stop
    while (wake := first.tick(first.now(), stop.requested)) is not None:
        executor.spin_once(timeout_sec=min(max(wake - first.now(), 0.0), _LONGEST_WAIT))
    return first.exit_status
