"""Measure a part of a finished run again, in more detail, from what its history has kept."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.state import Duty
from fence_patrol.monitor.meter import Meter
from fence_patrol.monitor.traces.excerpt import Excerpt
from fence_patrol.monitor.traces.frames import Frame, FrameRecorder
from fence_patrol.monitor.traces.history import History
from fence_patrol.monitor.traces.roster import Roster


class Remeasuring:
    """A new `meter` for these rosters and moves of a history, from the first roster on."""

    def __init__(self, history: History, rosters: Sequence[Roster], moves: Floats) -> None:
        first, coverage = rosters[0], history.coverage
        self.meter = Meter(coverage.fleet, first, whole=not first.time, mode=history.mode)
        if coverage.overtaking:
            self.meter.allow_overtaking(first.time)
        self._rosters, self._moves = deque(rosters[1:]), moves[np.isfinite(moves[:, 2])]

    def advance_to(self, time: float) -> Floats:
        """Feed the meter all up to this time, and return the moves that were new."""
        moves = self._moves
        while self._rosters and self._rosters[0].time <= time:
            self._feed(np.searchsorted(self._moves[:, 0], self._rosters[0].time))
            self.meter.set_duties(self._rosters.popleft())
        self._feed(np.searchsorted(self._moves[:, 0], time, 'right'))
        self.meter.read(time)
        return moves[: len(moves) - len(self._moves)]

    def _feed(self, count: np.intp) -> None:
        moves, self._moves = self._moves[:count], self._moves[count:]
        self.meter.feed(
            moves[np.array(self.meter.duties)[moves[:, 1].astype(int)] != Duty.REMOVED]
        )


def frames_of(excerpt: Excerpt, history: History) -> list[Frame]:
    """An excerpt in full, but without items: only the whole run tells where those are."""
    window, again = excerpt.window, Remeasuring(history, excerpt.rosters, excerpt.moves)
    again.advance_to(window.known)
    again.advance_to(window.start)
    detail = History(recorder := FrameRecorder(again.meter.fleet))
    again.meter.keep(detail, window.start)
    detail.charges.add(len(excerpt.charges), excerpt.charges)
    again.advance_to(window.end)
    detail.capture(recorder, window.end)
    return [frame._replace(carriers=[], items=[]) for frame in recorder.frames]
