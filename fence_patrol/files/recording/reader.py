"""Read our recordings and the bags of `ros2 bag record`, also those that were cut off."""

import heapq
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from mcap import records

from fence_patrol.errors import InputError
from fence_patrol.files.recording import label, storage
from fence_patrol.files.recording.compression import decompressed, decompressed_message
from fence_patrol.files.recording.label import Label
from fence_patrol.files.recording.order import in_order
from fence_patrol.files.recording.parts import layout_of
from fence_patrol.files.recording.storage import DamageError, StoredMessage
from fence_patrol.files.recording.types import typestore
from fence_patrol.model import checks

WANTED = {
    'fence/state': 'sensor_msgs/msg/JointState',
    'fence/status': 'std_msgs/msg/String',
    'testbed/truth': 'std_msgs/msg/String',
}
_OURS = re.compile(f'(.*?)/?({"|".join(WANTED)})')
_SURPLUS = 16  # bytes that may follow a message
_SHUFFLED = 1000  # messages by which rosbag2's compression threads may overtake each other

_Wanted = tuple[str, str, StoredMessage]  # with its namespace, and its topic within that


class Bag:
    """Reading fills in `topics`, and in `broken` the files that cannot be read to their end."""

    def __init__(self, path: str) -> None:
        self.path = Path(os.path.expanduser(path))
        self.topics: set[str] = set()
        self.broken: list[str] = []
        self.done = 0.0
        self._count = 0
        with self._readable():
            if not self.path.exists():
                raise InputError(f'cannot read {path}: there is no such folder')
            plain = self.path.is_file() and self.path.suffix != '.zstd'
            if plain and not storage.is_stored(self.path):
                raise InputError(f'{path} is not a recording: it is no MCAP or SQLite file')
            self._layout = layout = layout_of(self.path)
            # The numbers that we gave are right even if the clock was set back meanwhile.
            if len(layout.parts) > 1 and not (layout.numbered and self._record):
                self._layout = layout._replace(parts=in_order(layout.parts))

    @property
    def cut_off(self) -> bool:
        """Whether its last file is broken."""
        return self._layout.parts[-1].name in self.broken

    @property
    def whole(self) -> bool:
        """After reading: whether no file of it is missing or broken."""
        return self._layout.whole and not self.broken

    def flaws(self) -> list[str]:
        """After reading: a sentence for each loss, other than that of its end."""
        last, counted = self._layout.parts[-1].name, self._layout.messages
        notes = self._layout.notes + [
            f'{name} is damaged, and was read only up to the damage.'
            for name in self.broken
            if name != last
        ]
        if self._count < counted and not notes:
            notes.append(
                f'Only {self._count:,} of the {checks.counted(counted, "message")} that '
                'metadata.yaml counts could be read.'
            )
        return notes

    def label(self) -> Label | None:
        """The fleet and the mode, if the recording is one of ours."""
        return None if self._record is None else Label.from_record(self._record, self.path)

    def messages(self) -> Iterator[tuple[str, str, Any]]:
        """The namespace, the topic within it and the message, for each that a replay needs."""
        wanted = self._wanted()
        for space, topic, row in _by_time(wanted) if self._record is None else wanted:
            yield space, topic, self.decode(row)

    def rows(self) -> Iterator[StoredMessage]:
        """Every message, as it is stored."""

        def progress(share: float) -> None:
            self.done = (index + share) / len(self._layout.parts)

        self.broken, self._count = [], 0
        for index, part in enumerate(self._layout.parts):  # noqa: B007
            with self._readable(), decompressed(part) as (file, whole):
                try:
                    for row in storage.messages_in(file, progress):
                        self._count += 1
                        yield row
                except DamageError:
                    whole = False
            self.broken += [part.name] * (not whole)

    def decode(self, row: StoredMessage) -> Any:
        """ROS leaves unused bytes after a message with empty arrays, which rosbags refuses."""
        for surplus in range(0, _SURPLUS + 1, 4):
            with suppress(Exception):  # The libraries have no one error for bad bytes.
                data = decompressed_message(row.data)
                return typestore().deserialize_cdr(data[: len(data) - surplus], row.type)
        raise InputError(f'{self.path} is damaged: a message on {row.topic} is unreadable')

    @cached_property
    def _record(self) -> dict[str, str] | None:
        """Each of our files has it before its first message."""
        for part in (each for each in self._layout.parts if not each.name.endswith('.db3')):
            with self._readable(), decompressed(part) as (file, _), suppress(DamageError):
                for record in storage.mcap_records(file):
                    if isinstance(record, records.Metadata) and record.name == label.NAME:
                        return record.metadata
                    if isinstance(record, records.Message):
                        return None
        return None

    def _wanted(self) -> Iterator[_Wanted]:
        known = dict[str, re.Match[str] | None]()
        for row in self.rows():
            if row.topic not in known:
                self.topics.add(row.topic)
                known[row.topic] = _OURS.fullmatch(row.topic)
            if (ours := known[row.topic]) and WANTED[ours[2]] == row.type:
                yield ours[1], ours[2], row

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            file = error.filename or self.path
            raise InputError(f'cannot read {file}: {error.strerror}') from None


def _by_time(found: Iterable[_Wanted]) -> Iterator[_Wanted]:
    """In the order of recording, for messages that are nearly so."""
    waiting: list[tuple[int, int, _Wanted]] = []
    for number, each in enumerate(found):
        heapq.heappush(waiting, (each[2].nanos, number, each))
        if len(waiting) > _SHUFFLED:
            yield heapq.heappop(waiting)[2]
    yield from (each for _, _, each in sorted(waiting))
