"""Reorder or slow the robots, so that a fleet settles.

It writes the result as a new fleet file, which keeps the comments and other settings. A fleet that
already settles under its rule is only copied. Otherwise tune first tries the robots in other
orders, which may set or swap their starts. If that is not enough, it slows some robots, choosing
the speeds that settle fastest. It never raises a speed.
"""

import argparse

from fence_patrol.analysis.tuning import tune
from fence_patrol.cli import common
from fence_patrol.files import values
from fence_patrol.files.bundled import locate
from fence_patrol.files.fleet_editor import revised
from fence_patrol.files.fleet_reader import files_of, parse_fleet
from fence_patrol.files.output import outputs
from fence_patrol.files.text import read_text
from fence_patrol.views.text.advice import tuning_text
from fence_patrol.views.text.progress import progress

EPILOG = """
Without --place, a tuned fleet may need hundreds of rounds to settle. Some fleets have no settled
start, such as those with very long turnarounds or the rule talk. With --place, a warning then says
why, and how high the idleness first rises.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    text = 'how much worse the optimal idleness may get; default: 0.05, which is 5%%'
    parser.add_argument('--budget', default='0.05', metavar='SHARE', help=text)
    text = 'keep the speeds on multiples of this step, in m/s; default: any speed'
    parser.add_argument('--grid', metavar='M/S', help=text)
    text = (
        "also write each robot's start and start_state, so that the fleet is optimal from the "
        'first period'
    )
    parser.add_argument('--place', action='store_true', help=text)
    text = 'the file to write, which may be the input; default: a new FLEET-tuned.yaml'
    parser.add_argument('-o', '--output', metavar='F.yaml', help=text)


def main(given: argparse.Namespace) -> int:
    """Tune, write the file, and print what changed."""
    source = locate(given.fleet)
    text = read_text(source)
    fleet = parse_fleet(text, str(source))
    common.warn(fleet.fence.warnings)
    grid = None if given.grid is None else values.number('grid', given.grid, 'm/s')
    path = given.output or common.free_name(f'{source.stem}-tuned', '.yaml') + '.yaml'
    with outputs(path, spare=files_of(source, fleet)[1:]) as (output,):
        with progress('tuning') as update:
            tuning = tune(fleet, given.budget, grid, progress=update, place=given.place)
        if output:
            output.write_text(revised(text, output.path, tuning.fleet))
        data = {'output': path, 'changed': tuning.fleet != fleet, 'cost': tuning.cost}
        data['missed'] = tuning.missed
        shown = tuning_text(fleet, tuning, given.place)
        common.show(given, {**data, **tuning.analysis.to_dict()}, shown)
        common.warn(filter(None, [tuning.missed]))
    return 0
