"""Write a rosbag2 folder that can be read however its writer ends."""

import contextlib
import errno
import shutil
from collections import Counter
from typing import Any, NamedTuple

import yaml
from mcap.writer import Writer

from fence_patrol.files.recording import label
from fence_patrol.files.recording.label import Label
from fence_patrol.files.recording.place import check_folder, clear_folder
from fence_patrol.files.recording.types import typestore

# An MCAP writer keeps an index of its chunks. So after this many flushes, it begins a new file.
_FLUSHES_A_FILE = 7200
_SPARE_BYTES = 32 * 2**20  # of a disk are left for the run's other files
_DUMPER = getattr(yaml, 'CSafeDumper', yaml.SafeDumper)


class Topic(NamedTuple):
    """A topic's full name, its type as in 'std_msgs/msg/String', and how it was published."""

    name: str
    type: str
    latched: bool = False


class BagWriter:
    """All up to the last `flush` is safe. Every method raises OSError if the disk is full."""

    def __init__(self, path: str, run: Label) -> None:
        self.folder = check_folder(path)
        self._record = run.to_record()
        self._counts: Counter[Topic] = Counter()
        self._files: list[dict[str, Any]] = []
        self._made = not self.folder.exists()
        self.folder.mkdir(parents=True, exist_ok=True)
        self._open()

    def write(self, topic: Topic, nanos: int, data: bytes) -> None:
        """Add a serialised message that came at this time."""
        if topic not in self._channels:
            definition = typestore().generate_msgdef(topic.type, ros_version=2)[0].encode()
            schema = self._writer.register_schema(topic.type, 'ros2msg', definition)
            offer = {'offered_qos_profiles': _qos_profile(topic)}
            self._channels[topic] = self._writer.register_channel(topic.name, 'cdr', schema, offer)
        self._writer.add_message(self._channels[topic], nanos, data, nanos)
        self._counts[topic] += 1
        file = self._files[-1]
        file.update(first=file['first'] or nanos, last=nanos, count=file['count'] + 1)

    def flush(self) -> None:
        """Hand all that was written to the system."""
        self._writer.flush()
        self._describe()
        disk = shutil.disk_usage(self.folder)
        if disk.free < min(_SPARE_BYTES, disk.total / 8):
            raise OSError(errno.ENOSPC, 'the disk is full')
        self._flushes += 1
        if self._flushes >= _FLUSHES_A_FILE:
            self.close()
            self._open()

    def close(self) -> None:
        """Finish the file with its index."""
        with self._file:
            self._writer.finish()
        self._describe()

    def abandon(self) -> None:
        """Finish as well as the disk allows."""
        with contextlib.suppress(OSError, ValueError):
            self.close()

    def discard(self) -> None:
        """Leave the folder as it was found."""
        self.abandon()
        clear_folder(self.folder, remove=self._made)

    def _open(self) -> None:
        path = self.folder / f'{self.folder.name}_{len(self._files)}.mcap'
        self._file = path.open('xb')
        self._writer: Any = Writer(self._file)
        self._flushes = 0
        self._channels: dict[Topic, int] = {}
        self._files.append({'path': path.name, 'first': 0, 'last': 0, 'count': 0})
        self._writer.start('ros2')
        self._writer.add_metadata(label.NAME, self._record)

    def _describe(self) -> None:
        """Write metadata.yaml in version 5, which every release from Humble on reads."""
        files = [file for file in self._files if file['count']] or self._files
        topics = [
            {
                'topic_metadata': {
                    'name': topic.name,
                    'type': topic.type,
                    'serialization_format': 'cdr',
                    'offered_qos_profiles': _qos_profile(topic),
                },
                'message_count': count,
            }
            for topic, count in self._counts.items()
        ]
        information = {
            'version': 5,
            'storage_identifier': 'mcap',
            **_span(files[0]['first'], files[-1]['last'], sum(self._counts.values())),
            'topics_with_message_count': topics,
            'compression_format': '',
            'compression_mode': '',
            'relative_file_paths': [file['path'] for file in files],
            'files': [
                {'path': f['path'], **_span(f['first'], f['last'], f['count'])} for f in files
            ],
        }
        draft = self.folder / '.metadata.yaml'
        document = {'rosbag2_bagfile_information': information}
        draft.write_text(yaml.dump(document, Dumper=_DUMPER, sort_keys=False), 'utf-8')
        draft.replace(self.folder / 'metadata.yaml')


def _span(first: int, last: int, count: int) -> dict[str, Any]:
    return {
        'starting_time': {'nanoseconds_since_epoch': first},
        'duration': {'nanoseconds': last - first},
        'message_count': count,
    }


def _qos_profile(topic: Topic) -> str:
    """A reliable publisher's offer, in rosbag2's numbers."""
    never = '{sec: 9223372036, nsec: 854775807}'
    return (
        f'- {{history: 1, depth: 10, reliability: 1, durability: {1 if topic.latched else 2}, '
        f'deadline: {never}, lifespan: {never}, liveliness: 1, '
        f'liveliness_lease_duration: {never}, avoid_ros_namespace_conventions: false}}'
    )
