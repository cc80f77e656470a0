"""Subscribe to a topic whose type and durability only its publisher can tell."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Any

from rclpy.node import Node

from fence_patrol.nodes.messages import basics, hardware


class AdaptiveSubscription:
    """Takes a topic as it is offered, if that is in one of these `kinds`. Call `check` often.

    A Discovery Server tells a node only of topics on which it has an endpoint. So until a
    publisher shows, a scout of the `likely` type subscribes and ignores what it hears.
    `receiver` makes the callback, from the publisher that was found.
    """

    def __init__(
        self,
        node: Node,
        topic: str,
        likely: Any,
        kinds: Mapping[str, Any],
        receiver: Callable[[Any], Callable[[Any], None]],
        raw: bool = False,
    ) -> None:
        self._node, self._topic = node, node.resolve_topic_name(topic)
        self._likely, self._kinds, self._receiver, self._raw = likely, kinds, receiver, raw
        self._scout: Any = None
        self._offer: Any = None
        self._subscription: Any = None
        with contextlib.suppress(RuntimeError):  # The node is on this topic already.
            self._scout = node.create_subscription(
                likely, self._topic, lambda _: None, hardware.STREAM, raw=True
            )

    @property
    def subscribed(self) -> bool:
        """Whether it has found its publisher, and listens."""
        return self._subscription is not None

    def check(self) -> list[str]:
        """Subscribe if that is possible now, and say so if the topic has the wrong type."""
        if self._subscription:
            found = self._node.get_publishers_info_by_topic(self._topic)
            return hardware.wrong_type(self._topic, self._subscription.msg_type, found)
        if not self._offer:
            found = self._node.get_publishers_info_by_topic(self._topic)
            offers = [each for each in found if hardware.type_name(each) in self._kinds]
            if not offers:
                return hardware.wrong_type(self._topic, self._likely, found)
            self._offer = offers[0]
        kind = self._kinds[hardware.type_name(self._offer)]
        if self._scout:
            self._node.destroy_subscription(self._scout)
            self._scout = None
            if kind is not self._likely:
                return []  # A process has one type for a topic, until its executor lets go.
        quality = basics.LATCHED if hardware.is_latched(self._offer) else hardware.STREAM
        with contextlib.suppress(RuntimeError):  # It has not let go yet.
            self._subscription = self._node.create_subscription(
                kind, self._topic, self._receiver(self._offer), quality, raw=self._raw
            )
        return []
