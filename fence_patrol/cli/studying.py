"""What `sweep` and `compare` share."""

import argparse
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from fence_patrol.cli import common
from fence_patrol.errors import StudyWarning
from fence_patrol.files import values
from fence_patrol.files.output import Output
from fence_patrol.model.fleet import RULES
from fence_patrol.stop import Stop
from fence_patrol.studies.runs import FEWEST_PERIODS, PERIODS
from fence_patrol.studies.study import Study
from fence_patrol.studies.workers import cores, own_workers
from fence_patrol.views.text.progress import progress

AnyStudy = TypeVar('AnyStudy', bound=Study)

_AT_ONCE = 0.001  # seconds from a signal to the end of the runs


def add_arguments(parser: argparse.ArgumentParser, rules: str) -> None:
    """The arguments of both commands. `rules` are those that run if none is named."""
    text = f'the rules to run: {", ".join(RULES)}, an installed rule, or FILE.py:Class'
    text += f'; default: {rules}'
    parser.add_argument('--rules', nargs='+', metavar='RULE', default=[], help=text)
    text = 'the same as --rules, for one rule; it may be repeated'
    parser.add_argument('--rule', action='append', default=[], help=text)
    text = 'the seed of everything random; default: 0'
    parser.add_argument('--seed', default='0', metavar='N', help=text)
    text = (
        'how many optimal periods each run lasts, after its last incident if any; at least '
        f'{FEWEST_PERIODS}; default: {PERIODS}'
    )
    parser.add_argument('--periods', default=str(PERIODS), metavar='N', help=text)
    text = 'how many processes do the runs, which changes no result; default: one for each core'
    parser.add_argument('--workers', metavar='N', help=text)


def rules(given: argparse.Namespace) -> list[str]:
    """The rules that were named. A comma makes a list, unless it is in the name of a file."""
    return [
        word
        for text in (*given.rules, *given.rule)
        for word in ([text] if Path(text.rpartition(':')[0]).is_file() else text.split(','))
    ]


def run_study(
    given: argparse.Namespace, stop: Stop, label: str, study: Callable[..., AnyStudy]
) -> AnyStudy:
    """Call `study` with the shared arguments, until it is done or a signal comes."""
    workers = values.integer('workers', given.workers or str(cores()), 1, 1024)
    seed, periods = values.integer('seed', given.seed), values.integer('periods', given.periods)
    with own_workers(workers) as pool, progress(label) as update, warnings.catch_warnings():
        warnings.simplefilter('ignore', StudyWarning)
        with stop.deadline(_AT_ONCE):
            result = study(seed=seed, periods=periods, executor=pool, progress=update)
    common.warn(result.notes)
    return result


def exit_status(study: Study, opened: Iterable[Output | None]) -> int:
    """Also keep a study that was interrupted, or that failed, from replacing earlier files."""
    for output in filter(None, opened if study.notes else ()):
        output.fall_short()
    return 130 if study.interrupted else 1 if study.failures else 0
