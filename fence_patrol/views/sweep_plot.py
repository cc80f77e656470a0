"""A sweep as a table and a picture: who settles, and how far off the rest are."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from fence_patrol.analysis.sweeping import Row
from fence_patrol.views.figure import new_figure
from fence_patrol.views.text import table

_DISTURBANCES = ('speed_noise', 'reaction_delay', 'contact_loss')
_MARKERS = 'osD^v<>p'


def _groups(rows: Sequence[Row]) -> dict[str, dict[int, list[Row]]]:
    """The rows by their setting, and then by size."""
    varied = [key for key in _DISTURBANCES if any(row[key] for row in rows)]
    groups: dict[str, dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        parts = [row['family'], row['rule'], *(f'{key} {row[key]:g}' for key in varied)]
        groups[', '.join(parts)][row['size']].append(row)
    return groups


def _median_ratio(rows: Sequence[Row]) -> float:
    return float(statistics.median([r['ratio'] for r in rows if r['ratio']] or [float('nan')]))


def sweep_text(rows: Sequence[Row]) -> str:
    """One line for each setting and size."""
    lines = [('Setting', 'Robots', 'Settled', 'Unsettled', 'Jammed', 'Median ratio')]
    for label, sizes in _groups(rows).items():
        for size, group in sizes.items():
            count = Counter(row['outcome'] for row in group)
            settled, unsettled, jammed = (
                str(count[k]) for k in ('settled', 'unsettled', 'jammed')
            )
            median = f'{_median_ratio(group):.3f}'.replace('nan', '-')
            lines.append((label, str(size), settled, unsettled, jammed, median))
    return table(lines)


def draw_sweep(rows: Sequence[Row], path: Path) -> None:
    """Write the picture."""
    figure = new_figure(12, 4.2)
    settled, jammed, ratios = panels = figure.subplots(1, 3)
    groups = _groups(rows)
    for number, (label, unsorted) in enumerate(groups.items()):
        sizes = dict(sorted(unsorted.items()))
        # Lines often coincide, so each is drawn a little smaller than the one before.
        style = {'marker': _MARKERS[number % 8], 'markersize': 10 - 7 * number / len(groups)}
        for axes, outcome in ((settled, 'settled'), (jammed, 'jammed')):
            shares = [
                100 * statistics.mean(r['outcome'] == outcome for r in g) for g in sizes.values()
            ]
            axes.plot(list(sizes), shares, **style)
        ratios.plot(list(sizes), list(map(_median_ratio, sizes.values())), label=label, **style)
    settled.set(title='Within 1% of the optimum', ylabel='% of fleets', ylim=(-5, 105))
    jammed.set(title='Jammed', ylabel='% of fleets', ylim=(-5, 105))
    ratios.set(title='Idleness, without the jammed', ylabel='median, in optimal periods')
    ratios.ticklabel_format(axis='y', useOffset=False)
    ratios.set_ylim(0.95, max(ratios.get_ylim()[1], 1.2))
    for axes in panels:
        axes.set_xlabel('robots')
        axes.xaxis.get_major_locator().set_params(integer=True)
    ratios.legend(loc='upper left', bbox_to_anchor=(1.02, 1), frameon=False, fontsize=9)
    figure.savefig(path)
