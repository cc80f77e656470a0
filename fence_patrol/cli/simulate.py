"""Run a fleet without ROS, as fast as possible."""

import argparse
import sys
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass

from fence_patrol.analysis.warning import warnings_after, warnings_for
from fence_patrol.cli import common
from fence_patrol.errors import RuleError
from fence_patrol.files.events import EventsFile
from fence_patrol.files.fleet_reader import files_of, load_fleet
from fence_patrol.files.output import Output, outputs
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.monitor.traces.history import History
from fence_patrol.options import Options
from fence_patrol.simulation import Simulation, external_warnings, limits
from fence_patrol.stop import Stop
from fence_patrol.views.pictures import recorders_for, write_picture
from fence_patrol.views.plots import figure
from fence_patrol.views.text.progress import progress
from fence_patrol.views.text.results import summary_text

OPTIONS = 'mode duration contacts events plot rule dwell'
_GRACE = 3.0  # seconds from a signal, for the summary and the picture
_REPEATABLE = 10.0  # seconds of work


@dataclass
class _Reached:
    """The simulated time of the latest whole batch, and how long it took to get there."""

    time: float = 0.0
    seconds: float = 0.0
    shown: bool = False  # whether the summary is out


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """This command's arguments."""
    common.add_fleet(parser)
    common.add_options(parser, OPTIONS)


def main(given: argparse.Namespace) -> int:
    """Simulate, and print the summary. Ctrl-C gives the summary so far."""
    options = common.options(given)
    fleet = load_fleet(given.fleet).simulated()
    options = options.for_fleet(fleet)
    fleet = options.ruled(fleet)
    options.mode.check(fleet)
    options.mode.check_limits(options.duration, options.contacts)
    figure.check_format(options.plot)
    with (
        Stop() as stop,
        outputs(options.events, options.plot, spare=files_of(given.fleet, fleet)) as opened,
    ):
        (events, plot), reached = opened, _Reached()
        try:
            with stop.deadline(_GRACE):
                status = _simulate(given, fleet, options, events, plot, stop, reached)
        except KeyboardInterrupt:
            status = 130
            if not reached.shown and reached.seconds < _REPEATABLE:
                summary = _again(fleet, options, reached.time)
                common.show(given, summary.to_dict(), summary_text(summary))
            if plot:
                plot.discard()
                common.warn([f'stopped before {plot.path} was drawn'])
        for output in filter(None, opened if status else ()):
            output.fall_short()
    return status


def _again(fleet: Fleet, options: Options, until: float) -> Summary:
    """A first compile was cut off in mid-batch. Repeat the little that came before it."""
    simulation = Simulation(fleet, options.mode, dwell=options.dwell)
    simulation.never_compile()
    if until:
        simulation.run(until)
    return simulation.summary()


def _simulate(
    given: argparse.Namespace,
    fleet: Fleet,
    options: Options,
    events: Output | None,
    plot: Output | None,
    stop: Stop,
    reached: _Reached,
) -> int:
    common.warn([*external_warnings(fleet), *warnings_for(fleet, options.mode)])
    history = History(*recorders_for(fleet, options.plot)) if plot else None
    simulation = Simulation(fleet, options.mode, history, dwell=options.dwell)
    failure, began = None, time.monotonic()
    with progress('simulating') as update, ExitStack() as files:
        if events:
            writer = files.enter_context(closing(EventsFile(events.draft, fleet.names)))
            simulation.on_contacts = writer.write
        until = limits(fleet, options.mode, options.duration, options.contacts)
        try:
            for done in simulation.steps(*until):
                update(done)
                if not stop.requested:
                    reached.time, reached.seconds = simulation.world.time, time.monotonic() - began
                if stop.requested:
                    break
        except RuleError as error:
            failure = error
    summary = failure.summary if failure else simulation.summary()
    common.show(given, summary.to_dict(), summary_text(summary))
    reached.shown = True
    common.warn(warnings_after(fleet, options.mode, summary))
    if plot and history:
        write_picture(
            fleet,
            history,
            summary,
            plot.draft,
            given.fleet,
            options.picture_size,
            lambda: stop.requested,
        )
    if failure:
        print(f'fence-patrol: {failure}', file=sys.stderr)
    return 130 if stop.requested else 1 if summary.jam or failure else 0
