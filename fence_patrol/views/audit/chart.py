"""What the two charts of a report share: their place on a page, their colours and their key."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fence_patrol.auditing.result import Audit
from fence_patrol.core.arrays import Floats
from fence_patrol.views.audit.formatting import duration, printable
from fence_patrol.views.palette import AgeScale, age_colours
from fence_patrol.views.plots.figure import Axes, Figure

KEY_HEIGHT = 32.0  # points

_NO_TARGET = (0.85, 0.85, 0.85)
_PALER = 0.4  # Waits within the target are, so that lapses stand out also in grey print.


class Area(NamedTuple):
    """A part of a figure, in points from its top left corner.

    `spell` gives a name in letters that the figure's format can show.
    """

    figure: Figure
    left: float
    top: float
    width: float
    height: float
    spell: Callable[[str], str] = str

    def axes(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> Axes:
        """Axes that fill it but for these margins."""
        size = self.width - left - right, self.height - top - bottom
        page = self.figure.get_size_inches() * 72
        corner = self.left + left, page[1] - self.top - self.height + bottom
        return self.figure.add_axes([*(corner / page), *(size / page)])


class Chart(NamedTuple):
    """`height` is that for a given width. `draw` returns the words that go under the chart."""

    title: str
    height: Callable[[Audit, float], float]
    draw: Callable[[Audit, Area], str]


def blank_figure(width: float, height: float) -> Figure:
    """A figure of this size in points, which lays out nothing by itself."""
    from matplotlib import figure

    return figure.Figure(figsize=(width / 72, height / 72))


def shares(audit: Audit) -> Floats:
    """Each age of the grid over its target, or -1 where there is none.

    If no point has a target, the ages are held against the longest.
    """
    grid, targets = audit.grid, audit.site.targets
    if targets:
        return np.where(np.isinf(grid.targets)[:, None], -1, grid.ages / grid.targets[:, None])
    exempt = targets.exempt[targets.sections((grid.places[:-1] + grid.places[1:]) / 2)]
    return np.where(exempt[:, None], -1, np.minimum(grid.ages / (audit.worst_idleness or 1), 1))


def colours(values: Floats) -> Floats:
    """The colours of such shares."""
    steps = AgeScale(1.0, None).shares(values)
    found = age_colours(steps)
    found += _PALER * (1 - found) * ~overdue(values)[..., None]
    found[values < 0] = _NO_TARGET
    return found


def overdue(values: Floats) -> Any:
    """Which of such shares are over the target."""
    return AgeScale(1.0, None).shares(values) > values


def zone_names(audit: Audit, area: Area) -> list[tuple[str, float]]:
    """Each zone's name and the middle of its longest stretch. Those that missed come first."""
    pairs = sorted(
        zip(audit.zones, audit.site.targets.zones),
        key=lambda pair: pair[0].target_met is not False,
    )
    return [
        (
            area.spell(printable(zone.name)),
            sum(max(zone.stretches, key=lambda ends: ends[1] - ends[0])) / 2,
        )
        for _, zone in pairs
    ]


def unnamed_text(count: int) -> str:
    """That some zones have no label, if so."""
    return f' There is no room to name {count} of the zones: see their table.' * bool(count)


def draw_key(audit: Audit, area: Area) -> None:
    """Say what the colours mean, at the foot of the area."""
    from matplotlib.patches import Patch

    if audit.site.targets:
        names = [
            'short wait',
            'half the target',
            'just within it',
            'over it: a lapse',
            'no target',
        ]
    else:
        half, longest = (duration(audit.worst_idleness * share) for share in (0.5, 1))
        names = ['short wait', half, longest, '', 'needs no patrol']
    names[-1] *= bool((shares(audit) < 0).any())
    samples = zip(names, colours(np.array([0.05, 0.5, 1, 2, -1])))
    handles = [
        Patch(label=name, facecolor=own, edgecolor='0.3', linewidth=0.5)
        for name, own in samples
        if name
    ]
    axes = area.axes(top=area.height - KEY_HEIGHT)
    axes.set_axis_off()
    style = {'frameon': False, 'handlelength': 1.2, 'columnspacing': 1.2, 'handletextpad': 0.5}
    axes.legend(handles=handles, loc='center', ncol=5 if area.width > 480 else 3, **style)
