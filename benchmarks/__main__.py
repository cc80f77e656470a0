"""Print the table of docs/performance.md. Name groups, such as dds, for fewer rows."""

import math
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks import live, offline
from benchmarks.fleets import monotone, surveys, uncertified
from fence_patrol import Fence, analyze, load_fence, load_fleet

Row = tuple[str, str]  # what, measured

_ROUNDS = 5


def engine(_: Path) -> Iterator[Row]:
    """Contacts a second of `simulate`."""
    ours = offline.simulate_rate(monotone(100), 20_000_000)
    theirs = offline.simpy_rate(monotone(100), 1_000_000)
    text = f'{ours / 1e6:.2f} M contacts/s; SimPy {theirs / 1e6:.2f} M; {ours / theirs:.1f} times'
    yield 'simulate, 100 robots', text
    large = offline.simulate_rate(monotone(1000), 20_000_000)
    text = f'{large / 1e6:.2f} M contacts/s; {large / ours:.2f} of the above'
    yield 'simulate, 1,000 robots', text


def memory(folder: Path) -> Iterator[Row]:
    """Peak memory of a run, and of one ten times as long."""
    for label, more in (('', []), (', events file', ['--events', str(folder / 'events.csv')])):
        short, long = (
            offline.command(folder, 'simulate', monotone(100), '--contacts', count, *more)[1]
            for count in ('1e6', '1e7')
        )
        text = f'{short:.0f} MB; ten times as long {long:.0f} MB'
        yield f'peak memory{label}', text


def analysis(folder: Path) -> Iterator[Row]:
    """Seconds of a whole `fence-patrol analyze`."""
    found = analyze(uncertified(500))
    if (found.stable, found.stable_by) != (True, 'algorithm_4'):
        raise AssertionError('this fleet does not take Algorithm 4 to its end')
    for label, fleet in (
        ('500 robots, no certificate', uncertified(500)),
        ('10,000 robots, certificate', monotone(10_000)),
    ):
        seconds = offline.command(folder, 'analyze', fleet)[0]
        yield f'analyze, {label}', f'{seconds:.1f} s'


def fences(folder: Path) -> Iterator[Row]:
    """A fence of 100,000 points: reading it, and bouncing on it."""
    for name in surveys(folder, 100_000):
        seconds = offline.median_seconds(partial(load_fence, folder / name))
        yield f'load 100,000 points, {name.partition(".")[2]}', f'{seconds:.1f} s'
    fence = load_fence(folder / name)
    bent, straight = (
        offline.simulate_rate(replace(monotone(100), fence=each), 10_000_000)
        for each in (fence, Fence(fence.length))
    )
    yield 'simulate on 100,000 points', f'{bent / straight:.2f} of the rate on a straight fence'


def dds(folder: Path) -> Iterator[Row]:
    """The nodes, with the monitor on. They take turns, since a shared machine's speed drifts."""
    bare, four, large = [], [], []
    for _ in range(_ROUNDS):
        bare.append(live.round_trip_rate())
        four.append(live.measure(folder, load_fleet('default'), math.inf).rate)
        large.append(live.measure(folder, monotone(100), math.inf))
    shown = _ratio(four, bare)
    text = f'{median(four):,.0f} contacts/s; bare {median(bare):,.0f} round trips/s; {shown}'
    yield 'lockstep at max, 4 robots', text
    rates = [each.rate for each in large]
    shown = _ratio(rates, four)
    text = f'{median(rates):,.0f} contacts/s; {shown} of the above'
    yield 'lockstep at max, 100 robots', text
    megabytes, start_up = max(e.megabytes for e in large), max(e.start_up for e in large)
    yield '100 robots, memory', f'{megabytes:.0f} MB'
    yield '100 robots, start-up', f'{start_up:.1f} s'
    cores = live.measure(folder, load_fleet('default'), 1.0).cores
    yield 'default fleet in real time', f'{cores:.0%} of a core'


def _ratio(ours: list[float], theirs: list[float]) -> str:
    """The median of the rounds' ratios, with their range."""
    ratios = [a / b for a, b in zip(ours, theirs)]
    return f'{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})'


def main() -> None:
    """Print a Markdown table."""
    groups = {group.__name__: group for group in (engine, memory, analysis, fences, dds)}
    print(f'{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n')
    print('| What | Measured |\n|---|---|')
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or groups:
            for cells in groups[name](Path(folder)):
                print('|', ' | '.join(cells), '|', flush=True)


main()
