"""The latest fixes of one guard."""

import math
from array import array
from collections import deque

import numpy as np

from fence_patrol.auditing.live.clock import GuardClock
from fence_patrol.core.arrays import Floats
from fence_patrol.tracks.formats.topics import Topic
from fence_patrol.tracks.track import Track, track_of

TRAIL = 320  # points
_CONTEXT = 200  # fixes that are kept before those still to be judged, to know the noise by
_DOUBTFUL = 4  # fixes at the end, which the next ones may show to be wild
_SILENCE, _MISSED = 3.0, 5  # A guard is silent after so many seconds and usual intervals.

Fix = tuple[float, float, float]  # a time and a place


class Feed:
    """Times are the audit's. `heard` is when its latest fix arrived.

    `trail` has a fix every `step` seconds. `wiring` is what the node finds wrong with the
    topic, and `problem` what is with its messages. With a `refusal`, it stays out for good.
    """

    def __init__(self, name: str, topic: Topic, max_gap: float, step: float) -> None:
        self.name, self.topic, self.clock = name, topic, GuardClock()
        self.wiring = self.problem = self.refusal = ''
        self.trail: deque[Fix] = deque(maxlen=TRAIL)
        self.latest: Fix | None = None
        self.heard = -math.inf
        self._max_gap, self._step, self._rows = max_gap, step, array('d')
        self._patience, self._settled = _SILENCE, -math.inf

    @property
    def time(self) -> float:
        """That of its latest fix."""
        return self.latest[0] if self.latest else -math.inf

    def add(self, fix: Fix, now: float) -> None:
        """Take in a fix that arrives now."""
        self._rows.extend(fix)
        if fix[0] > self.time:
            self.latest, self.heard = fix, now
            if not self.trail or fix[0] >= self.trail[-1][0] + self._step:
                self.trail.append(fix)

    def track(self, since: float) -> Track:
        """Its fixes. Those well before this time are forgotten."""
        rows: Floats = np.array(self._rows).reshape(-1, 3)
        del self._rows[: 3 * max(int((rows[:, 0] < since).sum()) - _CONTEXT, 0)]
        track = track_of(self.name, rows[:, 0], rows[:, 1:], self.topic.frame, False)
        if len(times := np.unique(track.times)):
            usual = float(np.median(np.diff(times))) if len(times) > 1 else math.inf
            self._patience = max(_SILENCE, _MISSED * usual)
            self._settled = float(times[-_DOUBTFUL:][0])
        return track

    def is_silent(self, now: float) -> bool:
        """Whether its next fix is long overdue."""
        return now - self.heard > min(self._patience, self._max_gap)

    def settled(self, now: float) -> float:
        """The time up to which no later fix can change what it has watched."""
        return math.inf if now - self.heard > self._max_gap else self._settled
