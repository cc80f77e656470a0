"""A comparison or a sweep as a table."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from fence_patrol.files.rows import Row
from fence_patrol.model.times import LONG, time_text, time_unit
from fence_patrol.monitor.meter import RECOVERED
from fence_patrol.views.spread import Spread, spread
from fence_patrol.views.text.results import table

_DISTURBANCES = ('speed_noise', 'reaction_delay', 'contact_loss')

Paragraph = str | Sequence[Sequence[str]]  # sentences, or a table whose first row has the headings


def paragraphs_text(paragraphs: Iterable[Paragraph]) -> str:
    """As a command prints them."""
    return '\n\n'.join(each if isinstance(each, str) else table(each) for each in paragraphs)


def short_labels(labels: Sequence[str]) -> dict[str, str]:
    """Each rule without the folders of its file, unless that makes two alike."""
    short = {label: PurePath(label).name for label in labels}
    return short if len(set(short.values())) == len(short) else {each: each for each in labels}


def comparison_paragraphs(rows: Sequence[Row], setting: Row) -> list[Paragraph]:
    """One line for each rule, what the columns mean, and then the paired differences."""
    if not rows:
        return ['No run was finished.']
    failed = any(row['failed'] for row in rows)
    labels = short_labels([setting['baseline'], *(row['rule'] for row in rows)])
    head = ['Rule', 'Idleness', '10% to 90%', 'Settles in', 'Mean age', 'Detection', 'Jams']
    lines = [head + ['Failed'] * failed]
    for row in rows:
        low, high = (_shown(row[f'ratio_{end}'], '{:.3f}') for end in ('p10', 'p90'))
        cells = [
            labels[row['rule']],
            _shown(row['ratio'], '{:.3f}'),
            '-' if row['ratio'] is None else f'{low} to {high}',
            '-' if row['mean_age'] is None else _seconds(row['settling_time'], 'not settled'),
            _seconds(row['mean_age'], '-'),
            _shown(row['detection'], '{:.1%}'),
            f'{row["jammed"]:.0%}',
        ]
        lines.append(cells + [f'{row["failed"]:.0%}'] * failed)
    counts = sorted({row['runs'] for row in rows})
    runs = f'{counts[0]}' + f' to {counts[-1]}' * (len(counts) > 1)
    key = (
        f'Medians of {runs} run{"s" * (counts[-1] > 1)} of {time_text(setting["duration"])}, '
        'without those that ended early.\n'
        f'Idleness is a multiple of the {setting["reference"]}, '
        f'which is {time_text(setting["optimal_idleness"])} with all robots working.\n'
        f'Settled is within {RECOVERED - 1:.0%} of the best possible, '
        'timed from the start or the last incident.\n'
        f'Detection is of intruders who stay for {time_text(setting["dwell"], ".4g")}.'
    )
    return [lines, key, *_differences(rows, setting, labels)]


def _differences(rows: Sequence[Row], setting: Row, labels: dict[str, str]) -> list[Paragraph]:
    """Each rule minus the first: in idleness, and in settling time if any pair has settled."""
    first = labels[setting['baseline']]
    others = [row for row in rows if row['rule'] != setting['baseline']]
    if not any(row['ratio_pairs'] for row in others):
        return [
            f'There are no differences from {first}: no run of it and of another both finished.'
        ]
    interval = f'{setting["confidence"]:.0%} interval'
    lines = [[f'Minus {first}', 'Idleness', interval, 'Pairs']]
    lines += [[labels[row['rule']], *_difference_cells(row, 'ratio', 3)] for row in others]
    key = "Mean differences between runs from the same start, with Student's t intervals."
    key += ' Lower is better.'
    times = [abs(row['settling_time_difference']) for row in others if row['settling_time_pairs']]
    if times:
        name, unit = time_unit(max(times))
        lines[0] += [f'Settles in ({name})', interval, 'Pairs']
        for line, row in zip(lines[1:], others):
            line += _difference_cells(row, 'settling_time', 1, unit)
        key += '\nThe time to settle counts only the pairs in which both runs settled.'
    return [lines, key]


def _difference_cells(row: Row, key: str, digits: int, unit: float = 1.0) -> list[str]:
    """The difference, its interval and its number of pairs. What rounds to zero has no sign."""

    def signed(value: float | None) -> str:
        if value is None:
            return '-'
        rounded = round(value / unit, digits)
        return f'{rounded:+.{digits}f}' if rounded else f'{0:.{digits}f}'

    mean, low, high = (row[f'{key}_difference{end}'] for end in ('', '_low', '_high'))
    interval = '-' if low is None else f'{signed(low)} to {signed(high)}'
    return [signed(mean), interval, str(row[f'{key}_pairs'])]


def _shown(value: float | None, form: str) -> str:
    return '-' if value is None else form.format(value)


def _seconds(value: float | None, otherwise: str) -> str:
    if value is None:
        return otherwise
    return time_text(value, '.0f' if value >= LONG else '.4g')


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


def sweep_table(rows: Sequence[Row]) -> Paragraph:
    """One line for each setting and size: who settles, and how far off the rest are."""
    outcomes = ['settled', 'unsettled', 'jammed'] + ['failed'] * any(row['error'] for row in rows)
    lines = [('Setting', 'Robots', *map(str.capitalize, outcomes), 'Median ratio')]
    for label, sizes in grouped(rows).items():
        for size, group in sizes.items():
            count = Counter(row['outcome'] for row in group)
            counts = (str(count[outcome]) for outcome in outcomes)
            median = ratio_spread(group).median
            lines.append((label, str(size), *counts, f'{median:.3f}' if median else '-'))
    return lines
