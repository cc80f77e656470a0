"""Run several rules, and the planner, on one fleet from the same starts."""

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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    studying.add_arguments(parser, 'all built-in rules')
    parser.add_argument('--runs', default='20', metavar='N', help='of each rule (default: 20)')
    parser.add_argument('--starts', default='random', help="random, or file for the fleet's own")
    text = 'the time for which an intruder stays (default: half the optimal idleness)'
    parser.add_argument('--dwell', metavar='T', help=text)
    parser.add_argument('-o', '--output', '--csv', metavar='F.csv', help='write the table here')
    parser.add_argument('--each', metavar='F.csv', help='write a row for each run here')
    parser.add_argument('--plot', metavar='F', help='draw it in this .pdf, .svg, .png or .jpg')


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
