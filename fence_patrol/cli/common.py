"""What the commands share: arguments, file names and printing."""

import argparse
import itertools
import json
import sys
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from fence_patrol.files.output import write_errors
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model.summary import Summary
from fence_patrol.options import Options, meaning
from fence_patrol.views.plots import figure
from fence_patrol.views.text.results import summary_text

STILL_PICTURE = 'in this .png, .jpg, .svg or .pdf file, or as a still in .gif or .html'
_PLACEHOLDERS = {  # An option without one is a switch.
    **dict.fromkeys(('duration', 'wait', 'patience', 'warn_idleness', 'error_idleness'), 'T'),
    **{'plot_size': 'WxH', 'dpi': 'N', 'dwell': 'T'},
    **dict.fromkeys(('robot', 'namespace'), 'NAME'),
    **{'mode': 'MODE', 'contacts': 'N', 'events': 'F.csv', 'plot': 'F', 'record': 'DIR'},
    **{'speed': 'X|max', 'timing': 'lockstep|realtime', 'web': 'PORT', 'rule': 'RULE'},
    **dict.fromkeys(('clock', 'gui'), 'true|false'),
}


def add_fleet(parser: argparse.ArgumentParser, default: str = 'default') -> None:
    """The FLEET argument."""
    text = f'{meaning("fleet")}; default: the fleet named {default}'
    parser.add_argument('fleet', metavar='FLEET', nargs='?', default=default, help=text)


def add_options(parser: argparse._ActionsContainer, names: str, **meanings: str) -> None:
    """Options from the table that launch files use too. `--web` may go without its port.

    `meanings` has the help of those that mean something else to this command.
    """
    for name in names.split():
        placeholder = _PLACEHOLDERS.get(name)
        kind: Any = {'metavar': placeholder} if placeholder else {'action': 'store_true'}
        kind |= {'nargs': '?', 'const': '0'} if name == 'web' else {}
        text = meanings.get(name) or meaning(name)
        parser.add_argument('--' + name.replace('_', '-'), help=text, **kind)
        if name == 'plot':
            add_options(parser, 'plot_size dpi')


def options(given: argparse.Namespace) -> Options:
    """The options of that table that were given."""
    return Options.parse({each.name: getattr(given, each.name, None) for each in fields(Options)})


def picture_size(given: argparse.Namespace, path: str | None) -> PictureSize:
    """Check the picture's name and size before the work."""
    figure.check_format(path)
    return PictureSize.of(given.plot_size, given.dpi)


def free_name(stem: str, *suffixes: str) -> str:
    """For a default output: `stem`, numbered until it is free with each of these suffixes."""
    names = itertools.chain([stem], (f'{stem}-{number}' for number in itertools.count(2)))
    return next(n for n in names if not any(Path(n + suffix).exists() for suffix in suffixes))


def warn(lines: Iterable[str]) -> None:
    """Print warnings."""
    for line in lines:
        print(f'warning: {line}', file=sys.stderr)


def show(given: argparse.Namespace, data: dict[str, Any], text: str) -> None:
    """Print a result for a program or for a person."""
    result = json.dumps(data, allow_nan=False) if given.json else text
    with write_errors('to standard output'):
        print(result, file=given.stdout, flush=True)


def show_summary(given: argparse.Namespace, summary: Summary, *remarks: str) -> None:
    """Print the figures of a run."""
    show(given, summary.to_dict(), '\n'.join([summary_text(summary), *remarks]))
