"""Judge anyone's patrol from its logs: which stretches went unwatched, and when."""

import argparse
import shlex
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fence_patrol.cli import common
from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.files.bundled import config_folder, locate
from fence_patrol.files.output import outputs
from fence_patrol.views.text.progress import progress

_FLAGS = {
    'reach': ('M', 'how far a guard sees; default 10 m, but needed for tracks in x and y'),
    'idleness': ('T', "the target outside the zones, as in 15min; default: the file's own"),
    'max-gap': ('T', 'nothing counts between two fixes that are further apart; default 60s'),
    'max-speed': ('V', 'a guard that is faster, in m/s, watches nothing; default: any speed'),
    'direction': ('left|right|both', "the way that counts; right is the fence's own order"),
    'from': ('TIME', 'as in 2026-05-04 or 2026-05-04T22:00; default: the first fix'),
    'until': ('TIME', 'a date alone is the midnight that begins it; default: the last fix'),
    'timezone': ('ZONE', 'of the report, and of times that name none, as in Europe/Berlin'),
    'date-order': ('dmy|mdy|ymd', 'for dates such as 04/05/2026'),
    'repeated-hour': ('first|second', 'for local times in the hour that autumn has twice'),
    'plot': ('F', 'write the report to an .html, .pdf or .png file'),
    'lapses': ('F', 'write every lapse to a .csv or .geojson file'),
}


class _Example(argparse.Action):
    """It stands in for the two arguments that are its `const`."""

    def __call__(
        self, parser: Any, namespace: Any, values: Any, option_string: Any = None
    ) -> None:
        namespace.example = True
        for argument in self.const:
            argument.required = False


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = 'a fleet file, which needs no robots here, or a survey file'
    site = parser.add_argument('site', metavar='SITE', help=text)
    text = 'GPX, CSV, ROS bags, .tlog, .bin, recordings, or folders of them'
    logs = parser.add_argument('tracks', metavar='LOG', nargs='+', help=text)
    text = 'audit the bundled site and logs instead'
    parser.add_argument('--example', action=_Example, nargs=0, const=(site, logs), help=text)
    for name, (placeholder, text) in _FLAGS.items():
        parser.add_argument(f'--{name}', metavar=placeholder, help=text)
    text = 'the topics of a bag to take; default: one for each namespace'
    parser.add_argument('--topics', metavar='TOPIC', nargs='+', default=(), help=text)


def main(given: argparse.Namespace) -> int:
    """Audit, print the verdict, and write the report and the lapses."""
    from fence_patrol.auditing.audit import audit  # Its libraries are slow to load.
    from fence_patrol.views.audit.lapse_file import check_lapses_path, save_lapses
    from fence_patrol.views.audit.report_file import check_report_path, save_audit
    from fence_patrol.views.text.audit import audit_report

    site, logs = _inputs(given)
    check_report_path(given.plot)
    check_lapses_path(given.lapses)
    with outputs(given.plot, given.lapses, spare=[locate(site), *map(Path, logs)]) as files:
        with progress('auditing') as update:
            result = audit(site, logs, **_settings(given), progress=update)
        survey = result.site.fence.survey
        read = [file for guard in result.guards for file in guard.files]
        _keep([file.path for file in files if file], [*read, *([survey.file] if survey else [])])
        common.warn(text for text in result.warnings if text not in result.site.fence.warnings)
        common.show(given, result.to_dict() if given.json else {}, audit_report(result))
        plot, lapses = files
        if lapses:
            with lapses.writing() as draft:
                save_lapses(result, draft)
        if plot:
            with plot.writing() as draft:
                save_audit(result, draft, Path(site).stem)
    return 0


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


def _settings(given: argparse.Namespace) -> dict[str, Any]:
    found = {
        'reach': given.reach and values.number('reach', given.reach, 'm'),
        'idleness': given.idleness and values.seconds('idleness', given.idleness),
        'max_gap': given.max_gap and values.seconds('max_gap', given.max_gap),
        'max_speed': given.max_speed and values.number('max_speed', given.max_speed, 'm/s'),
        'start': getattr(given, 'from'),
        'end': given.until,
    }
    for name in ('direction', 'timezone', 'date_order', 'repeated_hour', 'topics'):
        found[name] = getattr(given, name)
    return {name: value for name, value in found.items() if value is not None}


def _keep(written: Iterable[Path], read: Iterable[str | Path]) -> None:
    """What was read from a folder, or for the fence, is known only after the work."""
    inputs = {Path(file).resolve() for file in read}
    for path in written:
        if path.resolve() in inputs:
            raise InputError(f'cannot write {path}: this command already uses that file')
