"""Judge anyone's patrol from its GPS logs, or live.

It says which stretches of the fence went unwatched, and when. A missed target is a result, so the
exit status is then still 0.
"""

import argparse
import shlex
import sys
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fence_patrol.auditing import flags
from fence_patrol.cli import common
from fence_patrol.errors import InputError
from fence_patrol.files.bundled import config_folder
from fence_patrol.stop import Stop
from fence_patrol.views.text.progress import progress

if TYPE_CHECKING:
    from fence_patrol.auditing.result import Audit

_ONLY_LIVE = 'duration', 'web', 'namespace', 'use_sim_time', 'network'
_LOCAL = 'only nodes on this computer are heard; for guards on other computers, add --network'


class _Instead(argparse.Action):
    """It stands in for the arguments that are its `const`."""

    def __call__(
        self, parser: Any, namespace: Any, values: Any, option_string: Any = None
    ) -> None:
        setattr(namespace, self.dest, [*(getattr(namespace, self.dest) or ()), *values] or True)
        for argument in self.const:
            argument.required = False


def add_arguments(parser: argparse.ArgumentParser) -> None:
    site = parser.add_argument('site', metavar='SITE', help=flags.SITE)
    text = 'GPX, CSV, ROS bags, .tlog, .bin, recordings, or folders of them'
    logs = parser.add_argument('tracks', metavar='LOG', nargs='+', help=text)
    text = 'audit the bundled site and logs, in place of SITE and LOG'
    parser.add_argument('--example', action=_Instead, nargs=0, const=(site, logs), help=text)
    for name, (placeholder, text) in flags.FLAGS.items():
        parser.add_argument(f'--{name}', metavar=placeholder, help=text)
    text = 'the topics of a bag to take, each as one guard; default: one for each namespace'
    parser.add_argument('--topics', metavar='TOPIC', nargs='+', default=(), help=text)
    live = parser.add_argument_group('Live audits', 'These options need --live, which needs ROS.')
    text = (
        'in place of LOG, listen to a topic of NavSatFix, poses or odometry for each guard; write '
        'it after SITE'
    )
    live.add_argument(
        '--live', metavar='TOPIC', action=_Instead, nargs='+', const=(logs,), help=text
    )
    common.add_options(
        live,
        'duration use_sim_time web namespace',
        duration=f'{flags.DURATION}; default: end at --until, Ctrl-C or SIGTERM',
        use_sim_time=flags.SIM_TIME,
        namespace="the ROS namespace of the audit's node, and of topics with no leading slash",
    )
    live.add_argument('--network', action='store_true', help='listen to other computers too')


def main(given: argparse.Namespace) -> int:
    """Audit, print the verdict, and write the report and the lapses."""
    from fence_patrol.auditing.audit import audit  # Its libraries are slow to load.
    from fence_patrol.views.audit.outputs import audit_outputs

    if given.live:
        return _live(given)
    for name in filter(vars(given).get, _ONLY_LIVE):
        raise InputError(f'--{name.replace("_", "-")} goes only with --live')
    site, logs = _inputs(given)
    with audit_outputs(site, given.plot, given.lapses, None, [*map(Path, logs)]) as write:
        with progress('auditing') as update:
            result = audit(site, logs, **flags.arguments(vars(given)), progress=update)
        _show(given, result)
        write(result)
    return 0


def _live(given: argparse.Namespace) -> int:
    """Run the node to its end. Ctrl-C ends that, and not the report."""
    from fence_patrol.bringup import environment
    from fence_patrol.bringup.audit_run import AuditRequest, AuditRun
    from fence_patrol.bringup.processes import Processes

    if given.tracks or given.example or given.topics:
        raise InputError('--live takes the place of logs, --example and --topics; leave those out')
    request = AuditRequest.parse(vars(given) | {'topics': ' '.join(given.live)}, given.namespace)
    with Stop() as stop, closing(AuditRun(request)) as run:
        if not (given.network or given.use_sim_time):
            common.warn([_LOCAL] * environment.stays_local())
        with closing(Processes(partial(print, file=sys.stderr))) as processes:
            variables = {**run.variables, **environment.discovery(given.network)}
            processes.start(run.nodes, request.options.namespace, variables)
            while not (run.over or stop.requested):
                processes.listen(0.1)
                for each in processes.ended():
                    run.ended(*each)
            run.stop()
        if run.result:
            _show(given, run.result)
    if run.error:
        raise run.error
    return 0


def _show(given: argparse.Namespace, result: 'Audit') -> None:
    from fence_patrol.views.text.audit import audit_report

    common.warn(text for text in result.warnings if text not in result.site.fence.warnings)
    common.show(given, result.to_dict() if given.json else {}, audit_report(result))


def _inputs(given: argparse.Namespace) -> tuple[str, list[str]]:
    if not given.example:
        return given.site, given.tracks
    if given.site:
        raise InputError('--example has its own site and logs; leave out either it or yours')
    site, logs = (str(config_folder() / 'audit' / name) for name in ('depot.yaml', 'logs'))
    given.timezone = given.timezone or '+02:00'
    words = shlex.join([site, logs, f'--timezone={given.timezone}'])
    print(f'The example is: fence-patrol audit {words}', file=sys.stderr)
    return site, [logs]
