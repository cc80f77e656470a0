"""The fixes of a live audit on disk, where they wait for its report."""

import json
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from struct import pack
from typing import NamedTuple

import numpy as np

from fence_patrol.auditing import window
from fence_patrol.auditing.audit import judge
from fence_patrol.auditing.criteria import Criteria
from fence_patrol.auditing.result import Audit
from fence_patrol.core.arrays import Floats
from fence_patrol.errors import FencePatrolError
from fence_patrol.model.times import time_text
from fence_patrol.tracks.formats import guards
from fence_patrol.tracks.formats.source import Source, is_dated
from fence_patrol.tracks.formats.topics import Row, Topic, choose
from fence_patrol.tracks.track import MAX_FIXES, Track

_ROW, _JUDGING = 32, 150  # bytes for a fix on disk, and at most in memory while it is judged


class Ending(NamedTuple):
    """What the fixes do not tell: the `silence` after the last that is to be judged too."""

    silence: float = 0.0
    warnings: Sequence[str] = ()


class Spool:
    """A file of rows for each topic. What was saved is enough for a report, if the node dies."""

    def __init__(self, folder: Path, topics: Sequence[Topic]) -> None:
        self._folder, self._topics = folder, topics
        self._unsaved = [bytearray() for _ in topics]

    def add(self, index: int, row: Row) -> None:
        """Take in a row of the topic with this index."""
        self._unsaved[index] += pack('4d', *row)

    def save(self, ending: Ending) -> None:
        """Write what was added."""
        for index, rows in enumerate(self._unsaved):
            with (self._folder / f'{index}.fixes').open('ab') as file:
                self._unsaved[index] = bytearray()
                file.write(rows)
        topics = [(each.name, each.kind, each.frame_id) for each in self._topics]
        (draft := self._folder / 'spool.new').write_text(json.dumps([topics, ending]))
        draft.replace(self._folder / 'spool.json')


class _Spooled(Topic):
    """Every `step`th row of a file."""

    def __init__(self, name: str, kind: str, frame_id: str, file: Path) -> None:
        super().__init__(name, kind)
        self.frame_id, self.count, self._file = frame_id, file.stat().st_size // _ROW, file
        self.step, self.by_arrival = 1, False

    @property
    def rows(self) -> Floats:
        return np.memmap(self._file, float, 'r', shape=(self.count, 4))[:: self.step]

    def has_other_stamps(self) -> bool:
        return self.by_arrival or super().has_other_stamps()


def audit_of_spool(
    criteria: Criteria, folder: Path, duration: float | None, progress: Callable[[float], None]
) -> Audit:
    """The audit that a bag of the same messages gets."""
    file = folder / 'spool.json'
    listed, ending = json.loads(file.read_text()) if file.exists() else ((), ())
    silence, said = Ending(*ending)
    topics = [_Spooled(n, k, f, folder / f'{i}.fixes') for i, (n, k, f) in enumerate(listed)]
    warnings = list(said)
    tracks = _tracks([topic for topic in topics if topic.count], criteria, warnings)
    if not tracks:
        raise FencePatrolError('; '.join(['no fix was heard, so there is no report', *said]))
    dated = window.are_dated(tracks)
    start, asked = criteria.bounds(dated)
    first, last = window.extent(tracks)
    if silence and not asked:
        warnings.append(
            f'no guard was heard in the last {time_text(silence, ".0f")}; an audit of a bag '
            'judges that time only with --until'
        )
    limit = (first if start is None else start) + (duration or math.inf)
    end = min(last + silence, limit, math.inf if asked is None else asked)
    return judge(replace(criteria, end=(end, dated)), tracks, warnings, progress)


def _tracks(topics: list[_Spooled], criteria: Criteria, warnings: list[str]) -> list[Track]:
    """What a bag's audit would refuse is mended instead, as these fixes cannot be had again."""
    if not topics:
        return []
    memory = os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE')
    most = min(MAX_FIXES, memory // 2 // _JUDGING) - len(topics)
    if (step := math.ceil(sum(topic.count for topic in topics) / most)) > 1:
        warnings.append(f'there are too many fixes for one audit, so one in {step} is judged')
    dated = [bool(is_dated(t.rows[:, 0 if t.has_other_stamps() else 1]).any()) for t in topics]
    for topic, own in zip(topics, dated):
        topic.step = step
        topic.by_arrival = len(set(dated)) > 1 and own != is_dated(topic.rows[:, 0]).any()
    options = replace(criteria.options, topics=tuple(topic.name for topic in topics))
    parts = choose(list(topics), Source(Path(), options, warnings.append, lambda *_: None))
    parts = [
        replace(part, track=replace(part.track, name=part.track.name or topic.name[1:]))
        for part, topic in zip(parts, topics)
    ]
    return [replace(track, files=()) for track in guards.join(parts, warnings.append)]
