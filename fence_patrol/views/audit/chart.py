"""What the two charts of a report share: their place on a page, their colours and their key."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fence_patrol.auditing.result import Audit
from fence_patrol.core.arrays import Floats
from fence_patrol.model.targets import allowed
from fence_patrol.views.audit.formatting import duration, printable
from fence_patrol.views.palette import age_colours
from fence_patrol.views.plots.figure import Axes, Figure

KEY_HEIGHT = 32.0  # points

_NO_TARGET, _OVERDUE, _FAR_OVER = -1, 2, 3  # The last is also a multiple of the target.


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


def levels(audit: Audit) -> Floats:
    """Each age of the grid as a share of its target, or else as a level that is named above.

    If no point has a target, the ages are held against the longest.
    """
    grid, targets = audit.grid, audit.site.targets
    limits = grid.targets[:, None]
    found = np.minimum(grid.ages / (limits if targets else audit.worst_idleness or 1), 1)
    found[grid.ages > allowed(limits)] = _OVERDUE
    found[grid.ages > allowed(_FAR_OVER * limits)] = _FAR_OVER
    exempt = targets.exempt[targets.sections(grid.places[:-1])]
    found[np.isinf(grid.targets) if targets else exempt] = _NO_TARGET
    return np.asarray(found)


def colours(values: Floats) -> Floats:
    """Of such levels. Those within the target are pale, so that lapses show in grey print too."""
    found = age_colours(values)
    found[values <= 1] += 0.4 * (1 - found[values <= 1])
    found[values == _FAR_OVER] *= 0.55
    found[values == _NO_TARGET] = 0.85
    return found


def zone_names(audit: Audit, area: Area) -> list[tuple[str, float]]:
    """Each zone's name and the middle of its longest stretch. Those that missed come first."""
    pairs = sorted(
        zip(audit.zones, audit.site.targets.zones),
        key=lambda pair: pair[0].target_met is not False,
    )
    return [(area.spell(printable(zone.name)), zone.middle) for _, zone in pairs]


def unnamed_text(count: int) -> str:
    """That some zones have no label, if so."""
    return f' There is no room to name {count} of the zones: see their table.' * bool(count)


def draw_key(audit: Audit, area: Area) -> None:
    """Say what the colours mean, at the foot of the area."""
    from matplotlib.patches import Patch

    names = {0.05: 'short wait', 0.5: 'half the target', 1: 'just within it'}
    if audit.site.targets:
        names |= {_OVERDUE: 'over it: a lapse', _FAR_OVER: f'over {_FAR_OVER} times it'}
    else:
        names |= {share: duration(audit.worst_idleness * share) for share in (0.5, 1)}
    if (levels(audit) == _NO_TARGET).any():
        names[_NO_TARGET] = 'no target' if audit.site.targets else 'needs no patrol'
    handles = [
        Patch(label=name, facecolor=colour, edgecolor='0.3', linewidth=0.5)
        for name, colour in zip(names.values(), colours(np.array(list(names))))
    ]
    axes = area.axes(top=area.height - KEY_HEIGHT)
    axes.set_axis_off()
    style = {'frameon': False, 'handlelength': 1.2, 'columnspacing': 1.2, 'handletextpad': 0.5}
    axes.legend(handles=handles, loc='center', ncol=6 if area.width > 500 else 3, **style)
