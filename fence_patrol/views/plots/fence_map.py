"""The fence from above, coloured by age, with the robots on it."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Miss
from fence_patrol.model.targets import Stretch, middles
from fence_patrol.model.times import time_text
from fence_patrol.monitor.coverage import is_patrolling
from fence_patrol.monitor.traces.creep_detector import CreepDetector
from fence_patrol.monitor.traces.history import History
from fence_patrol.views.palette import (
    AGE_STOPS,
    CREEPING,
    NO_TARGET,
    ZONE,
    AgeScale,
    age_colour,
    robot_colour,
)
from fence_patrol.views.plots.figure import MISS, MOST_NAMES, Axes, literal
from fence_patrol.views.plots.zones import LABEL
from fence_patrol.views.scenery import scenery
from fence_patrol.views.zones import age_units, zone_marks

_CELLS = 400
_SHADES = 150  # One of them ends at a share of 1.
_MOST_CORNERS = 2000
_MOST_DOTS = 50  # More would hide the fence.
_CROWDED = 0.06  # share of the fence within which two names go on opposite sides

Ages = Callable[[Floats], Floats]  # of the points at these distances along the fence


class RobotDots:
    """A dot for each of `count` robots. It is filled for a patrol, and has a halo for a creep."""

    def __init__(self, axes: Axes, fleet: Fleet, count: float, area: float) -> None:
        self._robots = fleet.robots
        self._dots = axes.scatter([], [], area, linewidths=min(2, 60 / count), zorder=3)
        self._halos = axes.scatter([], [], 3.5 * area, [CREEPING], zorder=2.9)
        self.artists = [self._halos, self._dots]

    def show(self, points: Floats, moves: Floats, creeping: Any) -> None:
        """Put the robot of each of these moves at its point."""
        robots = moves[:, 1].astype(int).tolist()
        colours = list(map(robot_colour, robots))
        patrols = map(is_patrolling, (self._robots[index] for index in robots), moves[:, 3])
        self._dots.set_offsets(points)
        self._halos.set_offsets(points[creeping[robots]])
        self._dots.set_edgecolors(colours)
        self._dots.set_facecolors([own if on else 'white' for own, on in zip(colours, patrols)])


class FenceMap:
    """Draws what stays, and keeps the `artists` that `show` moves."""

    def __init__(self, axes: Axes, fleet: Fleet, site: Site | None = None) -> None:
        from matplotlib.collections import LineCollection
        from matplotlib.colors import ListedColormap

        self._fleet, self._geometry = fleet, fleet.fence.geometry
        knots = np.union1d(fleet.targets.cells(_CELLS), self._geometry.outline(_MOST_CORNERS))
        self._middles, points = middles(knots), self._geometry.xy(knots)
        oldest, count = max(AGE_STOPS), len(fleet.robots)
        steps = (np.arange(_SHADES) + 0.5) * oldest / _SHADES
        ramp = list(map(age_colour, AgeScale(fleet.targets.strictest and 1.0, 1.0).shares(steps)))
        style = {'cmap': ListedColormap(ramp).with_extremes(bad=NO_TARGET), 'capstyle': 'round'}
        self._line = LineCollection(np.stack([points[:-1], points[1:]], 1), linewidth=5, **style)
        self._line.set_clim(0, oldest)
        axes.add_collection(self._line)
        self._stride = stride = math.ceil(count / _MOST_DOTS)
        dots = count / stride
        self._dots = RobotDots(axes, fleet, dots, min(90, 1800 / dots))
        named = range(0, count, stride * math.ceil(dots / MOST_NAMES))
        self._names = {index: _name(axes, fleet, index) for index in named}
        _draw_scenery(axes, site)
        _draw_zones(axes, fleet)
        zero = _frame(axes, fleet)
        if stride > 1:
            axes.set_xlabel(f'{axes.get_xlabel()}; one robot in {stride} is drawn')
        self.artists = [self._line, zero, *self._dots.artists, *self._names.values()]
        scale = {'extend': 'max', 'ticks': list(AGE_STOPS), 'aspect': 30}
        bar = axes.figure.colorbar(self._line, ax=axes, **scale)
        unit = 'times the target' if fleet.targets else 'periods'
        grey = np.isnan(age_units(fleet.targets, self._middles, None)).any()
        bar.set_label(f'time since the last patrol ({unit})' + '\ngrey: no target' * bool(grey))

    def show(self, ages: Ages, period: float, moves: Floats, creeping: Any) -> None:
        """Colour the fence, and put the robots where these moves have them."""
        shares = ages(self._middles) / age_units(self._fleet.targets, self._middles, period)
        self._line.set_array(np.ma.masked_invalid(shares))
        moves = moves[moves[:, 1] % self._stride == 0]
        self._dots.show(self._geometry.xy(moves[:, 2]), moves, creeping)
        distances = dict(zip(moves[:, 1].astype(int).tolist(), moves[:, 2].tolist()))
        before, opposite = -math.inf, False
        for index, label in self._names.items():
            label.set_visible(index in distances)
            here = distances.get(index, before)
            opposite = not opposite and abs(here - before) < _CROWDED * self._fleet.fence.length
            if index in distances:
                _put_beside(label, self._fleet, before := here, opposite)


def draw_stretches(axes: Axes, fleet: Fleet, stretches: Sequence[Stretch]) -> None:
    """The map of a partition: each stretch in its robot's colour."""
    geometry, every = fleet.fence.geometry, math.ceil(len(fleet.robots) / MOST_NAMES)
    for index, (low, high) in enumerate(stretches):
        style = {'color': robot_colour(index), 'linewidth': 5, 'solid_capstyle': 'butt'}
        axes.plot(*geometry.stretch(low, high, _MOST_CORNERS).T, **style)
        if index % every == 0 and low < high:
            _put_beside(_name(axes, fleet, index), fleet, (low + high) / 2)
    axes.plot(*geometry.stretch(0.0, geometry.length, _MOST_CORNERS).T, color='0.35', zorder=1)
    _draw_zones(axes, fleet)
    _frame(axes, fleet)
    axes.set_title("Each robot's stretch", fontsize='medium')


def draw_map(
    axes: Axes, fleet: Fleet, history: History, site: Site | None = None, miss: Miss | None = None
) -> None:
    """The map at the end of a run, with the place of its worst miss."""
    moves, creep_detector = history.moves()[-1], CreepDetector(fleet, history.mode)
    creep_detector.feed(moves[moves[:, 0] < history.end])
    period, creeping = history.rosters[-1].optimum, creep_detector.creeping
    FenceMap(axes, fleet, site).show(history.ages, period, history.last_moves(), creeping)
    halos = ' Those with a halo creep.' * bool(creeping.any())
    title = f'The fence at {time_text(history.end)}. Filled robots patrol.{halos}'
    if miss:
        axes.plot(*fleet.fence.geometry.xy(miss.position), **{**MISS, 'markersize': 18}, zorder=4)
        title += ' The ring marks the worst miss.'
    axes.set_title(title, fontsize='medium')


def _draw_zones(axes: Axes, fleet: Fleet) -> None:
    """They widen the fence. Their names go opposite the robots', and keep clear of each other."""
    from matplotlib.collections import LineCollection

    held = (stretch for zone in fleet.targets.zones for stretch in zone.stretches)
    lines = [fleet.fence.geometry.stretch(low, high, _MOST_CORNERS) for low, high in held]
    axes.add_collection(LineCollection(lines, color=ZONE, alpha=0.45, linewidth=15, zorder=0.5))
    taken: list[float] = []
    for _, at, words in zone_marks(fleet.targets):
        if words and all(abs(at - other) > _CROWDED * fleet.fence.length for other in taken):
            taken.append(at)
            label = axes.annotate(
                literal(words), (0, 0), (0, 0), textcoords='offset points', **LABEL
            )
            label.set_zorder(0.4)
            _put_beside(label, fleet, at, opposite=True)


def _draw_scenery(axes: Axes, site: Site | None) -> None:
    from matplotlib.collections import LineCollection

    for name, lines, colour, weight in scenery(site):
        style = {'color': colour, 'linewidth': 2.5 * weight, 'capstyle': 'round', 'zorder': 1}
        axes.add_collection(LineCollection(lines, label=name, **style))
    if axes.get_legend_handles_labels()[0]:
        place = {'loc': 'upper center', 'bbox_to_anchor': (0.5, -0.2)}
        axes.legend(**place, ncol=4, fontsize='small', frameon=False)


def _frame(axes: Axes, fleet: Fleet) -> Any:
    """Fit the axes to the fence, and return the mark of its left end."""
    low, high = fleet.fence.geometry.bounds
    axes.update_datalim([low - 0.1 * max(high - low), high + 0.1 * max(high - low)])
    axes.set(xlabel='x (m); the square marks 0 m along the fence', ylabel='y (m)')
    axes.set_aspect('equal', 'datalim')
    axes.autoscale_view()
    style = {'markersize': 14, 'fillstyle': 'none', 'zorder': 2.5}
    return axes.plot(*fleet.fence.geometry.xy(0.0), 'ks', **style)[0]


def _name(axes: Axes, fleet: Fleet, index: int) -> Any:
    style = {'weight': 'bold', 'color': robot_colour(index), 'fontsize': 'small'}
    name, place = fleet.robots[index].name, fleet.fence.geometry.xy(0.0)
    return axes.annotate(name, place, (0, 0), textcoords='offset points', **style)


def _put_beside(label: Any, fleet: Fleet, distance: float, opposite: bool = False) -> None:
    """Outside a closed fence and on the left of an open one, or else `opposite`."""
    geometry = fleet.fence.geometry
    x, y, yaw = geometry.pose(distance)
    side = 1 if opposite == (geometry.closed and not geometry.clockwise) else -1
    east, north = -side * math.sin(yaw), side * math.cos(yaw)
    label.xy, label.xyann = (x, y), (10 * east, 10 * north)
    label.set_ha(('right', 'center', 'left')[1 + (east > 0.4) - (east < -0.4)])
    label.set_va(('top', 'center', 'bottom')[1 + (north > 0.4) - (north < -0.4)])
