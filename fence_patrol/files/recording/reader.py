"""Read our recordings, also those that were cut off, and the bags of `ros2 bag record`."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mcap import records
from mcap.stream_reader import StreamReader
from rosbags.rosbag2 import Reader

from fence_patrol.errors import InputError
from fence_patrol.files.recording import label
from fence_patrol.files.recording.label import Label
from fence_patrol.files.recording.types import typestore

WANTED = {
    'fence/state': 'sensor_msgs/msg/JointState',
    'fence/status': 'std_msgs/msg/String',
    'testbed/truth': 'std_msgs/msg/String',
}
_OURS = re.compile(f'(.*?)/?({"|".join(WANTED)})')


class Bag:
    """Reading fills in `topics`, and in `broken` the files that end before their index."""

    def __init__(self, path: str) -> None:
        self.path = Path(os.path.expanduser(path))
        self.topics: set[str] = set()
        self.broken: list[str] = []
        self.done = 0.0
        if not self.path.exists():
            raise InputError(f'cannot read {path}: there is no such folder')
        found = self.path.glob('*.mcap') if self.path.is_dir() else [self.path]
        self._files = sorted(
            (f for f in found if _is_mcap(f)), key=lambda f: (len(f.name), f.name)
        )
        self._described = self.path / 'metadata.yaml'
        if not (self._files or self._described.is_file()):
            raise InputError(
                f'{path} is not a recording: it has no metadata.yaml and no MCAP file'
            )

    def label(self) -> Label | None:
        """The fleet and the mode, if the recording is one of ours."""
        for record in self._records(self._files[0]) if self._files else ():
            if isinstance(record, records.Metadata) and record.name == label.NAME:
                return Label.from_record(record.metadata, self.path)
            if isinstance(record, records.Message):
                break
        return None

    def messages(self) -> Iterator[tuple[str, str, Any]]:
        """The namespace, the topic within it and the message, for each that a replay needs."""
        self.broken, known = [], dict[str, Any]()
        for topic, kind, data in self._from_mcap() if self._plain_mcap() else self._from_any():
            if topic not in known:
                self.topics.add(topic)
                ours = _OURS.fullmatch(topic)
                known[topic] = ours.groups() if ours and WANTED[ours[2]] == kind else None
            if known[topic]:
                try:
                    message = typestore().deserialize_cdr(data, kind)
                except Exception:  # The library has no one error for bad bytes.
                    raise InputError(
                        f'{self.path} is damaged: a message on {topic} is unreadable'
                    ) from None
                yield *known[topic], message

    def _plain_mcap(self) -> bool:
        text = self._described.read_text(errors='replace') if self._described.is_file() else ''
        return bool(self._files) and not re.search(r'compression_mode: *\W?message', text, re.I)

    def _from_mcap(self) -> Iterator[tuple[str, str, bytes]]:
        for file in self._files:
            types: dict[int, str] = {}
            channels: dict[int, tuple[str, str]] = {}
            for record in self._records(file):
                if isinstance(record, records.Message):
                    if record.channel_id in channels:
                        yield *channels[record.channel_id], record.data
                elif isinstance(record, records.Schema):
                    types[record.id] = record.name
                elif isinstance(record, records.Channel):
                    channels[record.id] = record.topic, types.get(record.schema_id, '')

    def _records(self, file: Path) -> Iterator[Any]:
        sizes = [each.stat().st_size for each in self._files]
        before = sum(sizes[: self._files.index(file)])
        with file.open('rb') as stream:
            try:
                for count, record in enumerate(StreamReader(stream, validate_crcs=True).records):
                    if not count % 1000:
                        self.done = (before + stream.tell()) / sum(sizes)
                    yield record
            except Exception:  # Whatever a cut or a flipped bit makes of the rest.
                self.broken.append(file.name)

    def _from_any(self) -> Iterator[tuple[str, str, bytes]]:
        try:
            with Reader(self.path) as reader:
                for count, (connection, _, data) in enumerate(reader.messages(), 1):
                    self.done = count / max(reader.message_count, count)
                    yield connection.topic, connection.msgtype, data
        except Exception as error:  # The library passes on those of SQLite and YAML too.
            raise InputError(f'{self.path} is not a bag that can be read: {error}') from None


def _is_mcap(file: Path) -> bool:
    with file.open('rb') as stream:
        return stream.read(5) == b'\x89MCAP'
