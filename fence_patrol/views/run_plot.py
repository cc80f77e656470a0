"""A run as a picture: the space-time diagram, and idleness against the optimum."""

from pathlib import Path

import numpy as np

from fence_patrol.core.fleet import Fleet
from fence_patrol.core.history import History
from fence_patrol.core.partition import optimal_partition
from fence_patrol.core.summary import Summary
from fence_patrol.views.figure import Axes, legend_above, new_figure
from fence_patrol.views.space_time import draw_cuts, draw_paths, is_large, name_robots
from fence_patrol.views.text import jam_text

_WHOLE_UP_TO = 110  # optimal periods; of a longer run only the start and the end are readable
_START, _END = 25, 7


def draw_run(fleet: Fleet, history: History, summary: Summary, path: Path) -> None:
    """Write the picture, or for a .gif the animation."""
    if path.suffix.lower() == '.gif':
        from fence_patrol.views.animation import animate

        animate(fleet, history, summary, path)
        return
    figure = new_figure(11, 7)
    grid = figure.add_gridspec(2, 2, height_ratios=(5, 3), width_ratios=(_START, _END))
    spans, period = history.moves(), optimal_partition(fleet).period
    start = history.rosters[0].time
    end = max(summary.duration, start + period / 100)
    views = [(grid[0, :], spans[0], start, end)]
    if len(spans) > 1 or end - start > _WHOLE_UP_TO * period or is_large(fleet):
        opening = max(_START, 5 * len(fleet.robots)) * period  # A large fleet spreads out slowly.
        kept = max(spans[0][-1, 0], start + period / 100)
        views = [
            (grid[0, 0], spans[0], start, min(start + opening, kept)),
            (grid[0, 1], spans[-1], max(end - _END * period, spans[-1][0, 0]), end),
        ]
    panels = [figure.add_subplot(view[0]) for view in views]
    for axes, (_, moves, first, last) in zip(panels, views):
        draw_cuts(axes, fleet, history.rosters, end)
        draw_paths(axes, fleet, moves, first, last, close_up=axes is not panels[0])
        axes.set_xlabel('time (s)')
    if len(panels) > 1:
        panels[0].set_xlabel('time (s), at the start')
        panels[1].set_xlabel('time (s), at the end')
        panels[1].locator_params('x', nbins=3)
    panels[0].set_ylabel('position along the fence (m)')
    legend_above(panels[0])
    name_robots(panels[-1], fleet, history.rosters[-1].duties)
    _draw_idleness(figure.add_subplot(grid[1, :]), history, summary, start, end)
    figure.suptitle(_headline(summary))
    figure.savefig(path)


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
    time, recent, idleness, optimum = np.array(history.samples).reshape(-1, 4).T
    axes.plot(time, recent, color='#e69f00', linewidth=1, label='over the last period')
    axes.plot(time, idleness, color='#b2182b', linewidth=1.8, label='over the last ten periods')
    axes.plot(time, optimum, 'k--', linewidth=1, drawstyle='steps-post', label='optimum')
    for number, incident in enumerate(summary.incidents[:20]):
        axes.axvline(incident.time, color='grey', linewidth=0.8)
        place = incident.time, 0.04 + 0.1 * (number % 3)
        axes.text(
            *place, f' {incident.action} {incident.robot}', transform=axes.get_xaxis_transform()
        )
    axes.set(xlim=(start, end), ylim=(0, None), xlabel='time (s)', ylabel='idleness (s)')
    legend_above(axes)
