"""A run as the JSON that the page draws."""

import base64
import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.checks import finite
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty
from fence_patrol.model.summary import Summary
from fence_patrol.model.targets import Targets, middles
from fence_patrol.modes import Mode
from fence_patrol.monitor.batteries import NOT_LISTED
from fence_patrol.monitor.coverage import RECENT, fastest_patrol
from fence_patrol.monitor.report import Report
from fence_patrol.monitor.target_text import target_name, verdict_line
from fence_patrol.monitor.traces.charges import UNKNOWN, share_at
from fence_patrol.monitor.traces.frames import CELLS, Frame, FrameRecorder
from fence_patrol.monitor.traces.history import History
from fence_patrol.monitor.traces.roster import Roster
from fence_patrol.views.page.timeline import Timeline
from fence_patrol.views.palette import AgeScale
from fence_patrol.views.scenery import scenery
from fence_patrol.views.text.results import failure_text, summary_notes, summary_rows
from fence_patrol.views.zones import age_units, target_lines, zone_marks

_MOST_CORNERS = 1500
_MOST_CUTS = 30
_CURVE_POINTS = 700
_AGE_STEPS = 100  # to the target or else a period, in one byte
_VACANT, _NOT_KNOWN = 254, 255  # in place of a charge in percent
_DUTIES = {Duty.WORKING: 'w', Duty.STALLED: 's', Duty.REMOVED: 'r'}


def setting(fleet: Fleet, mode: Mode, title: str, site: Site | None = None) -> dict[str, Any]:
    """What does not change during a run."""
    return {
        **fence_setting(fleet.fence, fleet.targets, CELLS),
        'title': title,
        'mode': mode.name,
        'ring': mode.ring,
        'scenery': [
            {
                'name': name,
                'lines': _short(_as_shown(fleet, lines)),
                'colour': [round(255 * each) for each in colour],
                'weight': weight,
            }
            for name, lines, colour, weight in scenery(site)
        ],
        'robots': [
            {'name': r.name, 'direction': r.direction, 'fastest': fastest_patrol(r) * (1 + 1e-5)}
            for r in fleet.robots
        ],
    }


def fence_setting(fence: Fence, targets: Targets, count: int) -> dict[str, Any]:
    """The fence in about so many cells.

    A cell's limit is its target, 0 for a period, or None if no age is too much there.
    """
    geometry, cells = fence.geometry, targets.cells(count)
    distances = geometry.outline(_MOST_CORNERS)
    straight = fence.is_straight  # It is shown from left to right, whichever way it runs.
    points = np.outer(distances, [1, 0]) if straight else geometry.xy(distances) - geometry.xy(0.0)
    limits = age_units(targets, middles(cells), None) * bool(targets)
    return {
        'length': fence.length,
        'outline': _short(np.column_stack([distances, points])),
        'ageSteps': _AGE_STEPS,
        'overdueStep': AgeScale(targets.strictest, None).step,
        'cells': _short(cells),
        'limits': list(map(finite, limits.tolist())),
        'zones': [mark._asdict() for mark in zone_marks(targets)],
    }


def packed_ages(targets: Targets, places: Floats, ages: Floats, period: float) -> str:
    """A frame's ages. They are rounded down, so that none seems overdue that is not."""
    return _bytes(np.nan_to_num(ages / age_units(targets, places, period)) * _AGE_STEPS)


def run_so_far(
    fleet: Fleet, history: History, recorder: FrameRecorder, summary: Summary
) -> dict[str, Any]:
    """Times keep all their digits, since a run may be long and its legs short."""
    history.capture(recorder, history.end)
    line = Timeline(history, recorder, summary)
    places = middles(fleet.targets.cells(CELLS))
    footnotes = [note for note in summary.notes if note.endswith(NOT_LISTED)]
    return {
        'start': history.start,
        'end': history.end,
        'frames': [_frame(fleet, frame, places, line.charges_cut) for frame in line.frames],
        'curve': _curve(history),
        'optima': [(each.time, finite(each.optimum), each.reference) for each in line.rosters],
        'cuts': _cuts(fleet, history.mode, line.rosters),
        'events': line.events(),
        'routine': line.routine(),
        'alerts': line.alerts(),
        'charges': line.charges(),
        'holds': line.holds(),
        'leftOut': line.left_out(),
        'failure': failure_text(summary),
        'summary': [*summary_rows(summary), *(('Note', note) for note in footnotes)],
        'notes': [note for note in summary_notes(summary) if note not in footnotes],
        'target': _target(fleet.targets, summary, history.mode),
    }


def live_state(
    fleet: Fleet, history: History, report: Report, silence: float, warnings: Sequence[str] = ()
) -> str:
    """All that a live page needs. `silence` is the seconds since the world was last heard."""
    shown = run_so_far(fleet, history, history.recorders[-1], report.summary)
    ending = {'final': report.final, 'lateWarnings': warnings, 'silence': silence}
    return as_json({**shown, **ending, 'phase': report.phase, 'reason': report.reason})


def as_json(content: dict[str, Any]) -> str:
    """JSON that is safe inside a page, whatever a name holds."""
    return json.dumps(content, separators=(',', ':'), allow_nan=False).replace('<', '\\u003c')


def _as_shown(fleet: Fleet, points: Floats) -> Floats:
    """Points of the map, moved and turned as the fence's outline is."""
    x, y, yaw = fleet.fence.geometry.pose(0.0)
    shown = (points @ [1, 1j] - complex(x, y)) * np.exp(-1j * yaw * fleet.fence.is_straight)
    return np.stack([shown.real, shown.imag], axis=-1)


def _target(targets: Targets, summary: Summary, mode: Mode) -> dict[str, Any] | None:
    if not targets:
        return None
    return {
        'lines': list(target_lines(targets, summary, mode.one_period).items()),
        'met': summary.target_met and (summary.target_reachable or None),  # the banner's colour
        'miss': summary.target_missed and asdict(summary.target_missed),
        'words': verdict_line(summary, 'Target'),
        'name': target_name(summary, 'Target'),
    }


def _short(values: Floats) -> Any:
    rounded = [float(f'{value:.6g}') for value in values.ravel().tolist()]
    return np.reshape(rounded, values.shape).tolist()


def _bytes(values: Any) -> str:
    return base64.b64encode(np.clip(values, 0, 255).astype(np.uint8).tobytes()).decode()


def _percent(frame: Frame, robot: Robot) -> int:
    event = frame.charges.get(robot.name)
    if event is None or event.what == UNKNOWN:
        return _NOT_KNOWN
    share = share_at(event, robot, frame.time)
    return _VACANT if share is None else round(100 * share)


def _frame(fleet: Fleet, frame: Frame, places: Floats, with_charges: bool) -> dict[str, Any]:
    charges = [_percent(frame, robot) for robot in fleet.robots if with_charges]
    return {
        'time': frame.time,
        'ages': packed_ages(fleet.targets, places, frame.ages, frame.roster.period),
        **({'charges': _bytes(charges)} if charges else {}),
        'period': frame.roster.period,
        'recent': frame.recent,
        'duties': ''.join(_DUTIES[duty] for duty in frame.roster.duties),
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


def _cuts(fleet: Fleet, mode: Mode, rosters: Sequence[Roster]) -> list[tuple[float, list[float]]]:
    """The best cuts from each of these changes of duty on."""
    if len(fleet.robots) > _MOST_CUTS:
        return []
    duties = {roster.duties for roster in rosters}
    cuts = {each: _short(np.array(mode.cuts(fleet, each))) for each in duties}
    return [(roster.time, cuts[roster.duties]) for roster in rosters]
