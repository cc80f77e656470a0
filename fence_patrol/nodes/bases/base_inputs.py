"""Subscriptions to what a base senses, in whichever types its drivers publish."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from rclpy.node import Node

from fence_patrol.hardware.sensing.samples import Sample, Scan
from fence_patrol.model.robot import Hardware
from fence_patrol.nodes.common.adaptive import AdaptiveSubscription
from fence_patrol.nodes.messages import hardware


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
        topics = {key: base.topics[key] for key in keys if key in base.topics}
        kinds, pose = hardware.usual_types(base), topics.pop('pose', None)
        self._subscriptions = [
            node.create_subscription(
                kinds[key], topic, partial(self._on_message, key), hardware.STREAM
            )
            for key, topic in topics.items()
        ]
        self._pose = None
        if pose:
            on_pose = partial(self._on_message, 'pose')
            self._pose = AdaptiveSubscription(
                node, pose, kinds['pose'], hardware.POSE_TYPES, lambda _: on_pose
            )

    def check(self) -> list[str]:
        """Name the topics that have the wrong type. A pose is taken as its publisher offers it."""
        if not self._node.get_clock().now().nanoseconds:  # A latched pose would come too early.
            return []
        problems = self._pose.check() if self._pose else []
        for each in self._subscriptions:
            found = self._node.get_publishers_info_by_topic(each.topic_name)
            problems += hardware.wrong_type(each.topic_name, each.msg_type, found)
        return problems

    def _on_message(self, key: str, message: Any) -> None:
        now = self._node.get_clock().now().nanoseconds / 1e9  # 0 until a simulator's clock comes
        if now and (reading := hardware.read_sensor(message, now)) is not None:
            self._see(key, reading)
