"""What a plot needs to know of a run, in bounded memory."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.state import Duty, State
from fence_patrol.model.status import FAILED, HALTED, RUNNING, BaseNews, Status
from fence_patrol.modes import Mode
from fence_patrol.monitor.coverage import Coverage
from fence_patrol.monitor.traces.age_curve import AgeCurve
from fence_patrol.monitor.traces.charges import Charges
from fence_patrol.monitor.traces.frames import FrameRecorder

_ROSTERS = 250  # kept from the start, as many from the end, and up to twice as many from between

Recent = Callable[[float], float | None]  # measures the recent idleness at a time


@dataclass(frozen=True, kw_only=True)
class Roster(State):
    """The state at a change of duty, with the best idleness from then on and what to call it.

    `period` is that `optimum`, or the one before if no robot is working.
    """

    optimum: float
    reference: str
    period: float

    @classmethod
    def of(cls, state: State, optimum: float, reference: str, period: float) -> 'Roster':
        """From a state."""
        motion = state.time, state.positions, state.velocities, state.duties
        return cls(*motion, optimum=optimum, reference=reference, period=period)


class History:
    """The first and last moves of a run, its `rosters`, and its largest age over time.

    It keeps `most_moves` from the start, and as many from the end. A page also needs the
    `recorders`, and the `statuses` with which the run halted, went on or failed. `holds` says when
    single bases were released or stopped, and went on.
    """

    def __init__(self, *recorders: FrameRecorder, most_moves: float = 150_000) -> None:
        self.recorders, self._most_moves = recorders, most_moves
        self.charges = Charges()  # They come from statuses, which may be ahead of the states.
        self._clear()

    def _clear(self) -> None:
        self.rosters: list[Roster] = []
        self.statuses: list[Status] = []
        self.holds: deque[tuple[float, BaseNews]] = deque(maxlen=4 * _ROSTERS)
        self._held: dict[str, str] = {}
        self._head: list[Floats] = []
        self._tail: deque[Floats] = deque()
        self._head_rows = self._tail_rows = 0
        self._skipped = False

    def begin(self, first: Roster, coverage: Coverage, mode: Mode, recent: Recent) -> None:
        """Forget all but the charges."""
        self._clear()
        self.rosters.append(first)
        self._coverage, self.mode, self._recent = coverage, mode, recent
        self.start = self.end = first.time
        self._ages = AgeCurve(first.time, first.period / 8)
        coverage.on_gaps = self._ages.add
        for recorder in self.recorders:
            recorder.begin(first.time, first.period, mode, coverage)

    def feed(self, moves: Floats) -> None:
        """Keep rows of (time, robot, position, velocity), and pass them on to the coverage.

        A frame shows the coverage at one time, so it is captured between two of the rows.
        """
        while len(moves) and (recorder := self._due_before(moves[-1, 0])):
            count = int(np.searchsorted(moves[:, 0], recorder.due, 'right'))
            self._add_moves(moves[:count])
            self.capture(recorder, recorder.due)
            moves = moves[count:]
        self._add_moves(moves)

    def advance_to(self, time: float) -> None:
        """Note that the run has come this far, once the moves up to then are in."""
        while recorder := self._due_before(time):
            self.capture(recorder, recorder.due)
        self.end = time

    def capture(self, recorder: FrameRecorder, time: float) -> None:
        """Add a frame to a recorder, once the moves up to its time are in, and no later ones."""
        roster = self.rosters[-1]
        recorder.capture(time, roster.period, self._recent(time), roster.duties)

    def _due_before(self, time: float) -> FrameRecorder | None:
        return next((recorder for recorder in self.recorders if recorder.due < time), None)

    def _add_moves(self, moves: Floats) -> None:
        self._coverage.feed(moves)
        if len(moves):
            for recorder in self.recorders:
                recorder.add_moves(moves)
            self._keep(moves)

    def add_status(self, status: Status) -> None:
        """Keep a status that tells of a halt, of its end, or of a failure, and its charges."""
        if status.batteries:
            self.charges.see(status.time, status.batteries, status.phase == RUNNING)
        self._add_bases(status)
        last, phase = self.statuses[-1].phase if self.statuses else RUNNING, status.phase
        if phase != last and (phase in (HALTED, FAILED) or (last, phase) == (HALTED, RUNNING)):
            self.statuses.append(status)

    def _add_bases(self, status: Status) -> None:
        bases = {name: BaseNews(name) for name in self._held} | {b.name: b for b in status.bases}
        for name, base in bases.items():
            self.charges.measure(status.time, base)
            if base.hold != self._held.get(name, ''):
                self._held[name] = base.hold
                self.holds.append((status.time, base))

    def _keep(self, moves: Floats) -> None:
        if self._head_rows < self._most_moves:
            self._head.append(moves.copy())
            self._head_rows += len(moves)
            return
        self._tail.append(moves.copy())
        self._tail_rows += len(moves)
        while self._tail_rows - len(self._tail[0]) > self._most_moves:
            self._tail_rows -= len(self._tail.popleft())
            self._skipped = True

    def add_roster(self, roster: Roster, latest: Floats) -> None:
        """Keep a change of duty. `latest` has a move for each robot that was on the fence.

        A removed robot's path ends there, and then in a position of NaN.
        """
        self.rosters.append(roster)
        if len(self.rosters) > 4 * _ROSTERS:  # In pairs, to keep both losses and returns.
            del self.rosters[_ROSTERS:-_ROSTERS:4], self.rosters[_ROSTERS:-_ROSTERS:3]
        gone = latest[roster.duty_codes[latest[:, 1].astype(int)] == Duty.REMOVED]
        if len(gone):
            self._keep(np.concatenate([gone, gone * [1, 1, np.nan, 0]]))
        for recorder in self.recorders:
            recorder.on_incident(roster.time, gone[:, 1].astype(int).tolist())

    def moves(self) -> list[Floats]:
        """The unbroken spans of moves: one, or two if the middle of the run was dropped.

        Each ends with a row for every robot, so that its last leg is whole.
        """
        spans = [self._head, list(self._tail)] if self._skipped else [[*self._head, *self._tail]]
        joined = [np.concatenate([np.empty((0, 4)), *span]) for span in spans]
        ends = [*(span[-1, 0] for span in joined[:-1]), self.end]
        return [_completed(span, end) for span, end in zip(joined, ends)]

    def last_moves(self) -> Floats:
        """A row at the end for each robot that is on the fence, moving as it did just before."""
        moves = self.moves()[-1]
        last, before = _latest(moves), _latest(moves[moves[:, 0] < self.end])
        if not last[:, 3].any():  # A live run stops all robots as it ends.
            last[np.isin(last[:, 1], before[:, 1]), 3] = before[:, 3]
        return last[np.isfinite(last[:, 2])]

    def ages(self, positions: Floats) -> Floats:
        """How old these points are at the end."""
        return self.end - self._coverage.last_patrols(positions)

    def idleness(self, periods: float) -> tuple[Floats, Floats]:
        """Times, and the largest age over this many optimal periods before each.

        Where the times are farther apart than that, it is the largest since the time before.
        """
        times, ages = self._ages.peaks(self.end, self._coverage.oldest()[0])
        optima = np.array([roster.optimum for roster in self.rosters])[self.roster_indices(times)]
        firsts = np.searchsorted(times, times - periods * np.nan_to_num(optima, posinf=0), 'right')
        ends = np.arange(len(times))
        spans = np.column_stack([np.minimum(firsts, ends), ends + 1]).ravel()
        largest = np.maximum.reduceat(np.append(ages, 0.0), spans)[::2]
        return np.append(self.start, times), np.append(0.0, largest)

    def roster_indices(self, times: Floats) -> Any:
        """Which of the `rosters` holds at each of these times."""
        return np.searchsorted([roster.time for roster in self.rosters], times, 'right') - 1


def _latest(moves: Floats) -> Floats:
    """Each robot's last row."""
    return np.asarray(moves[::-1][np.unique(moves[::-1, 1], return_index=True)[1]])


def _completed(moves: Floats, end: float) -> Floats:
    last = _latest(moves)
    last[:, 2] += last[:, 3] * (end - last[:, 0])
    last[:, 0] = end
    return np.concatenate([moves, last])
