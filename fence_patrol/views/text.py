"""Results as plain text."""

from collections.abc import Iterable, Iterator, Sequence

from fence_patrol.model.summary import IncidentReport, Jam, Summary
from fence_patrol.monitor.coverage import WINDOW
from fence_patrol.planner.planning import Plan


def seconds(value: float | None) -> str:
    """A time, to six digits."""
    return 'unknown' if value is None else f'{value:.6g} s'


def listed(names: Sequence[str]) -> str:
    """Names in a sentence, and only the first few of many."""
    if len(names) > 6:
        return f'{", ".join(names[:5])} and {len(names) - 5} more'
    return ' and '.join(filter(None, [', '.join(names[:-1]), *names[-1:]]))


def table(rows: Iterable[Sequence[str]]) -> str:
    """Rows in aligned columns."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows)]
    return '\n'.join('  '.join(map(str.ljust, row, widths)).rstrip() for row in rows)


def jam_text(jam: Jam) -> str:
    """When, where and who."""
    return f'{listed(jam.robots)} jam at {jam.time:.9g} s, {jam.position:.6g} m along the fence'


def summary_text(summary: Summary) -> str:
    """The figures of a run."""
    began = summary.duration or summary.jam
    figures = table(_summary_rows(summary)) if began else 'The robots never set off.'
    return '\n'.join([figures, *summary.notes])


def _summary_rows(summary: Summary) -> Iterator[tuple[str, str]]:
    optimum, worst = summary.optimal_idleness, summary.worst_idleness
    yield 'Duration', f'{seconds(summary.duration)}, {summary.contacts:,} contacts'
    yield 'Idleness', _idleness_text(summary)
    yield 'Optimal idleness', seconds(optimum) if optimum else 'none, since no robot is working'
    yield 'Worst idleness', seconds(worst) + ('' if worst is None else ' over the whole run')
    if summary.deliveries is not None:
        yield 'Deliveries', _deliveries_text(summary)
    for incident in summary.incidents:
        yield f'At {seconds(incident.time)}', _incident_text(incident)
    for base in summary.measured:
        speeds = f'patrols at {base.patrol_speed:.3f} m/s, walks at {base.walk_speed:.3f} m/s'
        yield f'Measured {base.name}', f'{speeds}, turns around in {base.turnaround:.2f} s'
    if summary.measured_optimal_idleness:
        yield 'Best as measured', seconds(summary.measured_optimal_idleness)
    if summary.jam:
        yield 'Jam', f'{jam_text(summary.jam)}; see fence-patrol analyze'


def _idleness_text(summary: Summary) -> str:
    figure = seconds(summary.idleness)
    if summary.ratio is None or not summary.optimal_idleness:
        return figure
    periods = summary.duration / summary.optimal_idleness
    if periods < 1:
        return f'{figure} so far, but the run was shorter than one period'
    span = 'the last ten periods' if periods >= WINDOW else f'{periods:.1f} periods from the start'
    return f'{figure} over {span}, {summary.ratio:.4f} times the optimum'


def _deliveries_text(summary: Summary) -> str:
    if summary.delivery_interval is None:
        return f'{summary.deliveries:,}'
    jitter = summary.delivery_jitter
    spread = '' if jitter is None else f' (jitter {jitter:.3f} s)'
    every, transit = seconds(summary.delivery_interval), seconds(summary.transit_time)
    return f'{summary.deliveries:,}, every {every}{spread}, {transit} in transit'


def _incident_text(incident: IncidentReport) -> str:
    time = incident.recovery_time
    recovery = 'not recovered' if time is None else f'recovered in {seconds(time)}'
    if time == 0:
        recovery = 'within 5% of the best now possible'
    peak = seconds(incident.peak_idleness)
    return f'{incident.action} {incident.robot}: peak idleness {peak}, {recovery}'


def plan_text(plan: Plan) -> str:
    """Each robot's part, and the idleness that results."""
    header = ('Robot', 'From (m)', 'To (m)', 'Patrols', 'Range (m/s)', 'Phase (s)')
    rows = [
        (
            part.name,
            *(f'{cut:.6g}' for cut in part.stretch),
            part.patrol_direction if part.stroke else 'nowhere',
            f'{part.patrolling_range:.6g}',
            f'{part.phase:.6g}',
        )
        for part in plan.robots
    ]
    return f'{table([header, *rows])}\n\nOptimal idleness: {seconds(plan.optimal_idleness)}'
