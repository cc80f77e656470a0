"""How the figures of studies tell their series apart, in colour and in grey."""

from typing import Any

from fence_patrol.views.palette import ROBOTS
from fence_patrol.views.plots.figure import Axes

BAND = {'alpha': 0.14, 'linewidth': 0}  # around a median

_MARKERS = 'osD^vPX'
_DASHES = '-', (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1.2, 1, 1.2)), (0, (2, 2))


def series_style(number: int) -> dict[str, Any]:
    """A colour, a mark and a dash. Their cycles differ in length, so that few series are alike."""
    colour = ROBOTS[number % len(ROBOTS)]
    return {
        'color': colour,
        'marker': _MARKERS[number % len(_MARKERS)],
        'markerfacecolor': 'white' if number % 2 else colour,
        'linestyle': _DASHES[number % len(_DASHES)],
    }


def plain(axes: Axes, grid: str) -> None:
    """No box, and faint lines at the ticks of this axis."""
    axes.spines[['top', 'right']].set_visible(False)
    axes.grid(axis=grid, color='0.88', linewidth=0.5)
    axes.set_axisbelow(True)


def key_above(axes: Axes, columns: int) -> None:
    """A key whose samples are long enough to show their dashes."""
    place = {'loc': 'lower center', 'bbox_to_anchor': (0.5, 1)}
    axes.legend(**place, ncol=columns, frameon=False, handlelength=3.2, columnspacing=1.2)
