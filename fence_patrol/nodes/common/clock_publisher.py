"""Publish `/clock`, but never beside another node: RViz clears itself whenever time jumps back."""

import math

from builtin_interfaces.msg import Time
from rclpy.node import Node
from rclpy.publisher import Publisher
from rosgraph_msgs.msg import Clock

from fence_patrol.bringup.environment import reserve

_PERIOD = 0.03  # A fast /clock costs every node that listens to it dearly.
_LISTENING = 1.0  # seconds for discovery to show another publisher


class ClockPublisher:
    """It listens first, and gives way for good to any other publisher."""

    def __init__(self, node: Node, now: float, period: float = _PERIOD) -> None:
        self._node, self._period = node, period
        self._topic = node.resolve_topic_name('/clock')
        # Worlds that start together on one machine cannot see each other in time.
        self._lock = reserve(f'topic {self._topic}')
        self._publisher: Publisher | None = None
        self._listen_until = now + _LISTENING
        self._next = -math.inf

    @property
    def gave_way(self) -> bool:
        """Whether the topic is another node's."""
        return self._next == math.inf

    def publish(self, time: Time, now: float) -> None:
        """Publish this time, if one is due and the topic is ours."""
        if now < self._next:
            return
        self._next = now + self._period
        if not self._lock or self._node.count_publishers(self._topic) > bool(self._publisher):
            self._give_way()
        elif now >= self._listen_until:
            self._publisher = self._publisher or self._node.create_publisher(Clock, '/clock', 1)
            self._publisher.publish(Clock(clock=time))

    def _give_way(self) -> None:
        self._node.get_logger().info(f'another node publishes {self._topic}, so this one does not')
        if self._publisher:
            self._node.destroy_publisher(self._publisher)
        self._lock, self._next = None, math.inf
