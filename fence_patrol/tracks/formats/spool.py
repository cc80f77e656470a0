"""The fixes of a live audit on disk: an index, and beside it a hidden file for each topic."""

import json
import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from struct import pack
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.tracks.formats.source import LogError, Part, Source
from fence_patrol.tracks.formats.topics import Row, Topic, choose
from fence_patrol.tracks.track import MAX_FIXES

INDEX = 'live_audit.json'
_ROW, _JUDGING = 32, 150  # bytes for a fix on disk, and at most in memory while it is judged


class Spool:
    """What was saved can be read, however the audit ends."""

    def __init__(self, folder: Path, topics: Sequence[Topic]) -> None:
        self._folder, self._topics = folder, topics
        self._unsaved = [bytearray() for _ in topics]

    def add(self, index: int, row: Row) -> None:
        """Take in a row of the topic with this index."""
        self._unsaved[index] += pack('4d', *row)

    def save(self, **more: Any) -> None:
        """Write what was added. The index gets these keys too."""
        for index, rows in enumerate(self._unsaved):
            with (self._folder / f'.{index}.fixes').open('ab') as file:
                self._unsaved[index] = bytearray()
                file.write(rows)
        topics = [(each.name, each.kind, each.frame_id) for each in self._topics]
        (draft := self._folder / '.draft').write_text(json.dumps({'topics': topics, **more}))
        draft.replace(self._folder / INDEX)


class _Saved(Topic):
    """Every `step`th row of a file."""

    def __init__(self, file: Path, name: str, kind: str, frame_id: str) -> None:
        super().__init__(name, kind)
        self.frame_id, self.count, self.step = frame_id, file.stat().st_size // _ROW, 1
        self._file = file

    @property
    def rows(self) -> Floats:
        return np.asarray(np.memmap(self._file, float, 'r', shape=(self.count, 4))[:: self.step])


def read(source: Source) -> list[Part]:
    """As from a bag. Too many fixes are thinned and not refused, as they cannot be had again."""
    try:
        listed = enumerate(json.loads(source.path.read_text())['topics'])
        topics = [_Saved(source.path.with_name(f'.{n}.fixes'), *each) for n, each in listed]
    except (ValueError, LookupError, TypeError, AttributeError):
        raise LogError('this index of a live audit is damaged') from None
    if not (topics := [topic for topic in topics if topic.count]):
        return []
    memory = os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE')
    most = min(MAX_FIXES, memory // 2 // _JUDGING) - len(topics)
    if (step := math.ceil(sum(topic.count for topic in topics) / most)) > 1:
        source.warn(f'there are too many fixes for one audit, so one in {step} is judged')
    for topic in topics:
        topic.step = step
    options = replace(source.options, topics=tuple(topic.name for topic in topics))
    return [
        Part(replace(part.track, name=part.track.name or topic.name[1:]))
        for part, topic in zip(choose(list(topics), replace(source, options=options)), topics)
    ]
