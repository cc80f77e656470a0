"""Run all that one robot needs to patrol a wall from its own lidar, or rehearse a whole fleet."""

import argparse

from fence_patrol.cli import common, run
from fence_patrol.options import Options, meaning

_OPTIONS = {
    'robot': 'NAME',
    'start': '',
    'use_sim_time': '',
    'namespace': 'NAME',
    'rehearse': '',
    'speed': 'X|max',
    'duration': 'S',
    'plot': 'F',
    'wait': 'S',
    'record': 'DIR',
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """This command's arguments."""
    parser.add_argument('fleet', metavar='FLEET', nargs='?', default='wall', help=meaning('fleet'))
    common.add_options(parser, **_OPTIONS)
    common.add_web(parser)
    parser.add_argument('--network', action='store_true', help='let other computers join')


def main(given: argparse.Namespace) -> int:
    """Start the nodes, and run until Ctrl-C."""
    options = Options.parse({name: getattr(given, name) for name in ('fleet', 'web', *_OPTIONS)})
    return run.execute(given, options, on_board=True)
