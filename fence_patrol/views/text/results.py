"""Results as plain text."""

import math
from collections.abc import Iterable, Iterator, Sequence

from fence_patrol.model.checks import counted
from fence_patrol.model.summary import BaseReport, IncidentReport, Summary
from fence_patrol.model.times import time_text
from fence_patrol.monitor.coverage import WINDOW
from fence_patrol.monitor.report import cut_off_text, failure_note
from fence_patrol.monitor.target_text import evidence, lasting, outcome, which_target, zone_line

MOST_ZONES = 12
_BELOW = 0.9995  # Any lower share of the optimum would show in a ratio's digits.


def seconds(value: float | None) -> str:
    """A time, to six digits, or if it is long in hours and minutes."""
    return 'unknown' if value is None else time_text(value)


def table(rows: Iterable[Sequence[str]]) -> str:
    """Rows in aligned columns."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows)]
    return '\n'.join('  '.join(map(str.ljust, row, widths)).rstrip() for row in rows)


def cut_name(reference: str) -> str:
    """What to call a cut of the partition. It is not optimal unless its idleness is."""
    return 'optimal cut' if reference == 'optimum' else 'planned cut'


def failure_text(summary: Summary) -> str:
    """Why the run failed, as a sentence, or else nothing."""
    if summary.fault:
        return f'A fault halted the fleet: {summary.fault}.'
    if summary.jam:
        return failure_note(f'{summary.jam.text}; see fence-patrol analyze')
    return failure_note(summary.failure) if summary.failure else ''


def too_early(idleness: float, optimum: float, time: float, changed: float) -> str:
    """Why an idleness is no multiple of an optimum that holds since `changed`, if it is none."""
    if time < optimum:
        return 'in the first period'
    return 'just after a loss' * (time < changed + optimum and idleness < _BELOW * optimum)


def against_optimum(summary: Summary, idleness: float, form: str) -> str:
    """Such as '1.002 times the optimum', or why it is too early to say. There must be one."""
    optimum = summary.optimal_idleness or math.inf
    early = too_early(idleness, optimum, summary.duration, _last_change(summary))
    return early or f'{idleness / optimum:{form}} times the {summary.reference}'


def _last_change(summary: Summary) -> float:
    return summary.incidents[-1].time if summary.incidents else 0.0


def headline(summary: Summary) -> str:
    """The figure that a live view leads with."""
    idleness, optimum = summary.recent_idleness, summary.optimal_idleness
    if not (idleness and optimum):
        return ''
    recent = f'recent idleness {time_text(idleness, ".4g")}'
    if early := too_early(idleness, optimum, summary.duration, _last_change(summary)):
        return f'{recent}, {early}'
    best = f'{summary.reference} {time_text(optimum, ".4g")}'
    return f'{recent} = {summary.recent_ratio:.3f} x {best}'


def summary_text(summary: Summary) -> str:
    """The figures of a run, after its failure."""
    parts = failure_text(summary), table(summary_rows(summary)), *summary_notes(summary)
    return '\n'.join(filter(None, parts))


def summary_notes(summary: Summary) -> list[str]:
    """The sentences that follow the figures."""
    said = failure_note('').removesuffix('.') if summary.failure else ()
    notes = [note for note in summary.notes if not note.startswith(said)]
    return (
        notes
        if summary.duration or failure_text(summary)
        else ['The robots never set off.', *notes]
    )


def summary_rows(summary: Summary) -> Iterator[tuple[str, str]]:
    """The name and the text of each figure. A run that never began has none."""
    if not (summary.duration or summary.jam):
        return
    optimum, worst = summary.optimal_idleness, summary.worst_idleness
    if summary.has_target:
        target = which_target(summary) or 'in all zones'
        yield f'Target {outcome(summary)}', f'{target}: {evidence(summary)}'
    if miss := summary.target_missed:
        ended = miss.until < summary.duration
        last = f'last at {seconds(miss.until)}' if ended else 'still at the end'
        first = 'first' if worst is not None else 'first seen'
        still = f'; {lasting(summary)}' if ended and lasting(summary) else ''
        yield 'Overdue', f'{first} at {seconds(miss.since)}, and {last}{still}'
    yield from _zone_rows(summary)
    yield 'Duration', f'{seconds(summary.duration)}, {counted(summary.contacts, "contact")}'
    yield 'Idleness', _idleness_text(summary)
    if summary.recent_ratio and abs(summary.recent_ratio - (summary.ratio or 0.0)) > 0.01:
        recent = f'{seconds(summary.recent_idleness)} over the last two periods'
        ratio = against_optimum(summary, summary.recent_idleness or 0.0, '.4f')
        yield 'Recent idleness', f'{recent}, {ratio}'
    name = 'Optimal idleness' if summary.reference == 'optimum' else summary.reference.capitalize()
    yield name, seconds(optimum) if optimum else 'none, since no robot is working'
    yield 'Worst idleness', seconds(worst) + ('' if worst is None else ' over the whole run')
    if summary.mean_age is not None:
        yield 'Mean age', f'{seconds(summary.mean_age)} over the same time as the idleness'
    if summary.dwell:
        yield 'Detection', _detection_text(summary, summary.dwell)
    if summary.deliveries is not None:
        yield 'Deliveries', _deliveries_text(summary)
    if summary.reliefs or summary.short_handed:
        yield 'Reliefs', f'{summary.reliefs:,} by a charged spare'
        yield 'Short-handed', _short_handed_text(summary)
    for incident in summary.incidents:
        yield f'At {seconds(incident.time)}', _incident_text(incident)
    if summary.cut_off:
        yield 'Cut off', f'{cut_off_text(summary)}: no robot gets there'
    for base in summary.measured:
        yield f'Measured {base.name}', _base_text(base)
    if summary.measured_optimal_idleness:
        yield 'Best as measured', f'{seconds(summary.measured_optimal_idleness)} at those speeds'
    if truth := summary.rehearsal:
        believed = f', believed {truth.believed_off_line:.3f} m' if truth.believed_off_line else ''
        idleness = f'{seconds(truth.true_idleness)}, believed {seconds(summary.idleness)}'
        yield 'True idleness', idleness
        if truth.true_target_ratio:
            yield 'True target ratio', f'{truth.true_target_ratio:.4f}'
        yield 'Truly off the line', f'{truth.true_off_line:.3f} m at most{believed}'
        yield 'Collisions', str(truth.collisions)


def _zone_rows(summary: Summary) -> Iterator[tuple[str, str]]:
    """Of many zones, those that fared worst."""
    zones = list(summary.zones)
    if zones and summary.target_ratio is not None:
        best = summary.best_target_ratio
        can = f'; the plan for this mode has {best:.4f}' if best else ''
        yield 'Target ratio', f'{summary.target_ratio:.4f}, the largest age over its target{can}'
    if len(zones) > MOST_ZONES:
        zones.sort(key=lambda z: -(z.worst_idleness or 0.0) / (z.target_idleness or math.inf))
        zones.sort(key=lambda zone: zone.target_met is not False)
    yield from ((f'Zone {zone.name}', zone_line(zone)) for zone in zones[:MOST_ZONES])
    if rest := zones[MOST_ZONES:]:
        missed = sum(zone.target_met is False for zone in rest)
        yield 'Other zones', f'{len(rest):,}, of which {missed:,} missed; --json lists them all'


def _base_text(base: BaseReport) -> str:
    figures = {
        'patrols at {:.3f} m/s': base.patrol_speed,
        'walks at {:.3f} m/s': base.walk_speed,
        'turns around in {:.2f} s': base.turnaround,
        'loses {:.2f} s at a corner': base.corner_time,
    }
    return ', '.join(words.format(value) for words, value in figures.items() if value is not None)


def _idleness_text(summary: Summary) -> str:
    figure = seconds(summary.idleness)
    if summary.ratio is None or not summary.optimal_idleness:
        return figure
    periods = summary.duration / summary.optimal_idleness
    if periods < 1:
        return f'{figure} so far, but the run was shorter than one period'
    span = 'the last ten periods' if periods >= WINDOW else f'{periods:.1f} periods from the start'
    return f'{figure} over {span}, {against_optimum(summary, summary.idleness or 0.0, ".4f")}'


def _detection_text(summary: Summary, dwell: float) -> str:
    if summary.detection is not None:
        return f'{summary.detection:.2%} of intruders who stay for {seconds(dwell)}'
    short = f', since the run was no longer than the dwell of {seconds(dwell)}'
    return 'unknown' + short * (summary.duration <= dwell)


def _deliveries_text(summary: Summary) -> str:
    if summary.delivery_interval is None:
        return f'{summary.deliveries:,}'
    jitter = summary.delivery_jitter
    spread = '' if jitter is None else f' (jitter {jitter:.3f} s)'
    every, transit = seconds(summary.delivery_interval), seconds(summary.transit_time)
    return f'{summary.deliveries:,}, every {every}{spread}, {transit} in transit'


def _short_handed_text(summary: Summary) -> str:
    if not summary.short_handed:
        return 'never'
    share = summary.short_handed / summary.duration
    text = f'{seconds(summary.short_handed)}, {share:.0%} of the run, for want of spares'
    if summary.short_handed_idleness is None:
        return text
    peak, best = map(seconds, (summary.short_handed_idleness, summary.full_strength_idleness))
    return f'{text}: idleness rose to {peak}, where all robots can hold {best}'


def _incident_text(incident: IncidentReport) -> str:
    time = incident.recovery_time
    recovery = 'not recovered' if time is None else f'recovered in {seconds(time)}'
    if time == 0:
        recovery = 'never more than 5% above the best for the robots left'
    peak = seconds(incident.peak_idleness)
    return f'{incident.action} {incident.robot}: peak idleness {peak}, {recovery}'
