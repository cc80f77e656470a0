"""A sweep as a table: who settles, and how far off the rest are."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence

from fence_patrol.analysis.sweeping import Row
from fence_patrol.views.text.results import table

_DISTURBANCES = ('speed_noise', 'reaction_delay', 'contact_loss')


def grouped(rows: Sequence[Row]) -> dict[str, dict[int, list[Row]]]:
    """The rows by their setting, and then by size."""
    varied = [key for key in _DISTURBANCES if any(row[key] for row in rows)]
    groups: dict[str, dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        parts = [row['family'], f'rule {row["rule"]}', *(f'{key} {row[key]:g}' for key in varied)]
        groups[', '.join(parts)][row['size']].append(row)
    return groups


def median_ratio(rows: Sequence[Row]) -> float:
    """Of the runs that did not jam, or NaN if all did."""
    return float(statistics.median([r['ratio'] for r in rows if r['ratio']] or [float('nan')]))


def sweep_text(rows: Sequence[Row]) -> str:
    """One line for each setting and size."""
    lines: list[Sequence[str]] = [
        ('Setting', 'Robots', 'Settled', 'Unsettled', 'Jammed', 'Median ratio')
    ]
    for label, sizes in grouped(rows).items():
        for size, group in sizes.items():
            count = Counter(row['outcome'] for row in group)
            counts = (str(count[outcome]) for outcome in ('settled', 'unsettled', 'jammed'))
            median = f'{median_ratio(group):.3f}'.replace('nan', '-')
            lines.append((label, str(size), *counts, median))
    return table(lines)
