"""A sweep as a picture: who settles, and how far off the rest are."""

from collections.abc import Sequence

import numpy as np

from fence_patrol.files.picture_size import PictureSize
from fence_patrol.files.rows import Row
from fence_patrol.views.plots.figure import Axes, Figure, literal, sized_figure
from fence_patrol.views.plots.given_axes import GivenAxes, drawing_into
from fence_patrol.views.plots.series import plain, series_style
from fence_patrol.views.text.study_tables import grouped, ratio_spread

_MOST_TICKS = 10
_KEY_LINE = 0.2  # inches
_KEY_LETTERS = 130  # that fit in one line of the key
_SPREAD = '(median, and 10% to 90%)'
# Each panel's title and label in the whole picture, and its label in a user's Axes.
_PANELS = {
    'settled': ('Within 1% of the optimum', '% of fleets', '% of fleets that settled'),
    'jammed': ('Jammed', '% of fleets', '% of fleets that jammed'),
    'ratio': (
        'Idleness, without the jammed',
        f'times the optimum\n{_SPREAD}',
        f'idleness / optimum\n{_SPREAD}',
    ),
}


def sweep_figure(rows: Sequence[Row], size: PictureSize) -> Figure:
    """The picture."""
    if isinstance(size, GivenAxes):
        given = size.panels(*_PANELS)
        for axes, (panel, (_, _, label)) in zip(given, _PANELS.items()):
            if axes:
                with drawing_into(axes, key=axes is next(filter(None, given))):
                    _draw_panel(axes, rows, panel, label)
        return size.figure
    groups = grouped(rows)
    columns = max(_KEY_LETTERS // (max(map(len, groups)) + 10), 1)
    key_height = _KEY_LINE * (1 + (len(groups) - 1) // columns)
    with sized_figure(size, 12, 4 + key_height) as figure:
        top, key = figure.subfigures(2, height_ratios=(4, key_height + 0.1))
        panels = top.subplots(1, 3, sharex=True)
        for axes, (panel, (title, label, _)) in zip(panels, _PANELS.items()):
            _draw_panel(axes, rows, panel, label)
            axes.set_title(title)
        entries = panels[0].get_legend_handles_labels()
        key.legend(*entries, loc='center', ncol=columns, frameon=False, handlelength=3.2)
    return figure


def _draw_panel(axes: Axes, rows: Sequence[Row], panel: str, ylabel: str) -> None:
    """A series for each setting: its ratios, or the share of its runs with this outcome."""
    from matplotlib.ticker import MaxNLocator

    groups, counts = grouped(rows), sorted({row['size'] for row in rows})
    step = min(np.diff(counts), default=1)
    for number, (label, unsorted) in enumerate(groups.items()):
        sizes, style = dict(sorted(unsorted.items())), series_style(number)
        # Series often coincide, so they stand side by side.
        places = np.array(list(sizes)) + 0.5 * step * ((number + 0.5) / len(groups) - 0.5)
        if panel == 'ratio':
            values, low, high = np.array(list(map(ratio_spread, sizes.values())), float).T
            axes.vlines(places, low, high, color=style['color'], alpha=0.6)
        else:
            hits = [[row['outcome'] == panel for row in group] for group in sizes.values()]
            values = [100 * np.mean(each) for each in hits]
        axes.plot(places, values, label=literal(label), **style)
    low, high = axes.get_ylim()
    axes.set_ylim((min(low, 0.95), max(high, 1.2)) if panel == 'ratio' else (-5, 105))
    if panel == 'ratio':
        axes.ticklabel_format(axis='y', useOffset=False)
    else:
        axes.set_yticks(range(0, 101, 20))
    axes.set(xlabel='robots', ylabel=ylabel)
    axes.set_xlim(counts[0] - 0.6 * step, counts[-1] + 0.6 * step)
    if counts[-1] - counts[0] <= _MOST_TICKS * step:
        axes.set_xticks(counts)
    else:
        axes.xaxis.set_major_locator(MaxNLocator('auto', steps=(1, 2, 2.5, 5, 10), integer=True))
    plain(axes, 'y')
