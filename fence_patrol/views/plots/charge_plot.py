"""Each robot's charge over time, with the reliefs."""

import math

import numpy as np

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.monitor.traces.charges import Charges, charge_spans
from fence_patrol.views.palette import SHORT_HANDED, robot_colour
from fence_patrol.views.plots.figure import MOST_NAMES, Axes, legend_above

_HEIGHT = 0.8  # of a full charge, in rows
_MOST_ROWS = 40


def draw_charges(axes: Axes, fleet: Fleet, charges: Charges, summary: Summary, end: float) -> None:
    """One row for each robot, or each few of many, which is as high as its charge."""
    from matplotlib.collections import PolyCollection

    spans = charge_spans(fleet, charges.events, end)
    shown = list(spans)[:: math.ceil(len(spans) / _MOST_ROWS) or 1]
    reliefs, gaps = [], []
    for row, robot in enumerate(shown):
        shapes = []
        for start, until, first, last, relieved in spans[robot]:
            floor = [(start, row), (until, row)]
            if first is None or last is None:
                gaps.append([*floor, (until, row + _HEIGHT), (start, row + _HEIGHT)])
            else:
                tops = (until, row + _HEIGHT * last), (start, row + _HEIGHT * first)
                shapes.append([*floor, *tops])
            reliefs += [(start, row + _HEIGHT)] * relieved
        axes.add_collection(PolyCollection(shapes, facecolors=robot_colour(robot), alpha=0.6))
    size = min(6.0, 60 / max(len(shown), 1) + 1, 300 * len(shown) / max(len(reliefs), 1) + 1)
    label = f'relieved by a spare ({summary.reliefs or 0:,})'
    axes.plot(*np.reshape(reliefs, (-1, 2)).T, 'kv', markersize=size, label=label)
    if gaps:
        style = {'facecolor': 'none', 'edgecolor': SHORT_HANDED, 'hatch': '////', 'linewidth': 0}
        axes.add_collection(PolyCollection(gaps, **style))
        axes.fill([], [], label='missing for want of a spare', **style)
    named = range(0, len(shown), math.ceil(2 * len(shown) / MOST_NAMES) or 1)
    axes.set_yticks([row + _HEIGHT / 2 for row in named], [fleet.names[shown[r]] for r in named])
    axes.set(ylim=(-0.1, max(len(shown), 1)), ylabel='charge')
    if charges.cut:
        axes.set_title('only the end of the run is kept', loc='right', fontsize='small')
    legend_above(axes)
