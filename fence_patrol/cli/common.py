"""What the commands share: arguments, file names and printing."""

import argparse
import itertools
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fence_patrol.options import meaning


def add_fleet(parser: argparse.ArgumentParser) -> None:
    """The FLEET argument."""
    parser.add_argument(
        'fleet', metavar='FLEET', nargs='?', default='default', help=meaning('fleet')
    )


def add_options(parser: argparse.ArgumentParser, **placeholders: str) -> None:
    """Options from the table that launch files use too. One without a placeholder is a switch."""
    for name, placeholder in placeholders.items():
        kind: Any = {'metavar': placeholder} if placeholder else {'action': 'store_true'}
        parser.add_argument('--' + name.replace('_', '-'), help=meaning(name), **kind)


def add_web(parser: argparse.ArgumentParser) -> None:
    """The option --web, whose port may be left out."""
    parser.add_argument('--web', nargs='?', const='0', metavar='PORT', help=meaning('web'))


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
    print(json.dumps(data, allow_nan=False) if given.json else text, flush=True)
