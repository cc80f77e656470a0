"""What a plot needs to know of a run, in bounded memory."""

import math
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.state import Duty
from fence_patrol.model.status import FAILED, HALTED, RUNNING, BaseNews, Status
from fence_patrol.model.summary import Miss
from fence_patrol.modes import Mode
from fence_patrol.monitor.coverage import Coverage
from fence_patrol.monitor.traces.age_curve import AgeCurve
from fence_patrol.monitor.traces.charges import Charges
from fence_patrol.monitor.traces.event_log import EventLog
from fence_patrol.monitor.traces.excerpt import Excerpt, Window, motion_in
from fence_patrol.monitor.traces.frames import FrameRecorder
from fence_patrol.monitor.traces.move_log import MoveLog, latest_moves, moved_on
from fence_patrol.monitor.traces.roster import Roster
from fence_patrol.monitor.traces.thinning import thinned

_ROSTERS = 250  # as for `thinned`
_LATEST_DUTIES = 400_000  # in the rosters that are kept unthinned, for the excerpt of a long miss

Recent = Callable[[float], float | None]  # measures the recent idleness at a time


class History:
    """The first and last moves of a run, its `rosters`, and its largest age over time.

    It keeps `most_moves` from the start, and as many from the end. A page also needs the
    `recorders`, the `log` of events, and the `statuses` with which the run halted, went on or
    failed. `holds` says when single bases were released or stopped, and went on.
    """

    def __init__(self, *recorders: FrameRecorder, most_moves: float = 150_000) -> None:
        self.recorders, self._most_moves = recorders, most_moves
        # They come from statuses, which may be ahead of the states.
        self.charges = Charges(lambda event: self.log.add_battery_event(event))
        self._clear()

    def _clear(self) -> None:
        self.rosters: list[Roster] = []
        self.statuses: list[Status] = []
        self.holds: deque[tuple[float, BaseNews]] = deque(maxlen=4 * _ROSTERS)
        self.log, self._moves = EventLog(), MoveLog(self._most_moves)
        self._held: dict[str, str] = {}
        self._excerpt: tuple[float, Excerpt | None] = -math.inf, None  # by the time of its miss

    def begin(self, first: Roster, coverage: Coverage, mode: Mode, recent: Recent) -> None:
        """Forget all but the charges."""
        self._clear()
        self.rosters.append(first)
        most = (
            max(_LATEST_DUTIES // max(len(first.duties), 100), _ROSTERS) if self.recorders else 1
        )
        self._latest_rosters = deque([first], most)
        self.coverage, self.mode, self._recent = coverage, mode, recent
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
        charges = {} if recorder.live else self.charges.at(time)
        recorder.capture(time, self.rosters[-1], self._recent(time), charges)

    def _due_before(self, time: float) -> FrameRecorder | None:
        return next((recorder for recorder in self.recorders if recorder.due < time), None)

    def _add_moves(self, moves: Floats) -> None:
        self.coverage.feed(moves)
        if len(moves):
            for recorder in self.recorders:
                recorder.add_moves(moves)
            self._moves.add(moves)
            self._keep_worst_miss(moves[-1, 0])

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

    def add_roster(self, roster: Roster, latest: Floats) -> None:
        """Keep a change of duty. `latest` has a move for each robot that was on the fence.

        A removed robot's path ends there, and then in a position of NaN.
        """
        changed = np.flatnonzero(roster.duty_codes != self.rosters[-1].duty_codes).tolist()
        for robot in changed if self.recorders else ():
            name = self.coverage.fleet.robots[robot].name
            self.log.add_change(roster.time, name, roster.duties[robot])
        self.rosters.append(roster)
        self._latest_rosters.append(roster)
        if len(self.rosters) > 4 * _ROSTERS:
            self.rosters = thinned(self.rosters, _ROSTERS)
        gone = latest[roster.duty_codes[latest[:, 1].astype(int)] == Duty.REMOVED]
        if len(gone):
            self._moves.add(np.concatenate([gone, gone * [1, 1, np.nan, 0]]))
        for recorder in self.recorders:
            recorder.on_incident(roster.time, gone[:, 1].astype(int).tolist())

    def moves(self) -> list[Floats]:
        """The unbroken spans of moves: one, or two if the middle of the run was dropped.

        Each ends with a row for every robot, so that its last leg is whole.
        """
        spans = self._moves.spans()
        ends = [*(span[-1, 0] for span in spans[:-1]), self.end]
        return [np.concatenate([span, moved_on(span, end)]) for span, end in zip(spans, ends)]

    def last_moves(self) -> Floats:
        """A row at the end for each robot that is on the fence, moving as it did just before."""
        moves = self.moves()[-1]
        last, before = latest_moves(moves), latest_moves(moves[moves[:, 0] < self.end])
        if not last[:, 3].any():  # A live run stops all robots as it ends.
            last[np.isin(last[:, 1], before[:, 1]), 3] = before[:, 3]
        return last[np.isfinite(last[:, 2])]

    def ages(self, positions: Floats) -> Floats:
        """How old these points are at the end."""
        return self.end - self.coverage.last_patrols(positions)

    def idleness(self, periods: float) -> tuple[Floats, Floats]:
        """Times, and the largest age over this many optimal periods before each.

        Where the times are farther apart than that, it is the largest since the time before.
        """
        times, ages = self._ages.peaks(self.end, self.coverage.oldest()[0])
        optima = np.array([roster.optimum for roster in self.rosters])[self.roster_indices(times)]
        firsts = np.searchsorted(times, times - periods * np.nan_to_num(optima, posinf=0), 'right')
        ends = np.arange(len(times))
        spans = np.column_stack([np.minimum(firsts, ends), ends + 1]).ravel()
        largest = np.maximum.reduceat(np.append(ages, 0.0), spans)[::2]
        return np.append(self.start, times), np.append(0.0, largest)

    def roster_indices(self, times: Floats) -> Any:
        """Which of the `rosters` holds at each of these times."""
        return np.searchsorted([roster.time for roster in self.rosters], times, 'right') - 1

    def excerpt(self, miss: Miss) -> Excerpt | None:
        """What surrounds the worst miss of the finished run, if enough of that was kept."""
        saved, excerpt = self._excerpt
        return excerpt if saved == miss.time else self._cut(self._window(miss), self.end)

    def _keep_worst_miss(self, time: float) -> None:
        """Once the run has gone on far enough past it, and before its surroundings are dropped."""
        miss = self.coverage.miss
        if miss and miss.time != self._excerpt[0] and not all(r.live for r in self.recorders):
            window = self._window(miss)
            if time > window.end + window.end - miss.time:  # Statuses may come a little late.
                self._excerpt = miss.time, self._cut(window, time)

    def _window(self, miss: Miss) -> Window:
        roster = next((r for r in reversed(self.rosters) if r.time < miss.time), self.rosters[0])
        # Ground with a longer target may be older than the worst miss.
        longest = max(miss.idleness, self.coverage.maximum.worst * bool(self.coverage.zones))
        return Window.around(miss, roster.period, len(roster.duties), longest)

    def _cut(self, window: Window, now: float) -> Excerpt | None:
        window = Window(*(min(max(time, self.start), now) for time in window))
        rosters = list(self._latest_rosters)
        whole = window.begin >= rosters[0].time
        if not (whole and (motion := motion_in(window, rosters, self._moves.spans()[-1]))):
            return None
        events = [each for each in self.log.events() if window.start <= each.time <= window.end]
        return Excerpt(window, *motion, self.charges.between(window.start, window.end), events)
