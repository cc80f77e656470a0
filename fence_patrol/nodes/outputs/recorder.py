"""Record what the monitor hears and says, and what the bases sense and are told."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from rclpy.node import Node
from rclpy.serialization import serialize_message

from fence_patrol.errors import InputError
from fence_patrol.files.recording.label import Label
from fence_patrol.files.recording.types import typestore
from fence_patrol.files.recording.writer import BagWriter, Topic
from fence_patrol.nodes.common.adaptive import AdaptiveTopic, AdaptiveTopics
from fence_patrol.nodes.messages import hardware

_FLUSH_PERIOD = 0.5


class Recorder:
    """It is part of the monitor, so it has every state that the monitor has measured.

    If the disk fails, the recording ends with a `note`, and the run goes on. If the robots never
    set off, nothing is kept, so that the next try can use the same folder.
    """

    def __init__(self, node: Node, path: str, run: Label) -> None:
        self.note = ''
        self._node = node
        self._writer: BagWriter | None = None
        self._unused: BagWriter | None = None
        self._topics: dict[str, Topic] = {}
        self._flush_at = -math.inf
        kinds = {
            node.resolve_topic_name(topic): hardware.usual_types(robot.hardware)[key]
            for robot in run.fleet.robots
            if robot.hardware
            for key, topic in robot.hardware.topics.items()
        }
        self._bases = AdaptiveTopics()
        for name, kind in kinds.items():
            receiver = partial(self._receiver, name)
            adaptive = AdaptiveTopic(node, name, kind, hardware.BASE_TYPES, receiver, raw=True)
            self._bases.topics.append(adaptive)
        typestore()  # It is slow to load, and must not be in the run's way.
        with self._or_give_up():
            self._writer = self._unused = BagWriter(path, run)

    def add(self, topic: str, message: Any, latched: bool = False) -> None:
        """Record a message of this topic."""
        if topic not in self._topics:
            kind = f'{type(message).__module__.partition(".")[0]}/msg/{type(message).__name__}'
            self._topics[topic] = Topic(self._node.resolve_topic_name(topic), kind, latched)
        if self._writer:
            self._write(self._topics[topic], serialize_message(message))

    def keep(self) -> None:
        """Note that the robots have set off."""
        self._unused = None

    def tick(self, now: float) -> None:
        """Now and then make the recording safe, and look for the bases' topics."""
        if self._writer and now >= self._flush_at:
            self._flush_at = now + _FLUSH_PERIOD
            self._bases.advance(now)
            with self._or_give_up():
                self._writer.flush()

    def close(self) -> None:
        """Finish the recording."""
        if self._unused:
            self._unused.discard()
            self._node.get_logger().info('the robots never set off, so no recording is kept')
        elif self._writer:
            with self._or_give_up():
                self._writer.close()
                self._node.get_logger().info(f'recorded in {self._writer.folder}')
        self._writer = self._unused = None

    def _receiver(self, name: str, source: Any) -> Callable[[bytes], None]:
        return partial(self._write, Topic(name, source.topic_type, hardware.is_latched(source)))

    def _write(self, topic: Topic, data: bytes) -> None:
        if self._writer:
            with self._or_give_up():
                self._writer.write(topic, time.time_ns(), data)

    @contextmanager
    def _or_give_up(self) -> Iterator[None]:
        try:
            yield
        except (OSError, InputError) as error:
            cause = getattr(error, 'strerror', None) or str(error)
            self.note = f'The recording ended early: {cause[:1].lower()}{cause[1:]}.'
            self._node.get_logger().error(f'{self.note} The patrol goes on.')
            if self._writer:
                self._writer.abandon()
            self._writer = None
