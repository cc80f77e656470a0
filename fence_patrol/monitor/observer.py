"""Measure a run from its published states alone."""

import math
from dataclasses import replace

import numpy as np

from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.model.summary import Jam, Summary
from fence_patrol.model.times import time_text
from fence_patrol.modes import DEFAULT_MODE, Mode
from fence_patrol.monitor.base_speeds import SpeedEstimator
from fence_patrol.monitor.meter import Meter, Reading
from fence_patrol.monitor.overtaking import OrderCheck
from fence_patrol.monitor.traces.creep_detector import CreepDetector
from fence_patrol.monitor.traces.history import History

_BATCH = 1000  # moves
_CUT_OFF = 3  # periods without a patrol
_STAMP_ERROR = 2e-9
_LONGEST_BLIND = 1.0  # seconds without a state, after which a real base's path is not known


class StateObserver:
    """Turns states into moves for a meter, and notices when a change went missing.

    A missed change shows as a robot that is not where its last velocity would have taken it.
    The meter then starts afresh, and knows that its history is short.
    """

    def __init__(
        self,
        fleet: Fleet,
        first: State,
        history: History | None = None,
        mode: Mode = DEFAULT_MODE,
        dwell: float | None = None,
    ) -> None:
        self.mode = mode
        self.fleet = fleet
        self.state = first
        self.misses = 0
        self.turns: dict[int, float] = {}  # where each robot's right edge last turned back
        self._history, self._dwell = history, dwell
        self._order = OrderCheck(fleet, mode.ring)
        self._speeds = SpeedEstimator(fleet, mode)
        self._creep_detector = CreepDetector(fleet, mode)
        self._bases = {index for index, robot in enumerate(fleet.robots) if robot.hardware}
        top_speed = max(robot.walk_speed for robot in fleet.robots)
        self._tolerance = RESOLUTION * fleet.fence.length + _STAMP_ERROR * top_speed
        self._top_speed = top_speed
        self._moves: list[tuple[float, int, float, float]] = []
        self._meter = self._begin(first, whole=first.time == 0)

    @property
    def meter(self) -> Meter:
        """The meter, with every state so far taken in."""
        self._flush()
        return self._meter

    @property
    def creep_detector(self) -> CreepDetector:
        """Who creeps, with every state so far taken in."""
        self._flush()
        return self._creep_detector

    def see(self, state: State) -> None:
        """Take in the next state."""
        before, self.state = self.state, state
        if not self._follows(before, state):
            self.misses += 1
            self.meter.read(before.time)
            # A missed target stays missed, unless time went back: that is another run.
            seen = self._meter.findings(before.time)
            self._meter = self._begin(state, whole=False)
            if state.time >= before.time:
                self._meter.coverage.miss, self._meter.coverage.zones = seen
            return
        ordered = not self._meter.coverage.overtaking
        if ordered and self._order.broken(before, state, 4 * self._tolerance_at(state.time)):
            self.meter.allow_overtaking(before.time)
        if state.duties != before.duties:
            self.meter.set_duties(state)
        for index, (old, new) in enumerate(zip(before.velocities, state.velocities)):
            if (old != new or index in self._bases) and state.duties[index] != Duty.REMOVED:
                self._moves.append((state.time, index, state.positions[index], new))
                if old > 0 >= new:
                    half = self.fleet.robots[index].body_length / 2
                    self.turns[index] = state.positions[index] + half
        if self._bases:
            self._speeds.see(state)
        if len(self._moves) > _BATCH:
            self._flush()

    def summary(
        self, contacts: int, reading: Reading | None = None, jam: Jam | None = None
    ) -> Summary:
        """The figures at the time of the latest state."""
        summary = self.meter.summary(self.state.time, contacts, jam, reading)
        notes = list(summary.notes)
        if not self._meter.whole:
            cause = 'missed a change before' if self.misses else 'joined at'
            notes.append(
                f"The monitor's history is short: it {cause} {time_text(self._meter.start)}. "
                'Figures that need the earlier part are left out.'
            )
        if self._meter.coverage.overtaking:
            notes.append(
                'Robots overtook each other. The idleness allows for that, but items are not '
                'followed.'
            )
        measured = self._speeds.reports()
        if summary.duration and len(measured) < len(self._bases):
            notes.append("A base's speeds are reported once it has driven a leg each way.")
        return replace(
            summary,
            cut_off=self._cut_off(summary),
            measured=measured,
            measured_optimal_idleness=self._speeds.best_period(self.state.duties),
            notes=tuple(notes),
        )

    def _cut_off(self, summary: Summary) -> tuple[tuple[float, float], ...]:
        """Only a stalled robot, or something in a base's way, keeps all robots from a stretch."""
        long = _CUT_OFF * (summary.optimal_idleness or math.inf)
        if (
            not (self._bases or Duty.STALLED in self.state.duties)
            or (summary.idleness or 0) <= long
        ):
            return ()
        stretches = self.meter.coverage.not_patrolled_since(self.state.time - long)[:10]
        guarded = self.meter.coverage.guarded
        whole = 0.999 * guarded.length  # Then nobody patrols at all, as during a halt.
        if guarded.partial and sum(high - low for low, high in stretches) >= whole:
            return ()
        return tuple((low, high) for low, high in stretches if high - low < whole)

    def _begin(self, first: State, whole: bool) -> Meter:
        rows = enumerate(zip(first.positions, first.velocities, first.duties))
        self._moves = [(first.time, i, x, v) for i, (x, v, duty) in rows if duty != Duty.REMOVED]
        return Meter(self.fleet, first, whole, self._history, self.mode, self._dwell)

    def _flush(self) -> None:
        if self._moves:
            self._meter.feed(moves := np.array(self._moves))
            self._creep_detector.feed(moves)
            self._moves = []

    def _tolerance_at(self, time: float) -> float:
        return self._tolerance + 64 * math.ulp(time) * self._top_speed

    def _follows(self, before: State, state: State) -> bool:
        elapsed = state.time - before.time
        if elapsed < 0 or (self._bases and elapsed > _LONGEST_BLIND):
            return False
        tolerance = self._tolerance_at(state.time)
        paths = enumerate(zip(before.positions, before.velocities, state.positions))
        lap = self.fleet.fence.length if self.mode.ring else math.inf
        misses = ((i, math.remainder(x + v * elapsed - found, lap)) for i, (x, v, found) in paths)
        strays = (index for index, miss in misses if abs(miss) > tolerance)
        return all(
            index in self._bases or Duty.REMOVED in (before.duties[index], state.duties[index])
            for index in strays
        )
