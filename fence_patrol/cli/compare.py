"""Run several rules, and the planner, on one fleet.

Each rule runs from the same starts, with the fleet's incidents, disturbances and batteries. The
planner's schedule runs beside them, and on a closed fence also circling, if that is better. If a
rule fails, the others still run, and the exit status is 1.
"""

import argparse
from functools import partial

from fence_patrol.cli import common, studying
from fence_patrol.files import values
from fence_patrol.files.fleet_reader import files_of, load_fleet
from fence_patrol.files.output import outputs
from fence_patrol.files.rows import write_rows
from fence_patrol.model.fleet import RULES
from fence_patrol.options import Options
from fence_patrol.simulation import external_warnings
from fence_patrol.stop import Stop
from fence_patrol.studies.comparing import STARTS, compare
from fence_patrol.views.plots import figure

EPILOG = """
The first table has each rule's medians. The second has each rule's mean difference from the first
rule, over pairs of runs from the same start, with a 95% confidence interval by Student's t. A pair
is left out if either run jammed or failed. The CSV file and the JSON have these differences for
all four measures.

In a CSV file, a text that a spreadsheet would take for a formula gets an apostrophe before it.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    studying.add_arguments(parser, "all built-in rules, and the fleet's")
    text = 'the number of runs of each rule; default: 20'
    parser.add_argument('--runs', default='20', metavar='N', help=text)
    text = "where the robots start: random, or file for the fleet's own starts; default: random"
    parser.add_argument('--starts', default='random', metavar='|'.join(STARTS), help=text)
    text = 'how long an intruder stays, for the detection; default: half the optimal idleness'
    common.add_options(parser, 'dwell', dwell=text)
    text = 'write a row for each rule to this file, at full precision'
    parser.add_argument('-o', '--output', '--csv', metavar='F.csv', help=text)
    text = 'write a row for each run to this file, with its starts and its seed of disturbances'
    parser.add_argument('--each', metavar='F.csv', help=text)
    common.add_options(parser, 'plot', plot=f'draw the comparison {common.STILL_PICTURE}')


def main(given: argparse.Namespace) -> int:
    """Compare, and print the table. Ctrl-C sums up the runs that are finished."""
    fleet, size = load_fleet(given.fleet), common.picture_size(given, given.plot)
    work = partial(
        compare,
        fleet,
        studying.rules(given) or [*RULES, fleet.rule],
        runs=values.integer('runs', given.runs),
        starts=values.choice('starts', given.starts, STARTS),
        dwell=Options.parse({'dwell': given.dwell}).dwell,
    )
    paths, spare = (given.output, given.each, given.plot), files_of(given.fleet, fleet)
    with Stop() as stop, outputs(*paths, spare=spare) as opened:
        table, each, plot = opened
        common.warn(external_warnings(fleet))
        study = studying.run_study(given, stop, 'comparing', work)
        data = {**study.setting, 'planned': study.planned, 'rows': study, 'runs': study.runs}
        common.show(given, data, str(study))
        for output, rows in ((table, study), (each, study.runs)):
            if output and rows:
                with output.writing() as draft:
                    write_rows(rows, draft)
        if plot and study:
            with plot.writing() as draft:
                figure.save(study.draw(size), draft)
        return studying.exit_status(study, opened)
