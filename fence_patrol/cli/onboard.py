"""Let one robot patrol a wall by itself, with its own lidar.

It starts the nodes that the robot named by --robot needs, and runs until Ctrl-C. With --rehearse
in place of --robot, it runs the whole fleet on simulated bases, and measures it.
"""

import argparse

from fence_patrol.cli import common, run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser, 'wall')
    common.add_options(
        parser,
        'robot start use_sim_time namespace rule rehearse',
        rehearse='in place of --robot, run all robots on simulated bases',
    )
    parser.add_argument('--network', action='store_true', help=run.NETWORK)
    common.add_options(
        parser.add_argument_group('Only with --rehearse'),
        'speed duration wait plot record web dwell',
        speed='simulated seconds per real second, or max; default: 1',
    )


def main(given: argparse.Namespace) -> int:
    """Start the nodes, and run until Ctrl-C."""
    return run.main(given, on_board=True)
