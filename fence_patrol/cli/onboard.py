"""Run all that one robot needs to patrol a wall from its own lidar, or rehearse a whole fleet."""

import argparse

from fence_patrol.cli import common, run

_OPTIONS = """robot start use_sim_time namespace rehearse speed duration plot wait record web rule
    dwell"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser, 'wall')
    common.add_options(parser, _OPTIONS)
    parser.add_argument('--network', action='store_true', help='let other computers join')


def main(given: argparse.Namespace) -> int:
    """Start the nodes, and run until Ctrl-C."""
    return run.main(given, on_board=True)
