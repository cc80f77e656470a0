"""Run a fleet as ROS 2 nodes, simulated or with real bases.

Use it to watch a fleet live, or to let other ROS nodes and real robots take part. It starts the
same nodes as the launch files, shows the fence in the terminal, and prints the monitor's summary.
Without --duration or --contacts, it goes on until Ctrl-C.
"""

import argparse
from contextlib import closing

from fence_patrol.analysis.warning import warnings_after, warnings_for
from fence_patrol.bringup import environment
from fence_patrol.bringup.processes import Processes
from fence_patrol.bringup.run import Run
from fence_patrol.bringup.stages import Stage, stage_to_launch
from fence_patrol.cli import common, pipes, simulate
from fence_patrol.errors import FencePatrolError
from fence_patrol.files.fleet_reader import load_fleet
from fence_patrol.stop import Stop

NETWORK = 'let nodes on other computers join'
_LOCAL = 'only nodes on this computer are found; for bases on other computers, add --network'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    common.add_options(parser, f'{simulate.OPTIONS} speed timing web record')
    nodes = parser.add_argument_group('ROS nodes')
    common.add_options(nodes, 'namespace wait patience warn_idleness error_idleness clock')
    nodes.add_argument('--network', action='store_true', help=NETWORK)
    bases = parser.add_argument_group('Robots with a hardware block')
    common.add_options(bases, 'start rehearse use_sim_time gazebo gui watch')


def main(given: argparse.Namespace, on_board: bool = False) -> int:
    """Start the nodes, show the fence until the run ends, and print the monitor's summary."""
    options = common.options(given)
    fleet = load_fleet(options.fleet)
    stage = stage_to_launch(fleet, options, on_board)
    fleet, options = stage.fleet, stage.options
    with Stop() as stop, closing(Run(stage)) as run:
        common.warn([*stage.warnings(), *warnings_for(fleet, options.mode)])
        if stage.real and stage.measured and not (options.use_sim_time or given.network):
            common.warn([_LOCAL] * environment.stays_local())
        _supervise(run, stage, given.network, stop)
        if given.json and not stage.measured:
            common.show(given, {'robot': options.robot}, '')
        if summary := run.summary():
            common.show_summary(given, summary)
            if not options.realtime(fleet):
                common.warn(warnings_after(fleet, options.mode, summary))
        failure, began = run.failure(), run.began
    if failure:
        raise FencePatrolError(f'the run failed: {failure}')
    return 0 if began else 130


def _supervise(run: Run, stage: Stage, network: bool, stop: Stop) -> None:
    """Run the nodes to their end."""
    from fence_patrol.views.text.terminal import TerminalView

    def log_exits() -> None:
        for line in filter(None, [run.ended(*each) for each in processes.ended()]):
            terminal.log(line)

    options = stage.options
    with TerminalView(stage.fleet, in_place=stage.measured) as terminal:
        with closing(Processes(terminal.log)) as processes:
            variables = {**run.variables, **environment.discovery(network)}
            processes.start(run.nodes, options.namespace, variables)
            while not run.over:
                processes.listen(0.1)
                log_exits()
                terminal.show(run.report_path)
                endless = not (options.duration or options.contacts)
                if stop.requested or (pipes.stderr_is_broken() and endless):
                    run.stop()
            while run.reported and processes.running('fence_monitor') and not stop.requested:
                processes.listen(0.1)  # It is drawing.
        log_exits()
        terminal.show(run.report_path)
