"""The fence from above, coloured by age, with the robots on it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fence_patrol.model.arrays import Floats
from fence_patrol.model.fleet import Fleet
from fence_patrol.monitor.coverage import is_patrolling
from fence_patrol.monitor.history import History
from fence_patrol.views.figure import MOST_NAMES, Axes
from fence_patrol.views.palette import AGE_STOPS, age_colour, robot_colour

_CELLS = 400
_MOST_CORNERS = 2000


class FenceMap:
    """Draws what stays, and keeps the `artists` that `show` moves."""

    def __init__(self, axes: Axes, fleet: Fleet) -> None:
        from matplotlib.collections import LineCollection
        from matplotlib.colors import LinearSegmentedColormap

        self._fleet, self._geometry = fleet, fleet.fence.geometry
        cells = np.linspace(0.0, fleet.fence.length, _CELLS + 1)
        knots = np.union1d(cells, self._geometry.outline(_MOST_CORNERS))
        self._middles, points = (knots[:-1] + knots[1:]) / 2, self._geometry.xy(knots)
        oldest, count = max(AGE_STOPS), len(fleet.robots)
        ramp = [age_colour(age) for age in np.linspace(0, oldest, 64).tolist()]
        style = {'cmap': LinearSegmentedColormap.from_list('age', ramp), 'capstyle': 'round'}
        self._line = LineCollection(np.stack([points[:-1], points[1:]], 1), linewidth=5, **style)
        self._line.set_clim(0, oldest)
        axes.add_collection(self._line)
        self._dots = axes.scatter(
            [], [], s=min(90, 3000 / count), linewidths=min(2, 60 / count), zorder=3
        )
        style = {'xytext': (0, 10), 'textcoords': 'offset points', 'ha': 'center', 'fontsize': 9}
        style['bbox'] = {'facecolor': 'white', 'linewidth': 0, 'pad': 1}
        self._names = {
            index: axes.annotate(
                name, points[0], weight='bold', color=robot_colour(index), **style
            )
            for index, name in list(enumerate(fleet.names))[:: math.ceil(count / MOST_NAMES)]
        }
        zero = axes.plot(*points[0], 'ks', markersize=4, zorder=2.5, label='0 m')[0]
        self.artists: list[Any] = [self._line, zero, self._dots, *self._names.values()]
        low, high = self._geometry.bounds
        axes.update_datalim([low - 0.07 * max(high - low), high + 0.07 * max(high - low)])
        axes.set(xlabel='x (m); the square marks 0 m along the fence', ylabel='y (m)')
        axes.set_aspect('equal', 'datalim')
        axes.autoscale_view()
        bar = axes.figure.colorbar(
            self._line, ax=axes, extend='max', ticks=list(AGE_STOPS), aspect=30
        )
        bar.set_label('time since the last patrol (periods)')

    def show(self, ages: Callable[[Floats], Floats], period: float, moves: Floats) -> None:
        """Colour the fence, and put the robots where these moves have them. Filled ones patrol."""
        self._line.set_array(ages(self._middles) / (period if math.isfinite(period) else 1.0))
        places = dict(zip(moves[:, 1].astype(int).tolist(), self._geometry.xy(moves[:, 2])))
        patrols = map(is_patrolling, (self._fleet.robots[i] for i in places), moves[:, 3])
        self._dots.set_offsets(np.reshape(list(places.values()), (-1, 2)))
        self._dots.set_edgecolors([robot_colour(index) for index in places])
        self._dots.set_facecolors(
            [robot_colour(i) if p else 'white' for i, p in zip(places, patrols)]
        )
        for index, label in self._names.items():
            label.xy = places.get(index, label.xy)
            label.set_visible(index in places)


def draw_map(axes: Axes, fleet: Fleet, history: History) -> None:
    """The map at the end of a run."""
    FenceMap(axes, fleet).show(history.ages, history.optima[-1], history.last_moves())
    axes.set_title(f'The fence at {history.end:,.6g} s. Filled robots patrol.', fontsize=10)
