"""What a plot needs to know of a run, in bounded memory."""

from collections import deque
from typing import NamedTuple

import numpy as np

from fence_patrol.model.arrays import Floats
from fence_patrol.model.state import Duty, State

_MOVES = 150_000  # kept from the start of the run, and as many from its end
_SAMPLES = 2000


class Sample(NamedTuple):
    """The largest age over the last optimal period and over the last ten, and the optimum."""

    time: float
    recent: float
    idleness: float
    optimum: float


class History:
    """The first and last moves of a run, its changes of duty, and evenly spaced samples."""

    def __init__(self) -> None:
        self.rosters: list[State] = []
        self.samples: list[Sample] = []
        self.next_sample = 0.0
        self._step = 0.0
        self._head: list[Floats] = []
        self._tail: deque[Floats] = deque()
        self._head_rows = self._tail_rows = 0
        self._skipped = False

    def begin(self, first: State, period: float) -> None:
        """Forget everything, and start at this state."""
        History.__init__(self)
        self.rosters.append(first)
        self.next_sample, self._step = first.time, period / 4

    def add_moves(self, moves: Floats) -> None:
        """Keep these rows of (time, robot, position, velocity)."""
        if not len(moves):
            return
        if self._head_rows < _MOVES:
            self._head.append(moves.copy())
            self._head_rows += len(moves)
            return
        self._tail.append(moves.copy())
        self._tail_rows += len(moves)
        while self._tail_rows - len(self._tail[0]) > _MOVES:
            self._tail_rows -= len(self._tail.popleft())
            self._skipped = True

    def add_roster(self, state: State) -> None:
        """Keep a change of duty. A removed robot's path ends in a position of NaN."""
        self.rosters.append(state)
        gone = [index for index, duty in enumerate(state.duties) if duty == Duty.REMOVED]
        self.add_moves(np.array([(state.time, index, np.nan, 0.0) for index in gone]))

    def add_sample(self, sample: Sample) -> None:
        """Keep a sample, and thin them out when there are many."""
        self.samples.append(sample)
        if len(self.samples) > _SAMPLES:
            self.samples = self.samples[::2]
            self._step *= 2
        self.next_sample = sample.time + self._step

    def moves(self) -> list[Floats]:
        """The unbroken spans of moves: one, or two if the middle of the run was dropped."""
        spans = [self._head, list(self._tail)] if self._skipped else [[*self._head, *self._tail]]
        return [np.concatenate(span) for span in spans]
