"""Measure a recording again and show it, without ROS.

It prints the same summary as run. A bag of ros2 bag record does not say what ran, so give it
--fleet, and --mode if that was not the fleet's own.
"""

import argparse
import sys
import time
from dataclasses import replace

from fence_patrol.bringup.environment import require_extra
from fence_patrol.cli import common
from fence_patrol.errors import InputError
from fence_patrol.files.fleet_reader import load_fleet
from fence_patrol.files.output import outputs
from fence_patrol.files.recording.label import Label
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.modes import MODES, mode_for
from fence_patrol.options import Options
from fence_patrol.stop import Stop
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.page.port import listen
from fence_patrol.views.pictures import history_for, page_of, write_picture
from fence_patrol.views.plots import figure
from fence_patrol.views.text.progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = 'a folder that run --record or ros2 bag record wrote'
    parser.add_argument('recording', metavar='DIR', help=text)
    text = "the fleet that ran, as a file or a bundled name; default: the recording's"
    parser.add_argument('--fleet', metavar='FLEET', help=text)
    common.add_options(
        parser,
        'mode namespace plot web dwell',
        mode=f"the mode that ran: {', '.join(MODES)}; default: the recording's, or else the "
        "fleet's",
        namespace='the namespace of the patrol to measure, if the bag holds several',
        web='serve a page that plays the run until Ctrl-C, on this port of 127.0.0.1 or a free '
        'one',
        dwell="measure the detection of intruders who stay for this time; default: the run's",
    )


def main(given: argparse.Namespace) -> int:
    """Replay, and print the summary. With --web, serve the page until Ctrl-C."""
    options = common.options(given)
    figure.check_format(options.plot)
    require_extra('record', 'replay')
    if options.web is not None:
        require_extra('web', '--web')
        listen(options.web).close()
    from fence_patrol.files.recording.reader import Bag
    from fence_patrol.monitor.replay import check_is_a_patrol, replay

    bag = Bag(given.recording)
    if (recorded := bag.label()) is None and not given.fleet:
        check_is_a_patrol(bag)
    run = _choose(recorded, given, options)
    site = Site.of_kind(run.fleet, run.site)
    history = history_for(run.fleet, options.plot, served=options.web is not None)
    with outputs(options.plot) as (plot,):
        with progress('replaying') as update:
            namespace = None if given.namespace is None else options.namespace
            summary = replay(bag, run, namespace, history, update)
        common.show_summary(given, summary)
        warnings = () if run.own_rule else None  # Ours would be about another rule.
        title = str(bag.path.resolve())
        shown = history and FinishedRun(run.fleet, history, summary, title, site, warnings)
        if plot and shown:
            with plot.writing() as draft:
                write_picture(shown, draft, options.picture_size)
    if shown and options.web is not None:
        _serve(page_of(shown), options.web)
    return 0


def _choose(recorded: Label | None, given: argparse.Namespace, options: Options) -> Label:
    if given.fleet:
        fleet = load_fleet(given.fleet)
        mode = str(options.for_fleet(fleet).mode)
        recorded = replace(recorded, fleet=fleet) if recorded else Label(fleet, mode)
    if recorded is None:
        raise InputError(f'{given.recording} does not hold its fleet; name that with --fleet')
    run = replace(recorded, mode=str(options.mode)) if given.mode else recorded
    mode_for(run.fleet, run.mode)
    return replace(run, dwell=options.dwell or run.dwell)


def _serve(page: str, port: int) -> None:
    from fence_patrol.views.page.server import PageServer

    with Stop() as stop:
        address = PageServer(page, port).address
        print(f'Watch it at {address} until Ctrl-C', file=sys.stderr, flush=True)
        while not stop.requested:
            time.sleep(0.1)
