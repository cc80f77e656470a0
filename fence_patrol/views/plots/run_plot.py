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
_CURVES = (
    (RECENT, 'over the last two periods', palette.RECENT_IDLENESS, 1),
    (WINDOW, 'over the last ten periods', palette.IDLENESS, 1.8),
)


def run_figure(run: FinishedRun, size: PictureSize) -> Figure:
    """The picture."""
    height = 7 + 4 * run.needs_map + 2.5 * bool(run.history.charges.events)
    with sized_figure(size, 11, height) as figure:
        _draw(figure, run)
    return figure


def _draw(figure: Figure, run: FinishedRun) -> None:
    fleet, history, summary = run.fleet, run.history, run.summary
    start, charged = history.start, bool(history.charges.events)
    heights = (5, 3, *[3] * charged, *[5] * run.needs_map)
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights, width_ratios=(_START, _END))
    if run.needs_map:
        draw_map(figure.add_subplot(grid[-1, 0]), fleet, history, run.site, summary.target_missed)
    end = max(summary.duration, start + history.mode.period(fleet) / 100)
    if charged and summary.short_handed:  # The charges show all that batteries did.
        summary = replace(summary, incidents=without_batteries(fleet, summary.incidents))
    views = _views(fleet, history, end)
    places = [grid[0, :]] if len(views) == 1 else [grid[0, 0], grid[0, 1]]
    panels = [figure.add_subplot(place) for place in places]
    around = summary.jam.position if summary.jam else fleet.fence.length / 2
    for axes, (moves, first, last) in zip(panels, views):
        draw_cuts(axes, fleet, history, first, last)
        narrow = axes is not panels[0]
        draw_paths(axes, fleet, history.mode, moves, first, last, around if narrow else None)
        draw_zone_bands(axes, fleet, named=not narrow)
        _mark_incidents(axes, summary)
        _mark_failures(axes, summary)
        part = ', at the end' if first > start else ', at the start' if last < end else ''
        mark_times(axes.xaxis, 'time', part, 2 if narrow else None)
    idleness = figure.add_subplot(grid[1, :])
    panels[0].set_ylabel('position along the fence (m)')
    legend_above(panels[0])
    # Names stand beside the optimal stretches, which in a close-up may hold other robots.
    if not is_large(fleet) or (summary.ratio or 2.0) < _IN_PLACE:
        name_robots(panels[-1], fleet, history)
    _draw_idleness(idleness, history, summary, end)
    if charged:
        charges = figure.add_subplot(grid[2, :], sharex=idleness, xlabel=idleness.get_xlabel())
        draw_charges(charges, fleet, history.charges, summary, end)
    set_title(figure, failure_text(summary), verdict_line(summary, 'Target'), _headline(summary))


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
    _label_incidents(axes, summary, history.start, end)
    heights = history.idleness(RECENT)[1].max(), *filter(math.isfinite, optima), *targets, 1e-9
    axes.set(xlim=(history.start, end), ylim=(0, 1.08 * max(heights)))
    mark_times(axes.xaxis, 'time')
    mark_times(axes.yaxis, 'idleness')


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
