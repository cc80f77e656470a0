"""Subscriptions to what bases sense, in whichever types their drivers publish."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from fence_patrol.hardware.sensing.samples import Sensed
from fence_patrol.model.hardware import Hardware
from fence_patrol.nodes.common.adaptive import AdaptiveTopic, AdaptiveTopics
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.messages import hardware

_See = Callable[[str, Sensed, float], None]


class BaseInputs:
    """A node has one, for all bases that it listens to. Call `check` a few times a second."""

    def __init__(self, node: ActiveNode) -> None:
        self._node = node
        self._subscriptions: list[Any] = []
        self._adaptive = AdaptiveTopics()

    def listen(self, base: Hardware, keys: Iterable[str], see: _See) -> None:
        """Pass on each key, reading and time. A pose or a charge is taken as it is offered."""
        node, kinds = self._node, hardware.usual_types(base)
        offers = {'pose': hardware.POSE_TYPES, 'battery': {'BatteryState': kinds['battery']}}
        topics = {key: base.topics[key] for key in keys if key in base.topics}
        self._subscriptions += [
            node.create_subscription(kinds[key], topic, self._callback(see, key), hardware.STREAM)
            for key, topic in topics.items()
            if key not in offers
        ]
        self._adaptive.topics += [
            AdaptiveTopic(node, topic, kinds[key], offers[key], partial(self._callback, see, key))
            for key, topic in topics.items()
            if key in offers
        ]

    def check(self) -> list[str]:
        """Name the topics that have the wrong type."""
        if not self._node.get_clock().now().nanoseconds:  # A latched pose would come too early.
            return []
        self._adaptive.advance(time.monotonic())
        problems = [problem for each in self._adaptive.topics for problem in each.problems()]
        for each in self._subscriptions:
            found = self._node.get_publishers_info_by_topic(each.topic_name)
            problems += hardware.wrong_type(each.topic_name, each.msg_type, found)
        return problems

    def _callback(self, see: _See, key: str, _offer: Any = None) -> Callable[[Any], None]:
        return partial(self._on_message, see, key)

    def _on_message(self, see: _See, key: str, message: Any) -> None:
        now = self._node.get_clock().now().nanoseconds / 1e9  # 0 until a simulator's clock comes
        if now and (reading := hardware.read_sensor(message, now)) is not None:
            see(key, reading, self._node.now())
