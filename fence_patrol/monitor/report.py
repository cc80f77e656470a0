"""Everything that the monitor has to say at one moment."""

import dataclasses
import json
import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fence_patrol.model.checks import listed
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty
from fence_patrol.model.status import FAILED, BaseNews, Status
from fence_patrol.model.summary import RehearsalReport, Summary
from fence_patrol.model.targets import exceeds, middles
from fence_patrol.model.times import time_text
from fence_patrol.monitor.batteries import with_batteries
from fence_patrol.monitor.coverage import is_patrolling
from fence_patrol.monitor.meter import Reading
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.target_text import verdict_line
from fence_patrol.options import Options

AGE_SAMPLES = 200
SILENCE = 3.0  # seconds without news, after which a live verdict is withdrawn


@dataclass(frozen=True)
class Report:
    """`level` is OK, WARN or ERROR, and `position` is where the idleness was reached.

    `ages` are taken in the middles of `Targets.cells`. `activities` holds, for each robot, one of
    patrolling, walking, standing, stalled and removed. `creeping` says for each whether it is
    clearly below its full speed, and is None until one has been.
    """

    summary: Summary
    phase: str
    reason: str
    level: str
    message: str
    position: float
    positions: list[float]
    activities: list[str]
    ages: list[float]
    final: bool = False
    creeping: list[bool] | None = None
    bases: tuple[BaseNews, ...] = ()

    @classmethod
    def from_json(cls, text: str) -> 'Report':
        """Read back what `to_json` wrote."""
        data = json.loads(text)
        bases = tuple(map(BaseNews.from_dict, data.get('bases', ())))
        return cls(**{**data, 'summary': Summary.from_dict(data['summary']), 'bases': bases})

    def to_json(self) -> str:
        """One JSON object."""
        fields = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        bases = list(map(dataclasses.asdict, self.bases))
        return json.dumps({**fields, 'summary': self.summary.to_dict(), 'bases': bases})


def read_report(path: Path) -> Report | None:
    """The report that a monitor keeps in this file, once there is one."""
    return Report.from_json(path.read_text()) if path.exists() else None


def make_report(
    observer: StateObserver,
    status: Status,
    options: Options,
    truth: RehearsalReport | None = None,
    lost: str = '',
) -> Report:
    """Join what the monitor measured with what only the world, or the testbed, knows.

    `lost` says why the run may have gone on unseen, if it may.
    """
    fleet, state = observer.fleet, observer.state
    reading = observer.meter.read(state.time)
    summary = replace(_summary(observer, status, reading), rehearsal=truth)
    summary = _judged(summary, status, lost, fleet.targets.strictest)
    places = middles(fleet.targets.cells(AGE_SAMPLES))
    ages = np.maximum(state.time - observer.meter.coverage.last_patrols(places), 0.0)
    creeping = observer.creep_detector.creeping & (state.duty_codes == Duty.WORKING)
    level, message = _diagnosis(reading, summary, observer.meter.start, options)
    if status.fault:
        level, message = 'ERROR', f'a fault has halted the fleet; {message}'
    elif status.failure:
        level, message = 'ERROR', f'the run failed; {message}'
    elif lost:
        level = 'WARN' if level == 'OK' else level
        message = message if summary.not_judged == lost else f'{lost}; {message}'
    return Report(
        summary,
        status.phase,
        status.reason,
        level,
        message,
        reading.position,
        list(state.positions),
        list(map(_activity, fleet.robots, state.duties, state.velocities)),
        ages.round(3).tolist(),
        creeping=creeping.tolist() if observer.creep_detector.any_so_far else None,
        bases=status.bases,
    )


def _summary(observer: StateObserver, status: Status, reading: Reading) -> Summary:
    summary = observer.summary(status.contacts, reading, status.jam)
    if observer.fleet.has_batteries:
        summary = with_batteries(summary, observer.meter, status.batteries)
    failure = [failure_note(status.reason)] if status.phase == FAILED else []
    released = (f'{base.hold_text}.' for base in status.bases if base.released)
    notes = (*summary.notes, *status.notes, *released, *failure)
    summary = replace(summary, notes=notes, fault=status.fault or None)
    if summary.duration:
        return summary
    zones = tuple(replace(zone, worst_idleness=None) for zone in summary.zones)
    summary = replace(summary, target_ratio=None, zones=zones)
    return replace(summary, idleness=None, worst_idleness=None, recent_idleness=None)


def _judged(summary: Summary, status: Status, lost: str, strictest: float | None) -> Summary:
    """Withdraw a verdict that rests on the motion alone, if more is known against it."""
    if status.failure:
        return summary.failed(summary.failure or status.failure)
    if doubt := lost or status.standstill:
        return summary.cut_short(doubt)
    ratio = summary.rehearsal and summary.rehearsal.true_target_ratio
    if ratio and exceeds(ratio, 1.0):
        return summary.cut_short(f'by their true positions, the target ratio is {ratio:.4g}')
    true = summary.rehearsal and not ratio and summary.rehearsal.true_idleness
    if true and exceeds(true, strictest or math.inf):
        return summary.cut_short(f'by their true positions, the idleness is {time_text(true)}')
    return summary


def failure_note(reason: str) -> str:
    """The sentence with which a summary says that its run failed."""
    return f'The run failed: {reason}.'


def cut_off_text(summary: Summary) -> str:
    """The stretches that no robot reaches."""
    return ' and '.join(f'{low:.2f} to {high:.2f} m' for low, high in summary.cut_off)


def _diagnosis(
    reading: Reading, summary: Summary, since: float, options: Options
) -> tuple[str, str]:
    """The level and the message for a reading of a monitor that has watched from `since` on."""
    level = 'OK'
    figure = 'at least ' * (not reading.exact) + time_text(reading.idleness, '.4g')
    place = f'{reading.position:.3g}' if reading.position < 100 else f'{reading.position:.0f}'
    message = f'idleness is {figure}, at {place} m along the fence'
    warn, miss = options.warn_idleness, summary.target_missed
    if not (warn or summary.zones):
        warn = summary.target_idleness
    elif not warn and miss and miss.until >= reading.start:  # Each zone has its own limit.
        level = 'WARN'
    for name, limit in (('ERROR', options.error_idleness), ('WARN', warn)):
        if limit and exceeds(reading.idleness, limit):
            level, message = name, f'{message}: above the limit of {time_text(limit)}'
            break
    message = '; '.join(filter(None, [verdict_line(summary), message]))
    if summary.cut_off or not reading.exact:
        level = 'WARN' if level == 'OK' else level
    if summary.cut_off:
        message += f'; the stretch from {cut_off_text(summary)} is cut off'
    if summary.in_the_way:
        who = listed(summary.in_the_way)
        message += f'; the optimum cannot be reached, since {who} cannot turn twice within it'
    if not reading.exact:
        message += f"; the monitor's history is short (it begins at {time_text(since, '.4g')})"
    return level, message


def _activity(robot: Robot, duty: Duty, velocity: float) -> str:
    if duty != Duty.WORKING:
        return duty.name.lower()
    if is_patrolling(robot, velocity):
        return 'patrolling'
    return 'walking' if velocity else 'standing'
