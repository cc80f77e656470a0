"""A run as a picture: the space-time diagram, and idleness against the optimum."""

import math
from dataclasses import replace

from fence_patrol.core.arrays import Floats
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model.checks import counted
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.model.times import time_text
from fence_patrol.monitor.coverage import RECENT, WINDOW
from fence_patrol.monitor.incident_log import without_batteries
from fence_patrol.monitor.target_text import verdict_line
from fence_patrol.monitor.traces.history import History
from fence_patrol.views import palette
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.plots.charge_plot import draw_charges
from fence_patrol.views.plots.fence_map import draw_map
from fence_patrol.views.plots.figure import (
    MISS,
    Axes,
    Figure,
    legend_above,
    literal,
    mark_times,
    set_title,
    sized_figure,
)
from fence_patrol.views.plots.given_axes import GivenAxes, drawing_into
from fence_patrol.views.plots.space_time import draw_cuts, draw_paths, is_large, name_robots
from fence_patrol.views.plots.zones import draw_zone_bands
from fence_patrol.views.text.results import against_optimum, failure_text
from fence_patrol.views.zones import target_lines

_WHOLE_UP_TO = 110  # optimal periods; of a longer run only the start and the end are readable
_START, _END = 25, 7
_IN_PLACE = 1.2  # times the optimum
_MOST_INCIDENTS = 20
_LABEL_ROWS = 3
_LETTER = 0.008  # inches of a label's letter, for each point of the axes' font
_POSITION = 'position along the fence (m)'
_CURVES = (
    (RECENT, 'over the last two periods', palette.RECENT_IDLENESS, 1),
    (WINDOW, 'over the last ten periods', palette.IDLENESS, 1.8),
)


def run_figure(run: FinishedRun, size: PictureSize) -> Figure:
    """The picture."""
    if isinstance(size, GivenAxes):
        _draw_into(size, run)
        return size.figure
    height = 7 + 4 * run.needs_map + 2.5 * bool(run.history.charges.events)
    with sized_figure(size, 11, height) as figure:
        _draw(figure, run)
    return figure


def _draw(figure: Figure, run: FinishedRun) -> None:
    fleet, history, summary, end = run.fleet, run.history, _shown(run), _end(run)
    start, charged = history.start, bool(history.charges.events)
    heights = (5, 3, *[3] * charged, *[5] * run.needs_map)
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights, width_ratios=(_START, _END))
    if run.needs_map:
        draw_map(figure.add_subplot(grid[-1, 0]), fleet, history, run.site, summary.target_missed)
    views = _views(fleet, history, end)
    places = [grid[0, :]] if len(views) == 1 else [grid[0, 0], grid[0, 1]]
    panels = [figure.add_subplot(place) for place in places]
    around = summary.jam.position if summary.jam else fleet.fence.length / 2
    for axes, (moves, first, last) in zip(panels, views):
        narrow = axes is not panels[0]
        _draw_space_time(axes, run, moves, first, last, around if narrow else None)
        part = ', at the end' if first > start else ', at the start' if last < end else ''
        mark_times(axes.xaxis, 'time', part, 2 if narrow else None)
    idleness = figure.add_subplot(grid[1, :])
    panels[0].set_ylabel(_POSITION)
    legend_above(panels[0])
    _name_robots(panels[-1], run)
    _draw_idleness(idleness, history, summary, end)
    _label_incidents(idleness, summary, start, end)
    mark_times(idleness.xaxis, 'time')
    mark_times(idleness.yaxis, 'idleness')
    if charged:
        charges = figure.add_subplot(grid[2, :], sharex=idleness, xlabel=idleness.get_xlabel())
        draw_charges(charges, fleet, history.charges, summary, end)
    set_title(figure, failure_text(summary), verdict_line(summary, 'Target'), _headline(summary))


def _draw_into(given: GivenAxes, run: FinishedRun) -> None:
    """The whole run, in plain seconds, so that the user can zoom in and share the axis."""
    fleet, history, summary, end = run.fleet, run.history, _shown(run), _end(run)
    names = ['space-time', 'idleness', *['charge'] * bool(history.charges.events)]
    names += ['map'] * run.needs_map
    panels = dict(zip(names, given.panels(*names)))
    if axes := panels['space-time']:
        with drawing_into(axes):
            _draw_space_time(axes, run, history.moves()[0], history.start, end)
            _name_robots(axes, run)
            length = fleet.fence.length
            axes.axhline(length, color='grey', linewidth=0.8, zorder=2.3)  # The key is beyond it.
            if history.mode.ring:  # Paths run on past its length.
                axes.axhspan(length, 3 * length, color=axes.get_facecolor(), lw=0, zorder=2.2)
            axes.set_ylabel(_POSITION)
    if axes := panels['idleness']:
        with drawing_into(axes):
            _draw_idleness(axes, history, summary, end)
            axes.set_ylabel('idleness (s)')
    if axes := panels.get('charge'):
        with drawing_into(axes):
            draw_charges(axes, fleet, history.charges, summary, end)
            axes.set_xlim(history.start, end)
    for axes in filter(None, map(panels.get, ('space-time', 'idleness', 'charge'))):
        axes.set_xlabel('time (s)')
        if end >= 1e4:  # Such long numbers would run into each other.
            axes.locator_params('x', nbins=5)
    if axes := panels.get('map'):
        with drawing_into(axes, key=False):
            draw_map(axes, fleet, history, run.site, summary.target_missed)


def _end(run: FinishedRun) -> float:
    return max(run.summary.duration, run.history.start + run.history.mode.period(run.fleet) / 100)


def _shown(run: FinishedRun) -> Summary:
    """Without the incidents that batteries caused, if the charges show all that those did."""
    summary = run.summary
    if run.history.charges.events and summary.short_handed:
        return replace(summary, incidents=without_batteries(run.fleet, summary.incidents))
    return summary


def _draw_space_time(
    axes: Axes,
    run: FinishedRun,
    moves: Floats,
    first: float,
    last: float,
    around: float | None = None,
) -> None:
    """The diagram between two times. A narrow one is `around` a position."""
    draw_cuts(axes, run.fleet, run.history, first, last)
    draw_paths(axes, run.fleet, run.history.mode, moves, first, last, around)
    draw_zone_bands(axes, run.fleet, named=around is None)
    _mark_incidents(axes, _shown(run))
    _mark_failures(axes, run.summary)


def _name_robots(axes: Axes, run: FinishedRun) -> None:
    """Names stand beside the optimal stretches, which in a close-up may hold other robots."""
    if not is_large(run.fleet) or (run.summary.ratio or 2.0) < _IN_PLACE:
        name_robots(axes, run.fleet, run.history)


def _views(fleet: Fleet, history: History, end: float) -> list[tuple[Floats, float, float]]:
    """The moves and the two times of each panel: the whole run, or its start and its end."""
    start, spans, period = history.start, history.moves(), history.mode.period(fleet)
    readable = start + _WHOLE_UP_TO * period
    if len(spans) == 1 and end <= readable and not is_large(fleet):
        return [(spans[0], start, end)]
    early = [roster.time for roster in history.rosters if roster.time < readable]
    changed = max(early[:3] if fleet.has_batteries else early)  # Batteries never stop changing.
    # A large fleet spreads out slowly.
    opening = max(changed + _START * period, start + 5 * len(fleet.robots) * period)
    kept = max(spans[0][-1, 0], start + period / 100)
    closing = max(end - _END * period, spans[-1][0, 0])
    return [(spans[0], start, min(opening, kept)), (spans[-1], closing, end)]


def _mark_incidents(axes: Axes, summary: Summary) -> None:
    for incident in summary.incidents[:_MOST_INCIDENTS]:
        axes.axvline(incident.time, color='grey', linewidth=0.8, linestyle=':', zorder=0)


def _mark_failures(axes: Axes, summary: Summary) -> None:
    """The jam and the worst miss of the target, if they are in view."""
    (first, last), (low, high) = axes.get_xlim(), axes.get_ylim()
    if (jam := summary.jam) and jam.time <= last:
        axes.plot(jam.time, jam.position, 'rX', markersize=11, clip_on=False, label='jam')
    miss = summary.target_missed
    if miss and first <= miss.time <= last and low <= miss.position <= high:
        axes.plot(miss.time, miss.position, label='worst miss', clip_on=False, **MISS)


def _headline(summary: Summary) -> str:
    """How the run ended, in one line."""
    if summary.jam:
        return ''
    if summary.ratio is None:
        return f'Patrol of {time_text(summary.duration)}'
    idleness = time_text(summary.idleness or 0.0, '.4g')
    return f'Idleness {idleness}, {against_optimum(summary, summary.idleness or 0.0, ".3f")}'


def _draw_idleness(axes: Axes, history: History, summary: Summary, end: float) -> None:
    """Idleness over time, with the optimum and the incidents."""
    for periods, words, colour, width in _CURVES:
        axes.plot(*history.idleness(periods), color=colour, linewidth=width, label=words)
    changes = [*(roster.time for roster in history.rosters), end]
    optima = [roster.optimum for roster in (*history.rosters, history.rosters[-1])]
    reference = ' or '.join(dict.fromkeys(roster.reference for roster in history.rosters))
    axes.plot(changes, optima, 'k--', linewidth=1, drawstyle='steps-post', label=reference)
    targets = target_lines(history.coverage.fleet.targets, summary, history.mode.one_period)
    for (target, name), dashes in zip(targets.items(), ('-.', ':', '-')):
        axes.axhline(target, color=palette.TARGET, lw=1.5, linestyle=dashes, label=literal(name))
    if miss := summary.target_missed:
        axes.plot(miss.time, miss.idleness, clip_on=False, **MISS)
    _mark_incidents(axes, summary)
    heights = history.idleness(RECENT)[1].max(), *filter(math.isfinite, optima), *targets, 1e-9
    axes.set(xlim=(history.start, end), ylim=(0, 1.08 * max(heights)))


def _label_incidents(axes: Axes, summary: Summary, start: float, end: float) -> None:
    """Name each incident above the axes, in the lowest row that has room. The rest are counted."""
    taken, left_out = [0.0] * _LABEL_ROWS, len(summary.incidents)
    letter = _LETTER * axes.xaxis.label.get_size() / axes.figure.get_figwidth()
    for incident in summary.incidents[:_MOST_INCIDENTS]:
        words = f'{incident.action} {incident.robot}'
        width = letter * (len(words) + 2)
        left = min(max((incident.time - start) / (end - start) - width / 2, 0.0), 1 - width)
        row = next((row for row, edge in enumerate(taken) if edge <= left), None)
        if row is not None:
            taken[row], left_out = left + width, left_out - 1
            place = left + width / 2, 1.03 + 0.09 * row
            axes.text(*place, words, transform=axes.transAxes, ha='center', fontsize='small')
    if left_out:
        more = counted(left_out, 'more incident is', 'more incidents are')
        axes.figure.supxlabel(f'{more} not named', fontsize='small')
    legend_above(axes, 1 + 0.09 * sum(edge > 0 for edge in taken))
