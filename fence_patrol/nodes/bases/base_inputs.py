"""Subscriptions to what a base senses, in whichever types its drivers publish."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Bool

from fence_patrol.hardware.sensing.samples import Sample, Scan
from fence_patrol.model.robot import Hardware
from fence_patrol.nodes.messages import basics, hardware

_TYPES = {'odom': Odometry, 'pose': PoseStamped, 'scan': LaserScan, 'bumper': Bool}


class BaseInputs:
    """Passes each reading on with its key. Call `check` now and then."""

    def __init__(
        self,
        node: Node,
        base: Hardware,
        keys: Iterable[str],
        see: Callable[[str, Sample | Scan | bool], None],
    ) -> None:
        self._node, self._see = node, see
        self._topics = {key: base.topics[key] for key in keys if key in base.topics}
        self._subscriptions: dict[str, Any] = {}
        for key in self._topics.keys() - {'pose'}:
            self._subscribe(key, _TYPES[key], hardware.STREAM)

    def check(self) -> list[str]:
        """Name the topics that have the wrong type. A pose is taken as its publisher offers it."""
        problems: list[str] = []
        if not self._node.get_clock().now().nanoseconds:  # A latched pose would come too early.
            return problems
        for key, name in self._topics.items():
            topic = self._node.resolve_topic_name(name)
            found = self._node.get_publishers_info_by_topic(topic)
            if key in self._subscriptions:
                problems += hardware.wrong_type(topic, self._subscriptions[key].msg_type, found)
            elif offers := [
                each for each in found if hardware.type_name(each) in hardware.POSE_TYPES
            ]:
                quality = basics.LATCHED if hardware.is_latched(offers[0]) else hardware.STREAM
                self._subscribe(key, hardware.POSE_TYPES[hardware.type_name(offers[0])], quality)
            else:
                problems += hardware.wrong_type(topic, _TYPES[key], found)
        return problems

    def _subscribe(self, key: str, kind: Any, quality: Any) -> None:
        callback = partial(self._on_message, key)
        self._subscriptions[key] = self._node.create_subscription(
            kind, self._topics[key], callback, quality
        )

    def _on_message(self, key: str, message: Any) -> None:
        now = self._node.get_clock().now().nanoseconds / 1e9  # 0 until a simulator's clock comes
        if now and (reading := hardware.read_sensor(message, now)) is not None:
            self._see(key, reading)
