"""Write a fleet file that will settle, by reordering or slowing robots."""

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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    text = 'how much worse the optimum may get (default 0.05)'
    parser.add_argument('--budget', default='0.05', help=text)
    parser.add_argument('--grid', metavar='M/S', help='keep speeds on multiples of this')
    text = 'write starts so that it begins settled'
    parser.add_argument('--place', action='store_true', help=text)
    parser.add_argument('-o', '--output', metavar='F.yaml', help='default: FLEET-tuned.yaml')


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
