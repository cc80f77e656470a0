"""Simulate many seeded random fleets.

Use it to learn how often a kind of fleet jams, or what noise costs. It runs every combination of
the families, sizes, rules and disturbances that you list, and writes a CSV file and a plot.
"""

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

EPILOG = """
The fence is 1 m long for each robot. Patrol speeds p are 0.2 to 0.95 m/s, and walk speeds w are
1.05 to 3 m/s. But in the family constant_sum, p + w = 2, and in constant_product, p w = 1.

A CSV file never runs code, so with --again, name a rule of your own again with --rule. In the
file, a text that a spreadsheet would take for a formula gets an apostrophe before it.
"""
# The lists to combine, beside the rules: default, reader and meaning.
_LISTS: dict[str, tuple[str, Callable[[str, str], Any], str]] = {
    'family': (
        'monotone',
        lambda k, t: values.choice(k, t, FAMILIES),
        'the kinds of fleet: ' + ', '.join(FAMILIES),
    ),
    'sizes': ('2 3 4 6 8', values.number, 'the numbers of robots'),
    'speed_noise': ('0', values.share, 'the shares by which a leg may be slower, up to 0.9'),
    'reaction_delay': (
        '0',
        values.seconds,
        'the times for which a robot may stand after a contact',
    ),
    'contact_loss': ('0', values.share, 'the shares of contact messages lost, up to 0.9'),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name, (default, _, meaning) in _LISTS.items():
        flag, text = '--' + name.replace('_', '-'), f'{meaning}; default: {default}'
        parser.add_argument(flag, nargs='+', metavar='X', default=default.split(), help=text)
    studying.add_arguments(parser, 'reverse')
    text = 'the number of fleets for each combination; default: 20'
    parser.add_argument('--fleets', default='20', metavar='N', help=text)
    text = 'where the robots start: random, or all at one end as in Algorithm 3; default: random'
    parser.add_argument('--starts', default='random', metavar='|'.join(STARTS), help=text)
    text = (
        'write a row for each run to this file; default: sweep.csv, or sweep-2.csv and so on if '
        'that or its plot exists'
    )
    parser.add_argument('-o', '--output', metavar='F.csv', help=text)
    text = (
        'draw the median ratio, and a bar from the 10th to the 90th percentile, '
        f'{common.STILL_PICTURE}; default: a .png beside the CSV file'
    )
    common.add_options(parser, 'plot', plot=text)
    text = (
        "in place of a sweep, repeat one row of an earlier sweep's file, counted from 1 below the "
        'header; -o then writes its fleet file, and --plot draws the run'
    )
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
