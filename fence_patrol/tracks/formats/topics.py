"""Choose the topics of a bag that give the guards' places."""

import re
from array import array
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.checks import listed
from fence_patrol.tracks.formats.source import NotALogError, Part, Source, is_dated
from fence_patrol.tracks.formats.stamps import stamp_faults
from fence_patrol.tracks.track import Frame, Track, is_place

_FIX = 'sensor_msgs/msg/NavSatFix'
TYPES = (  # the best first
    _FIX,
    'geometry_msgs/msg/PoseWithCovarianceStamped',
    'geometry_msgs/msg/PoseStamped',
    'nav_msgs/msg/Odometry',
)
_ELSEWHERE = re.compile(r'goal|initialpose|setpoint|target|waypoint|(?<![a-z])(home|origin)\b')
# A part of a topic's name with such a word is a sensor or a node of a robot, and no robot.
_DEVICE = re.compile(
    r'gps|gnss|fix|navsat|rtk|ublox|novatel|septentrio|mavros|sensor|odom|pose|position|control'
    r'|locali[sz]ation|amcl|ekf|slam|platform|camera|imu|^ap$'
)

Row = tuple[float, float, float, float]  # the time of recording, the stamp, and the place


class Topic:
    """Gathers the places on one topic."""

    def __init__(self, name: str, kind: str) -> None:
        self.name, self.kind, self.frame_id = '/' + name.lstrip('/'), kind, ''
        self._values = array('d')

    @property
    def namespace(self) -> str:
        """The parts of its name before the last, up to the first that names a device."""
        parts = self.name.split('/')[1:-1]
        end = next((n for n, part in enumerate(parts) if _DEVICE.search(part.lower())), None)
        return '/'.join(parts[:end])

    def wanted(self, source: Source) -> bool:
        """Whether it may be chosen."""
        if topics := source.options.topics:
            return self.name in ('/' + name.lstrip('/') for name in topics)
        return not _ELSEWHERE.search(self.name.lower()[len(self.namespace) + 1 :])

    @property
    def frame(self) -> Frame:
        """What its places are."""
        return Frame.EARTH if self.kind == _FIX else Frame.MAP

    @property
    def rows(self) -> Floats:
        """Those that were taken in."""
        return np.reshape(self._values, (-1, 4))

    def row(self, nanos: int, message: Any) -> Row:
        """Read a message that was recorded at this time."""
        if self.kind == _FIX:
            place = message.latitude if message.status.status >= 0 else np.nan, message.longitude
        else:
            position = getattr(message.pose, 'pose', message.pose).position
            place = position.x, position.y
        stamp, self.frame_id = message.header.stamp, message.header.frame_id
        return nanos / 1e9, stamp.sec + stamp.nanosec / 1e9, *place

    def add(self, nanos: int, message: Any) -> None:
        """Take it in."""
        self._values.extend(self.row(nanos, message))

    def track(self, name: str, source: Source, by_stamps: bool) -> Track:
        """What was taken in, at the times of its stamps or else of its recording."""
        times, places = self.rows[:, int(by_stamps)].copy(), self.rows[:, 2:].copy()
        return source.track(name, times, places, self.frame, bool(is_dated(times).any()))


def choose(topics: list[Topic], source: Source) -> list[Part]:
    """Those that were asked for. Or else the best of each namespace, all on the Earth or none."""
    wanted = [topic for topic in topics if topic.wanted(source)]
    chosen = wanted if source.options.topics else _best(wanted)
    names = listed([topic.name for topic in topics])
    if not chosen:
        if topics:
            raise NotALogError(f'none of its topics is chosen; give --topics some of {names}')
        kinds = listed([kind.rpartition('/')[2] for kind in TYPES])
        raise NotALogError(f'this bag has no messages of the types {kinds}')
    left = [topic.name for topic in topics if topic not in chosen]
    if not source.options.topics:
        others = f', and left {listed(left)}; --topics chooses others' if left else ''
        source.warn(f'took {listed([topic.name for topic in chosen])}{others}')
    elif missing := {'/' + n.lstrip('/') for n in source.options.topics} - {
        t.name for t in chosen
    }:
        source.warn(f'it has no places on {listed(sorted(missing))}, only on {names}')
    parts, faults = [], stamp_faults([topic.rows for topic in chosen])
    for topic, name, fault in zip(chosen, guard_names(chosen), faults):
        parts.append(Part(topic.track(name, source, not fault)))
        if fault:
            source.warn(f'the stamps on {topic.name} {fault}, so times are those of recording')
        if 'odom' in topic.frame_id and topic.kind != _FIX:
            source.warn(
                f'{topic.name} is in the frame {topic.frame_id}, which is taken for the map, '
                'though it may count from where the robot set off'
            )
    return parts


def guard_names(topics: Sequence[Topic]) -> list[str]:
    """Each topic's namespace, or its whole name if it shares that."""
    uses = Counter(topic.namespace for topic in topics)
    return [each.namespace if uses[each.namespace] == 1 else each.name[1:] for each in topics]


def _best(topics: list[Topic]) -> list[Topic]:
    """Prefer a NavSatFix, then a frame other than odom, then `TYPES`, then the most fixes."""

    def rank(topic: Topic) -> tuple[bool, bool, bool, int, int]:
        count = int(is_place(topic.rows.T[2:], topic.frame).sum())
        drifts = 'odom' in topic.frame_id
        return not count, topic.kind != _FIX, drifts, TYPES.index(topic.kind), -count

    ranked, best = sorted(topics, key=rank), dict[str, Topic]()
    for topic in ranked:
        if topic.frame is ranked[0].frame:
            best.setdefault(topic.namespace, topic)
    return sorted(best.values(), key=lambda topic: topic.name)
