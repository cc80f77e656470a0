"""A sweep as a table: who settles, and how far off the rest are."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from fence_patrol.files.rows import Row
from fence_patrol.views.spread import Spread, spread
from fence_patrol.views.text.comparison_table import short_labels
from fence_patrol.views.text.results import table

_DISTURBANCES = ('speed_noise', 'reaction_delay', 'contact_loss')


def grouped(rows: Sequence[Row]) -> dict[str, dict[int, list[Row]]]:
    """The rows by their setting, and then by size."""
    varied = [key for key in _DISTURBANCES if any(row[key] for row in rows)]
    groups: dict[str, dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
    rules = short_labels(list({row['rule'] for row in rows}))
    for row in rows:
        parts = [row['family'], f'rule {rules[row["rule"]]}']
        parts += [f'{key} {row[key]:g}' for key in varied]
        groups[', '.join(parts)][row['size']].append(row)
    return groups


def ratio_spread(rows: Sequence[Row]) -> Spread:
    """Of the runs that neither jammed nor failed."""
    return spread(row['ratio'] for row in rows if row['ratio'])


def sweep_text(rows: Sequence[Row]) -> str:
    """One line for each setting and size."""
    outcomes = ['settled', 'unsettled', 'jammed'] + ['failed'] * any(row['error'] for row in rows)
    lines = [('Setting', 'Robots', *map(str.capitalize, outcomes), 'Median ratio')]
    for label, sizes in grouped(rows).items():
        for size, group in sizes.items():
            count = Counter(row['outcome'] for row in group)
            counts = (str(count[outcome]) for outcome in outcomes)
            median = ratio_spread(group).median
            lines.append((label, str(size), *counts, f'{median:.3f}' if median else '-'))
    return table(lines)
