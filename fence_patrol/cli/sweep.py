"""Simulate many seeded fleets, and write a CSV file and a summary plot."""

import argparse
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from fence_patrol.cli import common, studying
from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.files.fleet_writer import fleet_text
from fence_patrol.files.output import outputs
from fence_patrol.files.rows import read_row, write_rows
from fence_patrol.monitor.traces.history import History
from fence_patrol.rules import load_rule
from fence_patrol.stop import Stop
from fence_patrol.studies.families import FAMILIES
from fence_patrol.studies.reruns import run_of
from fence_patrol.studies.sweeping import STARTS, sweep
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.plots import figure
from fence_patrol.views.plots.run_plot import run_figure
from fence_patrol.views.text.progress import progress

# The lists to combine, beside the rules: default, reader and meaning.
_LISTS: dict[str, tuple[str, Callable[[str, str], Any], str]] = {
    'family': ('monotone', lambda k, t: values.choice(k, t, FAMILIES), ', '.join(FAMILIES)),
    'sizes': ('2 3 4 6 8', values.number, 'numbers of robots'),
    'speed_noise': ('0', values.share, 'shares by which a leg may be slower'),
    'reaction_delay': ('0', values.seconds, 'seconds'),
    'contact_loss': ('0', values.share, 'shares of contact messages lost'),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name, (default, _, meaning) in _LISTS.items():
        flag, text = '--' + name.replace('_', '-'), f'{meaning} (default: {default})'
        parser.add_argument(flag, nargs='+', metavar='X', default=default.split(), help=text)
    studying.add_arguments(parser, 'reverse')
    text = 'for each setting (default: 20)'
    parser.add_argument('--fleets', default='20', metavar='N', help=text)
    parser.add_argument('--starts', default='random', help='random, or end for Algorithm 3')
    parser.add_argument('-o', '--output', metavar='F.csv', help='default: a new sweep.csv')
    parser.add_argument('--plot', metavar='F', help='default: beside the CSV file, as .png')
    text = 'instead, repeat one row of an earlier sweep; -o then writes its fleet file'
    parser.add_argument('--again', nargs=2, metavar=('F.csv', 'ROW'), help=text)


def main(given: argparse.Namespace) -> int:
    """Sweep. Ctrl-C keeps the runs that are finished."""
    if given.again:
        return _again(given)
    work = partial(
        sweep,
        **{name: _values(given, name) for name in _LISTS},
        rules=studying.rules(given) or 'reverse',
        fleets=values.integer('fleets', given.fleets),
        starts=values.choice('starts', given.starts, STARTS),
    )
    path = given.output or common.free_name('sweep', '.csv', '.png') + '.csv'
    if not Path(path).name:
        raise InputError(f'cannot write {path!r}: it is not the name of a file')
    picture = given.plot or str(Path(path).with_suffix('.png'))
    size = common.picture_size(given, picture)
    with Stop() as stop, outputs(path, picture) as opened:
        table, plot = filter(None, opened)
        study = studying.run_study(given, stop, 'sweeping', work)
        if study:
            with table.writing() as draft:
                write_rows(study, draft)
        common.show(given, {'planned': study.planned, 'rows': study}, str(study))
        if study:
            with plot.writing() as draft:
                figure.save(study.draw(size), draft)
        return studying.exit_status(study, opened)


def _values(given: argparse.Namespace, name: str) -> Any:
    # A comma between words or whole numbers is a list. Elsewhere it might be a decimal one.
    split, read = name in ('family', 'sizes'), _LISTS[name][1]
    texts = getattr(given, name)
    return [read(name, word) for text in texts for word in (text.split(',') if split else [text])]


def _again(given: argparse.Namespace) -> int:
    """Run one row of a CSV file, and report it as `simulate` would."""
    (file, number), rules = given.again, studying.rules(given)
    if len(rules) > 1:
        raise InputError('--again repeats one run, so it takes one rule')
    row = read_row(file, values.integer('the row', number, 1))
    run = run_of(row, load_rule(rules[0]) if rules else None)
    size, history = common.picture_size(given, given.plot), History() if given.plot else None
    with outputs(given.output, given.plot, spare=[Path(file)]) as (fleet_file, plot):
        simulation = run.begin(history=history)
        with progress('simulating') as update:
            for done in simulation.steps(run.duration, math.inf):
                update(done)
        summary = simulation.summary()
        common.show_summary(given, summary)
        if fleet_file:
            named = run.fleet
            if not isinstance(named.rule, str):
                named = replace(named, rule='reverse')
                common.warn([f'a fleet file cannot name {rules[0]}; run it with that --rule'])
            fleet_file.write_text(fleet_text(named, fleet_file.path))
        if plot and history:
            with plot.writing() as draft:
                figure.save(run_figure(FinishedRun(run.fleet, history, summary), size), draft)
    return 1 if summary.jam else 0
