"""A run as the JSON that the page draws."""

import base64
import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.checks import finite
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty
from fence_patrol.model.status import FAILED, HALTED, RELIEVED, RUNNING, STOP_REASON, Status
from fence_patrol.model.summary import Summary
from fence_patrol.modes import Mode
from fence_patrol.monitor.coverage import RECENT, fastest_patrol
from fence_patrol.monitor.report import Report
from fence_patrol.monitor.target_text import verdict_line
from fence_patrol.monitor.traces.frames import Frame, FrameRecorder
from fence_patrol.monitor.traces.history import History
from fence_patrol.views.scenery import scenery
from fence_patrol.views.text.results import summary_rows

_MOST_CORNERS = 1500
_MOST_EVENTS = 200
_MOST_CUTS = 30
_LIVE_CHARGES, _CHARGES = 300, 3000  # events
_CURVE_POINTS = 700
_AGE_STEPS = 100  # to a period, in one byte
_DUTIES = {Duty.WORKING: 'w', Duty.STALLED: 's', Duty.REMOVED: 'r'}
_CHANGES = {Duty.WORKING: 'is back', Duty.STALLED: 'stalls', Duty.REMOVED: 'leaves the fence'}
_PHASES = {HALTED: 'Halted', RUNNING: 'Going on', FAILED: 'Failed'}


def setting(fleet: Fleet, mode: Mode, title: str, site: Site | None = None) -> dict[str, Any]:
    """What does not change during a run."""
    geometry = fleet.fence.geometry
    distances = geometry.outline(_MOST_CORNERS)
    straight = fleet.fence.is_straight  # It is shown from left to right, whichever way it runs.
    points = np.outer(distances, [1, 0]) if straight else geometry.xy(distances) - geometry.xy(0.0)
    return {
        'title': title,
        'mode': mode.name,
        'ring': mode.ring,
        'length': fleet.fence.length,
        'outline': _short(np.column_stack([distances, points])),
        'scenery': [
            {
                'name': name,
                'lines': _short(_as_shown(fleet, lines)),
                'colour': [round(255 * each) for each in colour],
                'weight': weight,
            }
            for name, lines, colour, weight in scenery(site)
        ],
        'ageSteps': _AGE_STEPS,
        'robots': [
            {'name': r.name, 'direction': r.direction, 'fastest': fastest_patrol(r) * (1 + 1e-5)}
            for r in fleet.robots
        ],
    }


def run_so_far(
    fleet: Fleet, history: History, recorder: FrameRecorder, summary: Summary
) -> dict[str, Any]:
    """Times keep all their digits, since a run may be long and its legs short."""
    history.capture(recorder, history.end)
    statuses = history.statuses[-_MOST_EVENTS:]
    return {
        'start': history.start,
        'end': history.end,
        'frames': [_frame(frame) for frame in recorder.frames],
        'curve': _curve(history),
        'optima': _optima(history),
        'cuts': _cuts(fleet, history),
        'events': _events(fleet, history),
        'alerts': [(s.time, '' if s.phase == RUNNING else _phase(s)) for s in statuses],
        'charges': _charges(fleet, history, _LIVE_CHARGES if recorder.live else _CHARGES),
        'reliefs': _reliefs(history),
        'holds': _holds(history),
        'summary': list(summary_rows(summary)),
        'target': _target(summary),
    }


def live_state(
    fleet: Fleet, history: History, report: Report, warnings: Sequence[str] = ()
) -> str:
    """All that a live page needs, from the last recorder of the history."""
    shown = run_so_far(fleet, history, history.recorders[-1], report.summary)
    ending = {'final': report.final, 'lateWarnings': warnings}
    return as_json({**shown, **ending, 'phase': report.phase, 'reason': report.reason})


def as_json(content: dict[str, Any]) -> str:
    """JSON that is safe inside a page, whatever a name holds."""
    return json.dumps(content, separators=(',', ':'), allow_nan=False).replace('<', '\\u003c')


def _as_shown(fleet: Fleet, points: Floats) -> Floats:
    """Points of the map, moved and turned as the fence's outline is."""
    x, y, yaw = fleet.fence.geometry.pose(0.0)
    shown = (points @ [1, 1j] - complex(x, y)) * np.exp(-1j * yaw * fleet.fence.is_straight)
    return np.stack([shown.real, shown.imag], axis=-1)


def _target(summary: Summary) -> dict[str, Any] | None:
    if summary.target_idleness is None:
        return None
    return {
        'idleness': summary.target_idleness,
        'met': summary.target_met,
        'miss': summary.target_missed and asdict(summary.target_missed),
        'words': verdict_line(summary, 'Target'),
    }


def _short(values: Floats) -> Any:
    rounded = [float(f'{value:.6g}') for value in values.ravel().tolist()]
    return np.reshape(rounded, values.shape).tolist()


def _frame(frame: Frame) -> dict[str, Any]:
    ages = np.clip(np.round(frame.ages * _AGE_STEPS), 0, 255).astype(np.uint8)
    return {
        'time': frame.time,
        'ages': base64.b64encode(ages.tobytes()).decode(),
        'period': frame.period,
        'recent': frame.recent,
        'duties': ''.join(_DUTIES[duty] for duty in frame.duties),
        'carriers': frame.carriers,
        'items': _short(np.array(frame.items)),
        'moves': [
            (t, i, float(f'{x:.6g}'), finite(float(f'{v:.6g}')), *[1] * creeps)
            for t, i, x, v, creeps in frame.moves
        ],
        'runsOn': frame.runs_on,
    }


def _curve(history: History) -> list[tuple[float, float]]:
    """The recent idleness. Where it is thinned, each point is the highest of those it replaces."""
    times, ages = history.idleness(RECENT)
    firsts = list(range(1, len(times), math.ceil(len(times) / _CURVE_POINTS)))
    peaks = np.maximum.reduceat(ages, firsts)
    ends = times[[*(first - 1 for first in firsts[1:]), len(times) - 1]]
    return [(float(times[0]), 0.0), *zip(ends.tolist(), _short(peaks))]


def _charges(fleet: Fleet, history: History, most: int) -> dict[int, list[list[Any]]]:
    return {
        robot: [[*each[:3], each.last and round(each.last, 4), each.relieved] for each in spans]
        for robot, spans in history.charges.spans(fleet, history.end, most).items()
    }


def _optima(history: History) -> list[tuple[float, float | None, str]]:
    shown = history.rosters[:1] + history.rosters[1:][-_CURVE_POINTS:]
    return [(roster.time, finite(roster.optimum), roster.reference) for roster in shown]


def _cuts(fleet: Fleet, history: History) -> list[tuple[float, list[float]]]:
    """The best cuts from each of the latest changes of duty on."""
    if len(fleet.robots) > _MOST_CUTS:
        return []
    rosters = history.rosters[-_MOST_EVENTS:]
    cuts = {each: history.mode.cuts(fleet, each) for each in {r.duties for r in rosters}}
    return [(roster.time, _short(np.array(cuts[roster.duties][1:-1]))) for roster in rosters]


def _holds(history: History) -> dict[str, list[tuple[float, str]]]:
    """By name, from when on a base is released, stopped, or neither."""
    holds: dict[str, list[tuple[float, str]]] = {}
    for time, base in history.holds:
        holds.setdefault(base.name, []).append((time, base.hold))
    return holds


def _reliefs(history: History) -> list[tuple[float, str]]:
    """The latest reliefs, in words. They are no incidents, so no curve marks them."""
    reliefs = [each for each in history.charges.events if each.what == RELIEVED][-_MOST_EVENTS:]
    return [(each.time, f'a spare relieves {each.charge.robot}') for each in reliefs]


def _events(fleet: Fleet, history: History) -> list[tuple[float, str]]:
    """The latest incidents and halts, in words."""
    events = [
        (after.time, f'{name} {_CHANGES[new]}')
        for before, after in pairwise(history.rosters[-_MOST_EVENTS:])
        for name, old, new in zip(fleet.names, before.duties, after.duties)
        if old != new
    ]
    events += [(time, base.hold_text) for time, base in history.holds if base.hold]
    events += [(status.time, _phase(status)) for status in history.statuses[-_MOST_EVENTS:]]
    return sorted(events, key=lambda event: event[0])[-_MOST_EVENTS:]


def _phase(status: Status) -> str:
    reason = 'on request (fence/stop)' if status.reason == STOP_REASON else status.reason
    return ': '.join(filter(None, [_PHASES[status.phase], reason]))
