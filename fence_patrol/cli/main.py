"""Parse the command line, run one command, and turn errors into a line and an exit status."""

import argparse
import functools
import importlib
import sys
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from fence_patrol.cli import pipes
from fence_patrol.errors import FencePatrolError, FenceWarning, RuleInterrupt
from fence_patrol.stop import sigterm_as_ctrl_c

_COMMANDS = 'simulate run onboard gazebo replay audit plan size export analyze tune compare sweep'
_DESCRIPTION = """Optimal fence patrolling with two-speed robots.

Write fence-patrol COMMAND --help for a command's options. There, T stands for a time, such as 90
(seconds) or 10min."""


class _Formatter(argparse.HelpFormatter):
    """Keeps paragraphs apart, and breaks no flag at its hyphens."""

    def _split_lines(self, text: str, width: int) -> list[str]:
        return textwrap.wrap(' '.join(text.split()), width, break_on_hyphens=False)

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        paragraphs = ('\n'.join(self._split_lines(each, width)) for each in text.split('\n\n'))
        return textwrap.indent('\n\n'.join(paragraphs), indent)


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 0 when done, 1 if the run failed, 2 for bad input and 130 if interrupted."""
    with sigterm_as_ctrl_c(), pipes.ignore_broken_pipes(), _plain_fence_warnings():
        try:
            given = make_parser().parse_args(arguments)
            from fence_patrol.acceleration import compiling

            compiling.on_compile[:] = [_say_compiling]
            _warn_of_repeats(sys.argv[1:] if arguments is None else arguments)
            with pipes.result_only(given.json) as given.stdout:  # whatever a rule prints
                return int(given.command(given))
        except (FencePatrolError, OSError) as error:
            print(f'fence-patrol: {error}', file=sys.stderr)
            return error.exit_status if isinstance(error, FencePatrolError) else 1
        except KeyboardInterrupt as interrupt:
            if isinstance(interrupt, RuleInterrupt):
                print(f'fence-patrol: {interrupt}', file=sys.stderr)
            return 130


@contextmanager
def _plain_fence_warnings() -> Iterator[None]:
    """Print what `load_fleet` warns of as any other warning of a command: one line, and once."""
    usual, said = warnings.showwarning, set[str]()

    def show(message: Warning | str, category: type[Warning], *more: Any, **named: Any) -> None:
        if category is not FenceWarning:
            usual(message, category, *more, **named)
        elif str(message) not in said:
            said.add(str(message))
            print(f'warning: {message}', file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter('always', FenceWarning)
        warnings.showwarning = show
        yield


def _warn_of_repeats(words: Sequence[str]) -> None:
    for flag in ('--plot', '--events', '--record', '--lapses'):
        if sum(word.partition('=')[0] == flag for word in words) > 1:
            print(f'warning: only the last {flag} counts; run once for each', file=sys.stderr)


@functools.cache
def _say_compiling() -> None:
    print('compiling for speed: that takes about ten seconds, once', file=sys.stderr, flush=True)


def make_parser() -> argparse.ArgumentParser:
    """The parser for all commands, from which the manual's reference is also made.

    The first line of a command's docstring is its line in the list of commands. The whole of it
    comes before its options, and its `EPILOG` after them. Sphinx reads both as reStructuredText.
    """
    from fence_patrol import __version__
    from fence_patrol.files.bundled import bundled_fleets

    parser = argparse.ArgumentParser(
        prog='fence-patrol',
        description=_DESCRIPTION,
        formatter_class=_Formatter,
        epilog='Bundled fleets: ' + ', '.join(bundled_fleets()),
    )
    parser.add_argument('--version', action='version', version=__version__)
    commands = parser.add_subparsers(metavar='COMMAND', required=True)
    for name in _COMMANDS.split():
        module = importlib.import_module(f'fence_patrol.cli.{name}')
        own = commands.add_parser(
            name,
            help=(module.__doc__ or '').partition('\n')[0],
            description=module.__doc__,
            epilog=getattr(module, 'EPILOG', None),
            formatter_class=_Formatter,
            allow_abbrev=False,
        )
        module.add_arguments(own)
        own.add_argument('--json', action='store_true', help='print the result as one JSON object')
        own.set_defaults(command=module.main)
    return parser
