"""The first and the last moves of a run, as rows of (time, robot, position, velocity)."""

from collections import deque

import numpy as np

from fence_patrol.core.arrays import Floats


class MoveLog:
    """Keeps the `most` rows from the start, and as many from the end."""

    def __init__(self, most: float) -> None:
        self._most = most
        self._head: list[Floats] = []
        self._tail: deque[Floats] = deque()
        self._head_rows = self._tail_rows = 0
        self._skipped = False

    def add(self, moves: Floats) -> None:
        """Take in more rows."""
        if self._head_rows < self._most:
            self._head.append(moves.copy())
            self._head_rows += len(moves)
            return
        self._tail.append(moves.copy())
        self._tail_rows += len(moves)
        while self._tail_rows - len(self._tail[0]) > self._most:
            self._tail_rows -= len(self._tail.popleft())
            self._skipped = True

    def spans(self) -> list[Floats]:
        """The unbroken spans of moves: one, or two if the middle of the run was dropped."""
        spans = [self._head, list(self._tail)] if self._skipped else [[*self._head, *self._tail]]
        return [np.concatenate([np.empty((0, 4)), *span]) for span in spans]


def latest_moves(moves: Floats) -> Floats:
    """Each robot's last row."""
    return np.asarray(moves[::-1][np.unique(moves[::-1, 1], return_index=True)[1]])


def moved_on(moves: Floats, time: float) -> Floats:
    """A row at this time for each robot, which goes on as in its last."""
    last = latest_moves(moves)
    last[:, 2] += last[:, 3] * (time - last[:, 0])
    last[:, 0] = time
    return last
