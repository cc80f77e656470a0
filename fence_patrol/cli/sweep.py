"""Simulate many seeded fleets, and write a CSV file and a summary plot."""

import argparse
import csv
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fence_patrol.analysis.families import FAMILIES
from fence_patrol.analysis.sweeping import Case, Row, cases, run_cases
from fence_patrol.cli import common
from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.files.output import outputs
from fence_patrol.model import checks
from fence_patrol.model.fleet import MAX_ROBOTS, RULES
from fence_patrol.stop import Stop
from fence_patrol.views.plots import figure
from fence_patrol.views.plots.sweep_plot import draw_sweep
from fence_patrol.views.text.progress import progress
from fence_patrol.views.text.sweep_table import sweep_text

_MOST_RUNS = 1_000_000


def _share(key: str, text: str) -> float:
    return checks.number(key, values.share(key, text), high=0.9)


# The lists to combine, in the order of a case's fields: default, reader and meaning.
_LISTS: dict[str, tuple[str, Callable[[str, str], Any], str]] = {
    'family': ('monotone', lambda k, t: values.choice(k, t, FAMILIES), ', '.join(FAMILIES)),
    'sizes': ('2 3 4 6 8', lambda k, t: values.integer(k, t, 1, MAX_ROBOTS), 'numbers of robots'),
    'rules': ('reverse', lambda k, t: values.choice(k, t, RULES), ', '.join(RULES)),
    'speed_noise': ('0', _share, 'shares by which a leg may be slower'),
    'reaction_delay': ('0', lambda k, t: checks.number(k, values.seconds(k, t)), 'seconds'),
    'contact_loss': ('0', _share, 'shares of contact messages lost'),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """This command's arguments."""
    for name, (default, _, meaning) in _LISTS.items():
        flag, text = '--' + name.replace('_', '-'), f'{meaning} (default: {default})'
        parser.add_argument(flag, nargs='+', metavar='X', default=default.split(), help=text)
    parser.add_argument(
        '--fleets', default='20', metavar='N', help='for each setting (default: 20)'
    )
    parser.add_argument('--seed', default='0', metavar='N', help='default: 0')
    parser.add_argument('--starts', default='random', help='random, or end for Algorithm 3')
    parser.add_argument('--periods', default='300', metavar='N', help='of each run (default: 300)')
    parser.add_argument('--workers', metavar='N', help='default: one for each core')
    parser.add_argument('-o', '--output', metavar='F.csv', help='default: a new sweep.csv')
    parser.add_argument('--plot', metavar='F', help='default: beside the CSV file, as .png')


def main(given: argparse.Namespace) -> int:
    """Sweep. Ctrl-C keeps the runs that are finished."""
    planned = _cases(given)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, 'sched_getaffinity') else os.cpu_count()
    workers = values.integer('workers', given.workers or str(cores or 1), 1, 1024)
    path = given.output or common.free_name('sweep', '.csv', '.png') + '.csv'
    if not Path(path).name:
        raise InputError(f'cannot write {path!r}: it is not the name of a file')
    picture = given.plot or str(Path(path).with_suffix('.png'))
    figure.check_format(picture, figure.STILL)
    with Stop() as stop, outputs(path, picture) as opened:
        finished: dict[int, Row] = {}
        with progress('sweeping') as update:
            for index, row in run_cases(planned, workers, lambda: stop.requested):
                finished[index] = row
                update(len(finished) / len(planned))
        rows = [finished[index] for index in sorted(finished)]
        table, plot = filter(None, opened)
        if len(rows) < len(planned):
            common.warn([f'stopped after {len(rows)} of {len(planned)} runs'])
            table.fall_short()
            plot.fall_short()
        if rows:
            _write(rows, table.draft)
            draw_sweep(rows, plot.draft)
        common.show(given, {'planned': len(planned), 'rows': rows}, sweep_text(rows))
    return 130 if len(rows) < len(planned) else 0


def _cases(given: argparse.Namespace) -> list[Case]:
    axes: list[Any] = []
    for name, (_, read, _) in _LISTS.items():
        # A comma between words or whole numbers is a list. Elsewhere it might be a decimal one.
        split = name in ('family', 'sizes', 'rules')
        words = [
            w for text in getattr(given, name) for w in (text.split(',') if split else [text])
        ]
        axes.append(list(dict.fromkeys(read(name, word) for word in words)))
    axes.append(range(values.integer('fleets', given.fleets, 1)))
    if (runs := math.prod(map(len, axes))) > _MOST_RUNS:
        raise InputError(f'that makes {runs:,} runs, past the limit of {_MOST_RUNS:,}')
    seed = values.integer('seed', given.seed)
    starts = values.choice('starts', given.starts, ('random', 'end'))
    return cases(*axes, [seed], [starts], [values.integer('periods', given.periods, 20, 10**9)])


def _write(rows: list[Row], path: Path) -> None:
    with path.open('w', newline='', encoding='utf-8') as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator='\n')
        writer.writeheader()
        writer.writerows(rows)
