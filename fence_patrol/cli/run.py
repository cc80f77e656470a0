"""Run a fleet as ROS 2 nodes, the same ones that the launch files start."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

from fence_patrol.analysis.warning import warnings_after, warnings_for
from fence_patrol.bringup import environment
from fence_patrol.bringup.node_list import node_list
from fence_patrol.bringup.processes import Processes, ending
from fence_patrol.cli import common, pipes, simulate
from fence_patrol.errors import FencePatrolError
from fence_patrol.files.bundled import locate
from fence_patrol.files.fleet_reader import load_fleet
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.status import FAILED
from fence_patrol.model.summary import Summary
from fence_patrol.monitor.report import Report, read_report
from fence_patrol.options import Options
from fence_patrol.stop import Stop
from fence_patrol.views import figure
from fence_patrol.views.text import summary_text

_OPTIONS = {
    **simulate.OPTIONS,
    'speed': 'X|max',
    'timing': 'TIMING',
    'namespace': 'NAME',
    'start': '',
    'rehearse': '',
    'wait': 'S',
    'patience': 'S',
    'warn_idleness': 'S',
    'error_idleness': 'S',
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """This command's arguments."""
    common.add_fleet(parser)
    common.add_options(parser, **_OPTIONS)
    parser.add_argument('--network', action='store_true', help='let other computers join')


def main(given: argparse.Namespace) -> int:
    """Start the nodes, show the fence until the run ends, and print the monitor's summary."""
    options = Options.parse({name: getattr(given, name) for name in ('fleet', *_OPTIONS)})
    fleet = load_fleet(options.fleet)
    options.check(fleet)
    figure.check_format(options.plot, figure.ANY)
    wanted = options.events, options.plot
    with Stop() as stop, common.outputs(*wanted, spare=locate(options.fleet)) as opened:
        events, plot = (str(output.draft.absolute()) if output else '' for output in opened)
        options = replace(options, events=events, plot=plot)
        environment.require_packages(options)
        with environment.claim(options.namespace):
            common.warn(warnings_for(fleet, options.mode))
            processes, report = _supervise(fleet, options, given.network, stop)
        if report:
            summary = _summary(report)
            common.show(given, summary.to_dict(), summary_text(summary))
            if not options.realtime(fleet):
                common.warn(warnings_after(fleet, options.mode, summary))
        began = bool(report and report.summary.duration)
        failure = _failure(processes, report) if began or not stop.requested else ''
        for output in filter(None, opened if failure or not began else ()):
            output.fall_short()
        if opened[1] and processes.monitor_status:  # It may have died while it drew.
            opened[1].fall_short()
    if failure:
        raise FencePatrolError(f'the run failed: {failure}')
    return 0 if began else 130


def _summary(report: Report) -> Summary:
    summary = report.summary
    if report.final:
        return summary
    note = f'The monitor was lost at {summary.duration:.6g} s; the figures end there.'
    return replace(summary, notes=(*summary.notes, note))


def _failure(processes: Processes, report: Report | None) -> str:
    """Why the run counts as failed, if it does."""
    if report and report.phase == FAILED:
        return report.reason
    if processes.world_status:
        return f'fence_world {ending(processes.world_status)}'
    return '' if report and report.final else 'the monitor was lost, and with it any picture'


def _supervise(
    fleet: Fleet, options: Options, network: bool, stop: Stop
) -> tuple[Processes, Report | None]:
    """Run the nodes to their end. Return them, and the monitor's last report."""
    from fence_patrol.views.terminal import TerminalView

    with tempfile.TemporaryDirectory() as folder, TerminalView(fleet) as terminal:
        kept, processes = Path(folder) / 'report.json', Processes(terminal.log)
        nodes = node_list(fleet, replace(options, report=str(kept)))
        try:
            processes.start(nodes, options.namespace, environment.discovery(network))
            while processes.world_status is None and not stop.requested:
                processes.listen(0.1)
                processes.report_deaths()
                terminal.show(kept)
                if pipes.unheard() and not (options.duration or options.contacts):
                    break
        finally:
            processes.end()
        terminal.show(kept)
        return processes, read_report(kept)
