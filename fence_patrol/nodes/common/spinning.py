"""Spin nodes until they are done or told to stop."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from fence_patrol.bringup import exit_reason
from fence_patrol.bringup.shared_memory import clear_broken_ports
from fence_patrol.model.status import FAILED, Status
from fence_patrol.nodes.common.deadline import exit_within
from fence_patrol.nodes.common.executors import LatchedSweep, make_executor
from fence_patrol.stop import Stop

_LONGEST_WAIT = 0.2
_TEARDOWN = 4  # seconds; launch waits for five


class ActiveNode(Node):  # type: ignore[misc]
    """A node with work of its own to do between messages."""

    exit_status = 0
    stop: Stop  # for work that takes longer than a tick
    # The time of its ticks. A node with bases may follow a simulator instead.
    now: Callable[[], float] = time.monotonic

    def tick(self, now: float, stopping: bool) -> float | None:
        """Do what is due. Return when the next tick is, or None when done."""
        raise NotImplementedError

    def serve(self, kind: Any, handle: Callable[[Any], tuple[bool, str]], *names: str) -> None:
        """Offer a Trigger or a SetBool. `handle` returns a request's success, and a message."""

        def respond(request: Any, response: Any) -> Any:
            response.success, response.message = handle(request)
            return response

        for name in names:
            self.create_service(kind, name, respond)

    def finish(self, status: Status) -> None:
        """Pass on the reason for a failed run, and end with a failing status."""
        if status.phase == FAILED:
            exit_reason.leave(self.get_name(), status.reason)
            self.exit_status = 1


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
        status = _loop(nodes, executor, stop)
        exit_within(_TEARDOWN, status)
        executor.shutdown()
        return status
    finally:
        for node in nodes:
            node.destroy_node()
        rclpy.try_shutdown()


def _loop(nodes: Sequence[Node], executor: Any, stop: Stop) -> int:
    first, sweep = nodes[0], LatchedSweep(nodes)
    if not isinstance(first, ActiveNode):
        while not stop.requested:
            executor.spin_once(timeout_sec=_LONGEST_WAIT)
            sweep.tick()
        return 0
    first.stop = stop
    while (wake := first.tick(first.now(), stop.requested)) is not None:
        executor.spin_once(timeout_sec=min(max(wake - first.now(), 0.0), _LONGEST_WAIT))
        sweep.tick()
    return first.exit_status
