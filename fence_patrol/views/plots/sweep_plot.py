"""A sweep as a picture: who settles, and how far off the rest are."""

import statistics
from collections.abc import Sequence
from pathlib import Path

from fence_patrol.analysis.sweeping import Row
from fence_patrol.views.plots.figure import new_figure, save
from fence_patrol.views.text.sweep_table import grouped, median_ratio

_MARKERS = 'osD^v<>p'


def draw_sweep(rows: Sequence[Row], path: Path) -> None:
    """Write the picture."""
    figure = new_figure(12, 4.2)
    settled, jammed, ratios = panels = figure.subplots(1, 3)
    groups = grouped(rows)
    for number, (label, unsorted) in enumerate(groups.items()):
        sizes = dict(sorted(unsorted.items()))
        # Lines often coincide, so each is drawn a little smaller than the one before.
        style = {'marker': _MARKERS[number % 8], 'markersize': 10 - 7 * number / len(groups)}
        for axes, outcome in ((settled, 'settled'), (jammed, 'jammed')):
            shares = [
                100 * statistics.mean(r['outcome'] == outcome for r in g) for g in sizes.values()
            ]
            axes.plot(list(sizes), shares, **style)
        ratios.plot(list(sizes), list(map(median_ratio, sizes.values())), label=label, **style)
    settled.set(title='Within 1% of the optimum', ylabel='% of fleets', ylim=(-5, 105))
    jammed.set(title='Jammed', ylabel='% of fleets', ylim=(-5, 105))
    ratios.set(title='Idleness, without the jammed', ylabel='median ratio to the optimum')
    ratios.ticklabel_format(axis='y', useOffset=False)
    ratios.set_ylim(0.95, max(ratios.get_ylim()[1], 1.2))
    for axes in panels:
        axes.set_xlabel('robots')
        axes.xaxis.get_major_locator().set_params(integer=True)
    ratios.legend(loc='upper left', bbox_to_anchor=(1.02, 1), frameon=False, fontsize=9)
    save(figure, path)
