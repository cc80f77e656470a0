"""A sweep as a picture: who settles, and how far off the rest are."""

from collections.abc import Sequence

import numpy as np

from fence_patrol.files.picture_size import PictureSize
from fence_patrol.files.rows import Row
from fence_patrol.views.plots.figure import Figure, literal, sized_figure
from fence_patrol.views.plots.series import plain, series_style
from fence_patrol.views.text.study_tables import grouped, ratio_spread

_MOST_TICKS = 10
_KEY_LINE = 0.2  # inches
_KEY_LETTERS = 130  # that fit in one line of the key


def sweep_figure(rows: Sequence[Row], size: PictureSize) -> Figure:
    """The picture."""
    groups = grouped(rows)
    columns = max(_KEY_LETTERS // (max(map(len, groups)) + 10), 1)
    key_height = _KEY_LINE * (1 + (len(groups) - 1) // columns)
    counts = sorted({row['size'] for row in rows})
    step = min(np.diff(counts), default=1)
    with sized_figure(size, 12, 4 + key_height) as figure:
        top, key = figure.subfigures(2, height_ratios=(4, key_height + 0.1))
        settled, jammed, ratios = panels = top.subplots(1, 3, sharex=True)
        for number, (label, unsorted) in enumerate(groups.items()):
            sizes, style = dict(sorted(unsorted.items())), series_style(number)
            # Series often coincide, so they stand side by side.
            places = np.array(list(sizes)) + 0.5 * step * ((number + 0.5) / len(groups) - 0.5)
            for axes, outcome in ((settled, 'settled'), (jammed, 'jammed')):
                hits = [[row['outcome'] == outcome for row in group] for group in sizes.values()]
                axes.plot(places, [100 * np.mean(each) for each in hits], **style)
            median, low, high = np.array(list(map(ratio_spread, sizes.values())), float).T
            ratios.vlines(places, low, high, color=style['color'], alpha=0.6)
            ratios.plot(places, median, label=literal(label), **style)
        settled.set(title='Within 1% of the optimum', ylabel='% of fleets', ylim=(-5, 105))
        jammed.set(title='Jammed', ylabel='% of fleets', ylim=(-5, 105))
        ratios.set_title('Idleness, without the jammed')
        ratios.set_ylabel('times the optimum\n(median, and 10% to 90%)')
        ratios.ticklabel_format(axis='y', useOffset=False)
        low, high = ratios.get_ylim()
        ratios.set_ylim(min(low, 0.95), max(high, 1.2))
        for axes in panels:
            axes.set(xlabel='robots', xlim=(counts[0] - 0.6 * step, counts[-1] + 0.6 * step))
            plain(axes, 'y')
        ratios.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
        if counts[-1] - counts[0] <= _MOST_TICKS * step:
            ratios.set_xticks(counts)
        entries = ratios.get_legend_handles_labels()
        key.legend(*entries, loc='center', ncol=columns, frameon=False, handlelength=3.2)
    return figure
