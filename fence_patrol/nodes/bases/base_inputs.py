"""Subscriptions to what a base senses, in whichever types its drivers publish."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from rclpy.node import Node

from fence_patrol.hardware.sensing.samples import Sensed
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
        see: Callable[[str, Sensed], None],
    ) -> None:
        self._node, self._see = node, see
        topics = {key: base.topics[key] for key in keys if key in base.topics}
        kinds = hardware.usual_types(base)
        offers = {'pose': hardware.POSE_TYPES, 'battery': {'BatteryState': kinds['battery']}}
        self._subscriptions = [
            node.create_subscription(
                kinds[key], topic, partial(self._on_message, key), hardware.STREAM
            )
            for key, topic in topics.items()
            if key not in offers
        ]
        self._adaptive = [
            AdaptiveSubscription(node, topic, kinds[key], offers[key], partial(self._taker, key))
            for key, topic in topics.items()
            if key in offers
        ]

    def check(self) -> list[str]:
        """Name the topics that have the wrong type. A pose or a charge is taken as offered."""
        if not self._node.get_clock().now().nanoseconds:  # A latched pose would come too early.
            return []
        problems = [problem for each in self._adaptive for problem in each.check()]
        for each in self._subscriptions:
            found = self._node.get_publishers_info_by_topic(each.topic_name)
            problems += hardware.wrong_type(each.topic_name, each.msg_type, found)
        return problems

    def _taker(self, key: str, _: Any) -> Callable[[Any], None]:
        return partial(self._on_message, key)

    def _on_message(self, key: str, message: Any) -> None:
        now = self._node.get_clock().now().nanoseconds / 1e9  # 0 until a simulator's clock comes
        if now and (reading := hardware.read_sensor(message, now)) is not None:
            self._see(key, reading)
