"""From a stream of moves to the figures of a run."""

import math
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.checks import finite, listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.model.summary import Jam, Miss, Summary
from fence_patrol.model.targets import exceeds
from fence_patrol.model.times import time_text
from fence_patrol.modes import DEFAULT_MODE, Mode
from fence_patrol.monitor.coverage import RECENT, WINDOW, Coverage
from fence_patrol.monitor.incident_log import IncidentLog
from fence_patrol.monitor.judging import judged
from fence_patrol.monitor.target import with_age
from fence_patrol.monitor.traces.history import History
from fence_patrol.monitor.traces.roster import Roster
from fence_patrol.monitor.zones import ZoneMeter

RECOVERED = 1.05  # times the best idleness that the robots left can reach


@dataclass(frozen=True)
class Reading:
    """The largest age in the window and where it was. Unless `exact`, it is a lower bound."""

    idleness: float
    position: float
    exact: bool
    recent: float | None  # the same over the last two periods, if that is known
    oldest: float  # the largest age now
    start: float  # of the window


class Meter:
    """Measures a run from its `first` state on. Unless `whole`, what came before is unknown.

    With a `dwell`, it also measures the detection of intruders who stay for that many seconds.
    """

    def __init__(
        self,
        fleet: Fleet,
        first: State,
        whole: bool = True,
        history: History | None = None,
        mode: Mode = DEFAULT_MODE,
        dwell: float | None = None,
    ) -> None:
        self.coverage = Coverage(fleet, first, mode, dwell)
        self.dwell = dwell
        self.mode = mode
        self.whole = whole
        self.start = first.time
        self.fleet = fleet
        self._judge(first)
        self._period = finite(self.optimum) or mode.period(fleet)
        self.coverage.log.window = WINDOW * self._period
        self._known_from = -math.inf if whole else math.inf
        self._history: History | None = None
        self.incidents: IncidentLog | None = None  # from the first change of duty on
        if history:
            self.keep(history, first.time)

    def keep(self, history: History, start: float) -> None:
        """Fill this history from `start` on, once the moves up to then are in."""
        self._history = history
        roster = Roster.of(
            replace(self._roster, time=start), self.optimum, self.reference, self._period
        )
        history.begin(roster, self.coverage, self.mode, lambda time: self._reading(time).recent)

    def expect_only_the_fleets_incidents(self) -> None:
        """Save memory and time: after those, the window cannot grow into the past any more."""
        last = max((incident.at for incident in self.fleet.incidents), default=-math.inf)
        log = self.coverage.log
        log.steady_from = last + log.horizon / WINDOW  # A restored robot may first wait for room.

    def feed(self, moves: Floats) -> None:
        """Take in rows of (time, robot, position, velocity), in order of time."""
        if self._history:
            self._history.feed(moves)  # It passes them on to the coverage.
        else:
            self.coverage.feed(moves)

    def allow_overtaking(self, time: float) -> None:
        """Call this once the moves are in, up to a time until which no robot has overtaken."""
        if self._history:
            self._history.advance_to(time)
        self.coverage.allow_overtaking(time)

    def set_duties(self, state: State) -> None:
        """Take in a change of duty, once the moves up to its time are in."""
        if self._history:
            self._history.advance_to(state.time)
        latest = self.coverage.advance_to(state.time)
        changed = np.flatnonzero(state.duty_codes != self._roster.duty_codes).tolist()
        self.incidents = self.incidents or IncidentLog(self.fleet, self.coverage)
        self.incidents.add(state.time, ((self.fleet.robots[i], state.duties[i]) for i in changed))
        self._judge(state)
        self._period = finite(self.optimum) or self._period
        log = self.coverage.log
        log.window = WINDOW * self._period
        if state.time > log.steady_from:  # Nobody foresaw this change, so more may follow.
            log.steady_from = math.inf
        self.coverage.set_duties(state)
        self.follow_settling()
        if self._history:
            roster = Roster.of(state, self.optimum, self.reference, self._period)
            self._history.add_roster(roster, latest)

    def follow_settling(self) -> None:
        """Watch for the idleness to come near the best. Call this first for `settling_time`."""
        self.coverage.maximum.follow(self._roster.time, RECOVERED * self._reachable())

    def settling_time(self, time: float) -> float | None:
        """Seconds from the start, or the last incident, until the idleness came near the best.

        It is None unless the idleness has stayed there for the last ten periods.
        """
        maximum = self.coverage.maximum
        if not self.read(time).idleness <= maximum.limit < math.inf:
            return None
        return maximum.last_excess - maximum.start

    def read(self, time: float) -> Reading:
        """The idleness over the last ten optimal periods, gaps still open included."""
        if self._history:
            self._history.advance_to(time)
        return self._reading(time)

    def findings(self, time: float) -> tuple[Miss | None, ZoneMeter | None]:
        """The miss, and how the zones fared, gaps still open included. Call `read` first."""
        if zones := self.coverage.zones:
            zones = zones.closing(self.coverage.open_gaps(time))
            return zones.miss, zones
        if not (target := self.fleet.target_idleness):
            return None, None
        patrolled, where = self.coverage.oldest()
        return with_age(self.coverage.miss, time, time - patrolled, where, target), None

    def _judge(self, state: State) -> None:
        """Work out the best that the robots of this state can do."""
        fleet, mode, codes = self.fleet, self.mode, state.duty_codes
        self.duties, self.changed, self._roster = state.duties, state.time, state
        self.optimum, self.reference = mode.period(fleet, codes), mode.reference(fleet, codes)
        self._reachable = cache(partial(mode.reachable, fleet, state))
        self._best_ratio = cache(lambda: mode.reachable_ratio(fleet, state, self._best()))

    def _best(self) -> float:
        """The optimum, or what is left of it while stalled robots are in the way."""
        blocked = (self._roster.duty_codes == Duty.STALLED).any() and not self.coverage.overtaking
        return self._reachable() if blocked else self.optimum

    def _unreachable(self, in_the_way: list[str]) -> tuple[str, ...]:
        """A note, if the robots cannot reach the optimum."""
        indices = np.flatnonzero(self._roster.duty_codes == Duty.STALLED).tolist()
        stalled = [self.fleet.robots[index].name for index in indices]
        reachable = self._best()
        if in_the_way:
            why = f'{listed(in_the_way)} cannot turn twice within it; see fence-patrol plan'
        elif reachable > self.optimum * (1 + 1e-9):
            best = f'the rest can reach {time_text(reachable)} at best'
            best = best if finite(reachable) else 'part of the fence is never patrolled'
            why = f'with {listed(stalled)} stalled, {best}'
        else:
            return ()
        return (f'The idleness of {time_text(self.optimum)} cannot be reached: {why}.',)

    def _reading(self, time: float) -> Reading:
        self.coverage.advance_to(time)
        patrolled, where = self.coverage.oldest()
        if patrolled > self.start:  # Every age is known from here on.
            self._known_from = min(self._known_from, time)
        starts = [time - periods * self._period for periods in (WINDOW, RECENT)]
        whole, recent = (
            max(self.coverage.maximum.since(s), (time - patrolled, where)) for s in starts
        )
        known = recent[0] if starts[1] >= self._known_from else None
        return Reading(*whole, starts[0] >= self._known_from, known, time - patrolled, starts[0])

    def summary(
        self, time: float, contacts: int, jam: Jam | None = None, reading: Reading | None = None
    ) -> Summary:
        """All figures at this time. A `reading` of this time spares taking another."""
        reading = reading or self.read(time)
        worst = max(self.coverage.maximum.worst, reading.oldest)
        rows = self.coverage.deliveries
        rows = rows[rows[:, 0] >= time - WINDOW * self._period]
        counted = (
            self.mode.carries_items(self.fleet) and self.whole and not self.coverage.overtaking
        )
        intervals = np.diff(rows[:, 0])
        in_the_way = self.mode.in_the_way(self.fleet, self._roster.duty_codes)
        ratio = self._best_ratio() if self.fleet.targets else None
        mean_age, detection = self._averages(time) if reading.exact else (None, None)
        summary = Summary(
            duration=time,
            contacts=contacts,
            idleness=reading.idleness if reading.exact else None,
            worst_idleness=worst if self.whole else None,
            optimal_idleness=finite(self.optimum),
            jam=jam,
            deliveries=self.coverage.delivered if counted else None,
            delivery_interval=float(intervals.mean()) if len(intervals) else None,
            delivery_jitter=float(intervals.std()) if len(intervals) > 1 else None,
            transit_time=float(rows[:, 1].mean()) if len(rows) else None,
            incidents=self.incidents.reports(time) if self.incidents else (),
            recent_idleness=reading.recent,
            reference=self.reference,
            notes=self._unreachable(in_the_way),
            in_the_way=tuple(in_the_way),
            mean_age=mean_age,
            detection=detection,
            dwell=self.dwell,
            target_reachable=self._can_hold_targets(ratio),
            best_target_ratio=finite(ratio or math.inf),
        )
        miss, zones = self.findings(time)
        ages = zones.worst if zones else np.array([worst])
        summary = judged(summary, self.fleet.targets, miss, ages)
        if jam:
            return summary.failed(jam.text)
        doubt = self._doubt(time)
        return summary.cut_short(doubt) if doubt else summary

    def _can_hold_targets(self, ratio: float | None) -> bool | None:
        strictest = self.fleet.targets.strictest
        return not exceeds(ratio * strictest, strictest) if strictest and ratio else None

    def _doubt(self, time: float) -> str:
        """Why the motion so far cannot show that the target is met, if it cannot."""
        if not time:
            return 'the robots have not set off'
        if not self.whole:
            return "the monitor's history is short"
        return '' if finite(self.optimum) else 'no robot is working'

    def _averages(self, time: float) -> tuple[float | None, float | None]:
        """The mean age and the detection over the window that ends now.

        An intruder was passed if, as he leaves, the age of his place is at most the dwell. Those
        count who leave within the window, and did not come before the run began.
        """
        log, still_open = self.coverage.log, self.coverage.open_gaps(time)
        length, start = self.coverage.guarded.length, max(time - WINDOW * self._period, 0.0)
        if time <= start or (sums := log.since(start, still_open)) is None:
            return None, None
        mean_age = sums.age / (length * (time - start))
        if self.dwell is None or time <= self.dwell:
            return mean_age, None
        if start < self.dwell:
            start, sums = self.dwell, log.since(self.dwell, still_open) or sums
        return mean_age, min(max(1 - sums.overdue / (length * (time - start)), 0.0), 1.0)
