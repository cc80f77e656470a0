"""The subscription to one guard's places."""

import contextlib
import os
from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import NavSatFix

from fence_patrol.model.checks import listed
from fence_patrol.nodes.messages.hardware import POSE_TYPES, type_name
from fence_patrol.tracks.formats.topics import Topic

_KINDS = {'NavSatFix': NavSatFix, **POSE_TYPES}
_DEPTH = 2000  # messages that may wait while the node judges


class GuardTopic:
    """Listens in the publishers' type, and reliably if they all offer that, as a recorder does.

    A Discovery Server tells a node only of topics on which it has an endpoint. So with one, it
    subscribes at once, and stays best effort.
    """

    def __init__(self, node: Node, topic: Topic, receive: Callable[[Any], None]) -> None:
        self._node, self._topic, self._receive = node, topic, receive
        self._offers: list[Any] = []
        self._subscription: Any = None
        self._brokered = bool(os.environ.get('ROS_DISCOVERY_SERVER'))
        if self._brokered:
            self._subscribe(NavSatFix, False)

    @property
    def blocked(self) -> bool:
        """Whether the subscription does not suit the publishers, and has to go."""
        if not (self._subscription and (wanted := self._wanted())):
            return False
        reliable = _is_reliable(self._subscription)
        return wanted[0] is not self._subscription.msg_type or (reliable and not wanted[1])

    def drop_placeholder(self) -> None:
        """Make way for one that suits them."""
        self._node.destroy_subscription(self._subscription)
        self._subscription = None

    def advance(self) -> bool:
        """Look for publishers and listen to them. Return whether it has just subscribed."""
        self._offers = self._node.get_publishers_info_by_topic(self._topic.name)
        if self._subscription or not (wanted := self._wanted()):
            return False
        self._subscribe(*wanted)
        return self._subscription is not None

    def problems(self) -> list[str]:
        """Say so if nobody publishes places."""
        if self._wanted():
            return []
        if not self._offers:
            return [f'nobody publishes {self._topic.name}']
        kinds = listed([*self._kinds()]).replace(' and ', ' or ')
        return [f'{self._topic.name} is a {type_name(self._offers[0])}, and not a {kinds}']

    def _kinds(self) -> dict[str, Any]:
        """A topic keeps the type in which it was first heard."""
        first = self._topic.kind.rpartition('/')[2]
        return {first: _KINDS[first]} if first else _KINDS

    def _wanted(self) -> tuple[Any, bool] | None:
        kinds = self._kinds()
        if not (offers := [each for each in self._offers if type_name(each) in kinds]):
            return None
        return kinds[type_name(offers[0])], not self._brokered and all(map(_is_reliable, offers))

    def _subscribe(self, kind: Any, reliable: bool) -> None:
        def receive(message: Any) -> None:
            self._topic.kind = name
            self._receive(message)

        name = f'{kind.__module__.partition(".")[0]}/msg/{kind.__name__}'
        policy = ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT
        quality = QoSProfile(depth=_DEPTH, reliability=policy)
        with contextlib.suppress(RuntimeError):  # The executor may still hold the last one.
            self._subscription = self._node.create_subscription(
                kind, self._topic.name, receive, quality
            )


def _is_reliable(endpoint: Any) -> bool:
    return bool(endpoint.qos_profile.reliability == ReliabilityPolicy.RELIABLE)
