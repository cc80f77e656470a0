"""A run as a picture: the space-time diagram, and idleness against the optimum."""

from pathlib import Path

import numpy as np

from fence_patrol.model.arrays import Floats
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import optimal_partition
from fence_patrol.model.summary import Summary
from fence_patrol.monitor.history import History
from fence_patrol.views.figure import Axes, legend_above, new_figure
from fence_patrol.views.space_time import draw_cuts, draw_paths, is_large, name_robots
from fence_patrol.views.text import jam_text

_WHOLE_UP_TO = 110  # optimal periods; of a longer run only the start and the end are readable
_START, _END = 25, 7
_IN_PLACE = 1.2  # times the optimum
_MOST_INCIDENTS = 20


def draw_run(fleet: Fleet, history: History, summary: Summary, path: Path) -> None:
    """Write the picture, or for a .gif the animation."""
    if path.suffix.lower() == '.gif':
        from fence_patrol.views.animation import animate

        animate(fleet, history, summary, path)
        return
    figure = new_figure(11, 7)
    grid = figure.add_gridspec(2, 2, height_ratios=(5, 3), width_ratios=(_START, _END))
    start = history.rosters[0].time
    end = max(summary.duration, start + optimal_partition(fleet).period / 100)
    views = _views(fleet, history, start, end)
    places = [grid[0, :]] if len(views) == 1 else [grid[0, 0], grid[0, 1]]
    panels = [figure.add_subplot(place) for place in places]
    around = summary.jam.position if summary.jam else fleet.fence.length / 2
    for axes, (moves, first, last) in zip(panels, views):
        draw_cuts(axes, fleet, history.rosters, end)
        draw_paths(axes, fleet, moves, first, last, None if axes is panels[0] else around)
        _mark_incidents(axes, summary)
        _mark_jam(axes, summary)
        part = ', at the end' if first > start else ', at the start' if last < end else ''
        axes.set_xlabel(f'time (s){part}')
    for axes in panels[1:]:
        axes.locator_params('x', nbins=3)
    panels[0].set_ylabel('position along the fence (m)')
    legend_above(panels[0])
    # Names stand beside the optimal stretches, which in a close-up may hold other robots.
    if not is_large(fleet) or (summary.ratio or 2.0) < _IN_PLACE:
        name_robots(panels[-1], fleet, history.rosters[-1].duties)
    _draw_idleness(figure.add_subplot(grid[1, :]), history, summary, start, end)
    figure.suptitle(_headline(summary))
    figure.savefig(path)


def _views(
    fleet: Fleet, history: History, start: float, end: float
) -> list[tuple[Floats, float, float]]:
    """The moves and the two times of each panel: the whole run, or its start and its end."""
    spans, period = history.moves(), optimal_partition(fleet).period
    readable = start + _WHOLE_UP_TO * period
    if len(spans) == 1 and end <= readable and not is_large(fleet):
        return [(spans[0], start, end)]
    changed = max(roster.time for roster in history.rosters if roster.time < readable)
    # A large fleet spreads out slowly.
    opening = max(changed + _START * period, start + 5 * len(fleet.robots) * period)
    kept = max(spans[0][-1, 0], start + period / 100)
    return [
        (spans[0], start, min(opening, kept)),
        (spans[-1], max(end - _END * period, spans[-1][0, 0]), end),
    ]


def _mark_incidents(axes: Axes, summary: Summary) -> None:
    for incident in summary.incidents[:_MOST_INCIDENTS]:
        axes.axvline(incident.time, color='grey', linewidth=0.8)


def _mark_jam(axes: Axes, summary: Summary) -> None:
    if summary.jam and summary.jam.time <= axes.get_xlim()[1]:
        style = {'color': 'red', 'markersize': 11, 'clip_on': False, 'label': 'jam'}
        axes.plot(summary.jam.time, summary.jam.position, 'X', **style)


def _headline(summary: Summary) -> str:
    """How the run ended, in one line."""
    if summary.jam:
        return jam_text(summary.jam)
    if summary.ratio is None:
        return f'Patrol of {summary.duration:.6g} s'
    return f'Idleness {summary.idleness:.4g} s, {summary.ratio:.3f} times the optimum'


def _draw_idleness(
    axes: Axes, history: History, summary: Summary, start: float, end: float
) -> None:
    """Idleness over time, with the optimum and the incidents."""
    last = summary.duration, None, summary.idleness, summary.optimal_idleness
    time, recent, idleness, optimum = np.array([*history.samples, last], float).T
    axes.plot(time, recent, color='#e69f00', linewidth=1, label='over the last period')
    axes.plot(time, idleness, color='#b2182b', linewidth=1.8, label='over the last ten periods')
    axes.plot(time, optimum, 'k--', linewidth=1, drawstyle='steps-post', label='optimum')
    _mark_incidents(axes, summary)
    for number, incident in enumerate(summary.incidents[:_MOST_INCIDENTS]):
        axes.annotate(
            f'{incident.action} {incident.robot}',
            (incident.time, 0.04 + 0.1 * (number % 3)),
            xycoords=axes.get_xaxis_transform(),
            xytext=(3, 0),
            textcoords='offset points',
            bbox={'color': 'white', 'pad': 0.5},
        )
    axes.set(xlim=(start, end), ylim=(0, None), xlabel='time (s)', ylabel='idleness (s)')
    legend_above(axes)
