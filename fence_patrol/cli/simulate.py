"""Simulate a fleet as fast as possible, without ROS.

It reports the idleness, which is the longest time for which a point of the fence went unpatrolled.
It runs no nodes, so it warns if a robot is external.
"""

import argparse
import sys
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass

from fence_patrol.analysis.warning import warnings_after, warnings_for
from fence_patrol.cli import common
from fence_patrol.errors import RuleError, RuleInterrupt
from fence_patrol.files.events import EventsFile
from fence_patrol.files.fleet_reader import files_of, load_fleet
from fence_patrol.files.output import Output, outputs
from fence_patrol.model.fleet import Fleet
from fence_patrol.options import Options
from fence_patrol.rules.watchdog import watchdog
from fence_patrol.simulation import DEFAULT_PERIODS, Simulation, external_warnings, limits
from fence_patrol.stop import Stop
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.pictures import history_for, write_picture
from fence_patrol.views.plots import figure
from fence_patrol.views.text.plans import bases_lines
from fence_patrol.views.text.progress import progress

EPILOG = """
If more than 100 robots bounce from one end of the fence, the default duration is longer: two
periods for each robot, so that they have time to cross the fence and come back.
"""
OPTIONS = 'mode duration contacts events plot rule dwell'
_INTERRUPTED = 'the run was interrupted'
_GRACE = 3.0  # seconds from a signal, for the summary and the picture
_REPEATABLE = 10.0  # seconds of work


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    duration = (
        'end after this simulated time, as in 90 or 24h; default without --contacts: '
        f'{DEFAULT_PERIODS} optimal periods past the last incident'
    )
    common.add_options(parser, OPTIONS, duration=duration)


def main(given: argparse.Namespace) -> int:
    """Simulate, and print the summary. Ctrl-C gives the summary so far."""
    options = common.options(given)
    real = load_fleet(given.fleet)
    options = options.for_fleet(real)
    fleet = options.ruled(real.simulated())
    options.mode.check(fleet)
    options.mode.check_limits(options.duration, options.contacts)
    figure.check_format(options.plot)
    spare = files_of(given.fleet, fleet)
    with Stop() as stop, outputs(options.events, options.plot, spare=spare) as opened:
        events, plot = opened
        command = _Command(given, fleet, options, stop, bases_lines(real, options.mode))
        try:
            with stop.deadline(_GRACE), watchdog():
                status = command.run(events, plot)
        except KeyboardInterrupt as interrupt:
            status = 130
            command.show_summary_so_far(interrupt)
            if plot:
                plot.discard()
                common.warn([f'stopped before {plot.path} was drawn'])
        for output in filter(None, opened if status else ()):
            output.fall_short()
    return status


@dataclass
class _Command:
    """Keeps track of how far the run has come, in case it is cut off in the middle of a batch."""

    given: argparse.Namespace
    fleet: Fleet
    options: Options
    stop: Stop
    remarks: list[str]  # for the foot of the text
    _reached = 0.0  # the simulated time of the latest whole batch
    _repeatable = True
    _cut_short = False

    def run(self, events: Output | None, plot: Output | None) -> int:
        """Simulate, print and draw. Return the exit status."""
        fleet, options, stop = self.fleet, self.options, self.stop
        common.warn([*external_warnings(fleet), *warnings_for(fleet, options.mode)])
        history = history_for(fleet, options.plot)
        simulation = Simulation(fleet, options.mode, history, dwell=options.dwell)
        failure = self._advance(simulation, events)
        summary = failure.summary if failure else simulation.summary()
        if self._cut_short:
            summary = summary.cut_short(_INTERRUPTED)
        common.show_summary(self.given, summary, *self.remarks)
        self._repeatable = False
        common.warn(warnings_after(fleet, options.mode, summary))
        if plot and history:
            run = FinishedRun(fleet, history, summary, self.given.fleet)
            with plot.writing() as draft:
                write_picture(run, draft, options.picture_size, lambda: stop.requested)
        if failure:
            print(f'fence-patrol: {failure}', file=sys.stderr)
        return 130 if stop.requested else 1 if summary.jam or failure else 0

    def show_summary_so_far(self, interrupt: KeyboardInterrupt) -> None:
        """A rule or a first compile was cut off. Repeat what came before the latter, if quick."""
        if isinstance(interrupt, RuleInterrupt):
            if interrupt.summary:
                common.show_summary(self.given, interrupt.summary)
            print(f'fence-patrol: {interrupt}', file=sys.stderr)
        elif self._repeatable:
            simulation = Simulation(self.fleet, self.options.mode, dwell=self.options.dwell)
            simulation.never_compile()
            if self._reached:
                simulation.run(self._reached)
            common.show_summary(self.given, simulation.summary().cut_short(_INTERRUPTED))

    def _advance(self, simulation: Simulation, events: Output | None) -> RuleError | None:
        fleet, options, began = self.fleet, self.options, time.monotonic()
        with progress('simulating') as update, ExitStack() as files:
            if events:
                draft = files.enter_context(events.writing())
                writer = files.enter_context(closing(EventsFile(draft, fleet.names)))
                simulation.on_contacts = writer.write
            until = limits(fleet, options.mode, options.duration, options.contacts)
            try:
                for done in simulation.steps(*until):
                    update(done)
                    if self.stop.requested:
                        self._cut_short = done < 1 and not simulation.patrol.jam
                        break
                    self._reached = simulation.world.time
                    self._repeatable = time.monotonic() - began < _REPEATABLE
            except RuleError as error:
                return error
        return None
