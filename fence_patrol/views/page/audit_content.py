"""A live audit as the JSON that the page draws."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from fence_patrol.auditing.live.figures import PERIOD
from fence_patrol.auditing.live.reading import AWAY, SILENT, WATCHING, GuardState, Reading
from fence_patrol.model.fence import Fence
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.summary import Summary
from fence_patrol.model.targets import middles
from fence_patrol.model.times import time_text
from fence_patrol.monitor.report import AGE_SAMPLES, SILENCE
from fence_patrol.monitor.target_text import target_name, verdict_with_evidence, zone_line
from fence_patrol.views.page.content import as_json, fence_setting, packed_ages
from fence_patrol.views.zones import target_lines

_DUTIES = {WATCHING: 'w', SILENT: 's', AWAY: 'r'}
_HOLDS = {SILENT: 'silent', AWAY: 'away from the fence'}
_WORDS = {
    'map-key': '● a guard, at the nearest point of the fence · ✕ a silent one, where last heard',
    'diagram-title': 'Where each guard was',
    'diagram-key': 'A line breaks where its guard was silent, or had no fence in reach.',
    'curve-title': 'The longest wait on the fence',
    'events-title': 'Alarms and guards',
}


def audit_setting(site: Perimeter, names: Sequence[str], title: str, run: str) -> dict[str, Any]:
    """What does not change. The page has no buttons, since an audit commands nothing."""
    return {
        **fence_setting(site.fence, site.targets, AGE_SAMPLES),
        **{'title': title, 'mode': 'live audit', 'noun': 'guard', 'listensOnly': True},
        **{'ring': site.fence.closed, 'scenery': [], 'robots': [{'name': n} for n in names]},
        **{'warnings': list(site.fence.warnings), 'id': run, 'silence': SILENCE},
        'ageKey': {'just now': 0, time_text(PERIOD): 1, time_text(2 * PERIOD): 2},
    }


def audit_state(site: Perimeter, reading: Reading) -> str:
    """All that the page needs, as `live_state` has it for a patrol."""
    report, summary, targets = reading.report, reading.report.summary, site.targets
    period, time = targets.strictest or PERIOD, summary.duration
    places = middles(targets.cells(AGE_SAMPLES))
    moves = (move for i, g in enumerate(reading.guards) for move in _moves(site.fence, i, g))
    frame = {
        **{'time': time, 'period': period, 'recent': summary.recent_idleness, 'runsOn': True},
        'ages': packed_ages(targets, places, np.array(report.ages), period),
        'duties': ''.join(_DUTIES[guard.activity] for guard in reading.guards),
        **{'moves': list(moves), 'carriers': [], 'items': []},
    }
    holds = {g.name: [(0, _HOLDS[g.activity])] for g in reading.guards if g.activity in _HOLDS}
    return as_json(
        {
            **{'start': reading.curve[0][0] if reading.curve else 0.0, 'end': time},
            **{'frames': [frame], 'curve': reading.curve, 'events': reading.events},
            **{'optima': [], 'routine': [], 'notes': [], 'charges': {}, 'leftOut': ''},
            **{'phase': report.phase, 'reason': report.reason, 'final': report.final},
            'holds': holds,
            'failure': reading.alarm[:1].upper() + reading.alarm[1:],
            'summary': list(_rows(summary)),
            'target': _target(site, summary),
            'words': _words(summary),
            'silence': 0,
        }
    )


def _moves(fence: Fence, index: int, guard: GuardState) -> Iterator[tuple[Any, ...]]:
    """Each leg of a trail. One that leads nowhere known stands, and ends at once."""
    rows = [*guard.trail.tolist(), (math.nan, math.nan)]
    for (time, here), (then, there) in pairwise(rows):
        step = math.remainder(there - here, fence.length) if fence.closed else there - here
        if math.isfinite(step) and then > time:
            yield time, index, round(here, 3), float(f'{step / (then - time):.5g}')
        elif math.isfinite(here):
            yield from ((time, index, round(here, 3), velocity) for velocity in (0, None))


def _target(site: Perimeter, summary: Summary) -> dict[str, Any] | None:
    if not site.targets:
        return None
    return {
        'lines': list(target_lines(site.targets, summary, False).items()),
        'met': summary.target_met,
        'miss': summary.target_missed and asdict(summary.target_missed),
        'words': verdict_with_evidence(summary, 'Target'),
        'name': target_name(summary, 'Target'),
    }


def _rows(summary: Summary) -> Iterator[tuple[str, str]]:
    yield 'Audited for', time_text(summary.duration, '.0f')
    if summary.worst_idleness is not None:
        yield 'Longest wait', time_text(summary.worst_idleness, '.4g')
    if summary.target_idleness:
        yield 'Target', time_text(summary.target_idleness)
    yield from ((f'Zone {zone.name}', zone_line(zone)) for zone in summary.zones)


def _words(summary: Summary) -> dict[str, str]:
    recent, time = summary.recent_idleness, time_text(summary.duration, '.0f')
    figure = f' {time_text(recent, ".4g")}' if recent else ': not known yet'
    key = 'Solid: the age of the point that had waited longest. Dotted: events.'
    key += ' Blue: the target.' * summary.has_target
    return _WORDS | {
        'headline': f'Recent idleness{figure}',
        'status': f't = {time} · idleness is the longest that any point goes unwatched',
        'curve-key': key + ' Ring: the worst miss.' * bool(summary.target_missed),
    }
