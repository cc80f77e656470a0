"""Subscribe to topics whose type and durability only their publishers can tell."""

import contextlib
import math
from collections.abc import Callable, Mapping
from typing import Any, Protocol

from rclpy.node import Node

from fence_patrol.nodes.messages import basics, hardware

_DELIVERY = 1.0  # seconds for a Discovery Server to tell publishers of a node's subscriptions


class Adaptive(Protocol):
    """What `AdaptiveTopics` asks of each. `AdaptiveTopic` says what that means."""

    @property
    def blocked(self) -> bool: ...
    def drop_placeholder(self) -> None: ...
    def advance(self) -> bool: ...
    def problems(self) -> list[str]: ...


class AdaptiveTopic:
    """Takes a topic as it is offered, if that is in one of these `kinds`.

    A Discovery Server tells a node only of topics on which it has an endpoint. So a placeholder of
    the `likely` type subscribes at once. It is listened to only if it suits the publisher that
    appears. `receiver` makes the callback, from that publisher.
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
        self._kind, self._kinds, self._receiver, self._raw = likely, kinds, receiver, raw
        self._offer: Any = None
        self._subscription: Any = None
        self._placeholder = self._subscribe(lambda _: None, hardware.STREAM)

    @property
    def blocked(self) -> bool:
        """Whether the placeholder has to go first, as a process has one type for a topic."""
        return bool(self._placeholder) and self._placeholder.msg_type is not self._kind

    def drop_placeholder(self) -> None:
        """Make way for the publisher's type."""
        self._node.destroy_subscription(self._placeholder)
        self._placeholder = None

    def advance(self) -> bool:
        """Look for a publisher and listen to it. Return whether that came any further."""
        just_found = not self._offer and self._find_offer()
        if self._subscription or self.blocked or not self._offer:
            return just_found
        callback, latched = self._receiver(self._offer), hardware.is_latched(self._offer)
        if self._placeholder and not latched:
            self._placeholder.callback, self._subscription = callback, self._placeholder
        else:
            quality = basics.LATCHED if latched else hardware.STREAM
            self._subscription = self._subscribe(callback, quality)
        return self._subscription is not None

    def problems(self) -> list[str]:
        """Say so if the topic has the wrong type."""
        found = self._node.get_publishers_info_by_topic(self._topic)
        if not self._offer and any(hardware.type_name(each) in self._kinds for each in found):
            return []
        return hardware.wrong_type(self._topic, self._kind, found)

    def _find_offer(self) -> bool:
        for each in self._node.get_publishers_info_by_topic(self._topic):
            if kind := self._kinds.get(hardware.type_name(each)):
                self._offer, self._kind = each, kind
                return True
        return False

    def _subscribe(self, callback: Callable[[Any], None], quality: Any) -> Any:
        # The node may have the topic in another type, or its executor may hold the placeholder.
        with contextlib.suppress(RuntimeError):
            return self._node.create_subscription(
                self._kind, self._topic, callback, quality, raw=self._raw
            )
        return None


class AdaptiveTopics:
    """All such topics of one node. Call `advance` a few times a second.

    When a node removes a subscription, the Discovery Server of Fast DDS forgets every other
    subscription of that node which it has yet to announce, and those then hear nothing for good.
    So a placeholder goes only if it must, and only after a while in which no topic advanced.
    """

    def __init__(self) -> None:
        self.topics: list[Adaptive] = []
        self._settled_at = -math.inf

    def advance(self, now: float) -> None:
        """Subscribe where that is possible by `now`, which is in real seconds."""
        blocked = [topic for topic in self.topics if topic.blocked]
        if blocked and now >= self._settled_at:
            for topic in blocked:
                topic.drop_placeholder()
            return  # rclpy removes them a little later, so this is no time to subscribe.
        for topic in self.topics:
            if topic.advance():
                self._settled_at = now + _DELIVERY
