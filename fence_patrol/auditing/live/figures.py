"""A live audit's figures, in the monitor's terms."""

import math
from collections import deque

import numpy as np

from fence_patrol.auditing.live.waits import Measured
from fence_patrol.core.arrays import Floats
from fence_patrol.model.checks import listed
from fence_patrol.model.summary import Miss, Summary, ZoneMiss
from fence_patrol.model.targets import Targets, allowed, middles
from fence_patrol.model.times import time_text
from fence_patrol.monitor.coverage import RECENT, WINDOW
from fence_patrol.monitor.judging import judged
from fence_patrol.monitor.report import AGE_SAMPLES

PERIOD = 600.0  # seconds, where there is no target
_SHOWN = 8  # periods of the strictest target, in a diagram
_STEPS = 50  # of the curve, in a period


class Figures:
    """Guards have no period, so the longest target stands in for it.

    `curve` has the longest wait in each recent step of time. `overdue` names what was past its
    target since the last update, and the `alarm` says so in words.
    """

    def __init__(self, targets: Targets) -> None:
        self._targets, self._period = targets, targets.longest or PERIOD
        self._places = middles(targets.cells(AGE_SAMPLES))
        self.shown = _SHOWN * (targets.strictest or PERIOD)
        self.curve: deque[tuple[float, float]] = deque()
        self.ages: Floats = np.zeros(len(self._places))
        self.overdue: tuple[str, ...] = ()
        self.alarm, self.text, self.position = '', 'no fix has been judged yet', 0.0
        nothing = Summary(0.0, 0, None, None, None)
        self.summary = judged(nothing, targets, None, np.zeros(len(targets.limits)))

    def update(self, time: float, measured: Measured) -> None:
        """Take in the waits at this time."""
        targets, (meter, whole, latest) = self._targets, measured
        worst, now = (float(m.worst[~targets.exempt].max(initial=0.0)) for m in (whole, latest))
        self._extend_curve(time, now)
        idleness, recent = (
            min(max(age for at, age in self.curve if at >= time - n * self._period), worst)
            for n in (WINDOW, RECENT)
        )
        miss = whole.miss
        if miss and not targets.zones:
            miss = Miss(miss.idleness, miss.time, miss.position, miss.since, miss.until)
        summary = Summary(time, 0, idleness, worst, None, recent_idleness=recent)
        self.summary = judged(summary, targets, miss, whole.worst)
        self.ages = np.maximum(time - meter.last_patrols(self._places), 0.0)
        guarded = np.where(targets.exempt[targets.sections(self._places)], -math.inf, self.ages)
        self.position = float(self._places[guarded.argmax()])
        self.text = f'idleness is {time_text(idleness, ".4g")}'
        late = np.flatnonzero(latest.worst > allowed(targets.limits)).tolist()
        names = dict.fromkeys(targets.names[each] for each in late)
        rest = 'the fence outside the zones' if targets.zones else 'the fence'
        self.overdue = tuple(f'zone {name}' if name else rest for name in names)
        self.alarm = ''
        if isinstance(miss := latest.miss, ZoneMiss):
            self.position = miss.position
            self.alarm = (
                f'overdue: {listed(self.overdue)}; the point at {miss.position:,.1f} m has waited '
                f'{time_text(miss.idleness, ".4g")}, and its target is '
                f'{time_text(miss.target_idleness)}'
            )

    def _extend_curve(self, time: float, age: float) -> None:
        curve, step = self.curve, self._period / _STEPS
        if curve and curve[-1][0] // step == time // step:
            age = max(age, curve.pop()[1])
        curve.append((time, age))
        while curve[0][0] < time - WINDOW * self._period:
            curve.popleft()
