"""Record what the monitor hears and says, and what the bases sense and are told."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from rclpy.node import Node
from rclpy.serialization import serialize_message

from fence_patrol.errors import InputError
from fence_patrol.files.recording.label import Label
from fence_patrol.files.recording.types import typestore
from fence_patrol.files.recording.writer import BagWriter, Topic
from fence_patrol.nodes.messages import basics, hardware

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
        self._unseen = [
            node.resolve_topic_name(topic)
            for robot in run.fleet.robots
            for topic in (robot.hardware.topics.values() if robot.hardware else ())
        ]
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
            self._unseen = [topic for topic in self._unseen if not self._subscribe(topic)]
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

    def _subscribe(self, name: str) -> bool:
        for offer in self._node.get_publishers_info_by_topic(name):
            if kind := hardware.BASE_TYPES.get(hardware.type_name(offer)):
                latched = hardware.is_latched(offer)
                write = partial(self._write, Topic(name, offer.topic_type, latched))
                quality = basics.LATCHED if latched else hardware.STREAM
                self._node.create_subscription(kind, name, write, quality, raw=True)
                return True
        return False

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
