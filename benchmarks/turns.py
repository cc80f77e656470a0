"""Rows that compare two runs by their CPU time. They take turns, as a machine's speed drifts."""

import resource
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks import offline
from benchmarks.fleets import identical, monotone
from benchmarks.rules import Away, Cautious
from benchmarks.simpy_model import SimpyModel
from fence_patrol import load_fleet, simulate
from fence_patrol.monitor.window import GapLog

Measurement = tuple[str, str]  # what, measured

ROUNDS = 5
_LONG = 10_000_000  # contacts
_CALLED = 500_000  # contacts, where each calls Python
_FLEETS = 2000


def measures(_: Path) -> Iterator[Measurement]:
    """Bouncing with the mean age and the detection, beside bouncing that logs no gaps for them."""
    run = partial(simulate, monotone(100), contacts=_LONG)

    def without() -> None:
        with patch.object(GapLog, 'add', lambda *_: None):
            run()

    ours, bare = in_turns(partial(run, dwell=1.0), without)
    text = (
        f'{_LONG / median(ours) / 1e6:.2f} M contacts/s; {ratio(bare, ours)} of the rate without'
    )
    yield 'mean age and detection, 100 robots', text


def creep(folder: Path) -> Iterator[Measurement]:
    """The rule creep beside the paper's, and its peak memory as in the group `memory`."""
    for kind, fleet in (('monotone', monotone(100)), ('identical', identical(100))):
        run = partial(simulate, fleet, contacts=_LONG)
        ours, papers = in_turns(partial(run, rule='creep'), run)
        text = f'{_LONG / median(ours) / 1e6:.2f} M contacts/s; {ratio(papers, ours)} of reverse'
        yield f'creep, 100 {kind} robots', text
    short, long = (
        offline.command(folder, 'simulate', fleet, '--rule=creep', '--contacts', count)[1]
        for count in ('1e6', '1e7')
    )
    yield 'creep, peak memory', f'{short:.0f} MB; ten times as long {long:.0f} MB'


def middling(folder: Path) -> Iterator[Measurement]:
    """Whole commands: one that is too short to repay making machine code, beside a long one."""
    run = partial(offline.command, folder, 'simulate', load_fleet('default'), '--contacts')
    long, short = in_turns(partial(run, '3000000'), partial(run, '290000'))
    text = f'{median(short):.1f} s; {ratio(short, long)} times as long as 3,000,000'
    yield '290,000 contacts, machine code cached', text


def study(folder: Path) -> Iterator[Measurement]:
    """A whole `sweep` with one worker, beside a long call of `simulate`."""
    sweep = partial(offline.sweep_contacts, folder, '--sizes=8', f'--fleets={_FLEETS}')
    counts: list[int] = []
    long, swept = in_turns(
        partial(simulate, monotone(100), contacts=_LONG), lambda: counts.append(sweep())
    )
    rates = [counts[0] / seconds for seconds in swept]
    slower = ratio([_LONG / seconds for seconds in long], rates)
    text = f'{median(rates) / 1e6:.2f} M contacts/s; a long run is {slower} times as fast'
    yield f'sweep --sizes 8, {_FLEETS:,} fleets, one worker', text


def rules(_: Path) -> Iterator[Measurement]:
    """A user's rule with exact idleness, beside the SimPy model, which measures nothing.

    The rule that returns a `Leg` is asked about twice for each contact.
    """
    fleet = monotone(100)
    *ours, theirs = in_turns(
        *(partial(simulate, fleet, contacts=_CALLED, rule=rule) for rule in (Away, Cautious)),
        lambda: SimpyModel(fleet).run(_CALLED),
    )
    for answer, seconds in zip(('a velocity', 'a Leg'), ours):
        rate = _CALLED / median(seconds)
        text = f"{rate / 1e6:.2f} M contacts/s; {ratio(theirs, seconds)} times SimPy's rate"
        yield f"a user's rule that returns {answer}, 100 robots", text


def ratio(ours: list[float], theirs: list[float]) -> str:
    """The median of the rounds' ratios, with their range."""
    ratios = [a / b for a, b in zip(ours, theirs)]
    return f'{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})'


def in_turns(*works: Callable[[], object]) -> list[list[float]]:
    """The CPU seconds of each in every round. A round before them fills numba's cache."""
    rounds = [list(map(_cpu_seconds, works)) for _ in range(ROUNDS + 1)]
    return list(map(list, zip(*rounds[1:])))


def _cpu_seconds(work: Callable[[], object]) -> float:
    def used() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    began = used()
    work()
    return used() - began
