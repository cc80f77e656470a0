"""Bags of ROS 1 and ROS 2. They need the extra `record`, and no ROS."""

from collections.abc import Iterator
from typing import Any

from rosbags import rosbag1
from rosbags.typesys import Stores, get_typestore

from fence_patrol.files.recording.parts import files_of_bag
from fence_patrol.files.recording.reader import Bag
from fence_patrol.tracks.formats import recording
from fence_patrol.tracks.formats.source import LogError, Part, Source
from fence_patrol.tracks.formats.topics import TYPES, Topic, choose

_ROWS_A_REPORT = 1000


def read_ros2(source: Source) -> list[Part]:
    """A folder, or one of its files. Our own recordings give their robots along the fence."""
    bag = Bag(str(source.path))
    run = None if source.options.topics else bag.label()
    parts = recording.read(bag, run, source) if run else choose(_topics(bag, source), source)
    if source.path.is_dir() or files_of_bag(source.path.parent):
        for flaw in bag.flaws():
            source.warn(flaw)
    if bag.cut_off:
        source.warn('it is cut off or damaged, and was read only up to there')
    return parts


def read_ros1(source: Source) -> list[Part]:
    """A .bag file."""
    reader = rosbag1.Reader(source.path)
    try:
        reader.open()
    except Exception as error:  # The library has no one error for bad bytes.
        advice = 'if its recording was cut off, run "rosbag reindex" on it'
        raise LogError(f'this bag cannot be read ({str(error).rstrip(".")}); {advice}') from None
    found = (each for each in reader.connections if each.msgtype in TYPES)
    topics = {(c.topic, c.msgtype): Topic(c.topic, c.msgtype) for c in found}
    wanted = {key for key, topic in topics.items() if topic.wanted(source)}
    for count, (key, nanos, message) in enumerate(_ros1_messages(reader, wanted, source)):
        topics[key].add(nanos, message)
        if not count % _ROWS_A_REPORT:
            source.advance((nanos - reader.start_time) / max(reader.duration, 1), 0)
    return choose(list(topics.values()), source)


def _topics(bag: Bag, source: Source) -> list[Topic]:
    topics, wanted = dict[tuple[str, str], Topic](), dict[tuple[str, str], bool]()
    for count, row in enumerate(bag.rows()):
        if row.type in TYPES:
            if (key := (row.topic, row.type)) not in topics:
                topics[key] = Topic(*key)
                wanted[key] = topics[key].wanted(source)
            if wanted[key]:
                topics[key].add(row.nanos, bag.decode(row))
        if not count % _ROWS_A_REPORT:
            source.advance(bag.done, 0)
    if bag.broken and not topics:
        raise LogError('it is damaged, or was cut off before its first place')
    return list(topics.values())


def _ros1_messages(
    reader: Any, wanted: set[tuple[str, str]], source: Source
) -> Iterator[tuple[tuple[str, str], int, Any]]:
    store = get_typestore(Stores.ROS1_NOETIC)
    connections = [c for c in reader.connections if (c.topic, c.msgtype) in wanted]
    try:
        for each, nanos, data in reader.messages(connections) if connections else ():
            yield (each.topic, each.msgtype), nanos, store.deserialize_ros1(data, each.msgtype)
    except Exception:
        source.warn('it is damaged, and was read only up to the damage')
    finally:
        reader.close()
