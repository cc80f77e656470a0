"""Print the table of docs/tested/performance.md. Name groups, such as dds, for fewer rows.

Where a ratio has a range in brackets, the runs took turns for five rounds. Without ROS, their CPU
times are compared. Other times are medians of three runs, unless a group says otherwise. Over DDS,
each rate is measured for five seconds.
"""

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
from benchmarks.day import batteries
from benchmarks.fleets import monotone, ring, surveys, troubled, uncertified
from benchmarks.growth import growth
from benchmarks.logs import audits
from benchmarks.turns import ROUNDS, Measurement, creep, measures, middling, ratio, rules, study
from benchmarks.zones import zones
from fence_patrol import Fence, analyze, load_fence, load_fleet
from fence_patrol.modes import MODES


def engine(_: Path) -> Iterator[Measurement]:
    """Contacts a second of `simulate`.

    Whole calls, with exact idleness and deliveries, on a monotone fleet from Algorithm 3's start.
    The SimPy model only bounces, and is first checked to compute the same run.
    """
    ours = offline.simulate_rate(monotone(100), 20_000_000)
    theirs = offline.simpy_rate(monotone(100), 1_000_000)
    text = f'{ours / 1e6:.2f} M contacts/s; SimPy {theirs / 1e6:.2f} M; {ours / theirs:.1f} times'
    yield 'simulate, 100 robots', text
    large = offline.simulate_rate(monotone(1000), 20_000_000)
    text = f'{large / 1e6:.2f} M contacts/s; {large / ours:.2f} of the above'
    yield 'simulate, 1,000 robots', text


def schedules(_: Path) -> Iterator[Measurement]:
    """Each schedule beside bouncing. Two of them have few contacts or none, so time counts.

    The robots are the same, and circle on a square. Centralized robots seldom meet and circling
    robots never do, so those two are compared with bouncing over the same simulated time.
    """
    fleet = monotone(100)
    bouncing = offline.simulate_rate(fleet, 10_000_000)
    rate = offline.simulate_rate(fleet, 4_000_000, 'delivery')
    yield (
        'delivery, 100 robots',
        f'{rate / 1e6:.2f} M contacts/s; {rate / bouncing:.2f} of bouncing',
    )
    bouncing = offline.simulate_seconds(fleet, 100_000)
    for mode, each in (('centralized', fleet), ('circling', ring(100))):
        seconds = offline.simulate_seconds(each, 100_000, mode)
        text = f'{seconds:.2f} s; {seconds / bouncing:.2f} times as long as bouncing'
        yield f'{mode}, 100 robots, 100,000 s', text


def extras(folder: Path) -> Iterator[Measurement]:
    """A run with a file to write, or with incidents, beside one with less.

    The rows with a file time whole commands. The last row calls `simulate` for 120 s, and a
    quarter of the robots leave in the first minute and return 5 s later. Short runs are compiled
    only where that pays, as a user's would be.
    """
    for size, contacts, option, name in (
        (100, 10_000_000, '--events', 'events.csv'),
        (1500, 200_000, '--plot', 'run.png'),
        (1500, 200_000, '--plot', 'run.html'),
    ):
        run = partial(
            offline.command, folder, 'simulate', monotone(size), f'--contacts={contacts}'
        )
        bare = median(run()[0] for _ in range(3))
        seconds = median(run(option, str(folder / name))[0] for _ in range(3))
        text = f'{seconds:.1f} s; {seconds / bare:.1f} times as long as without'
        yield f'{option} {name}, {size:,} robots, {contacts:,} contacts', text
    small, large = (offline.simulate_seconds(troubled(size), 120) for size in (240, 2400))
    text = f'{large:.1f} s; {large / small:.1f} times as long as a tenth of each'
    yield '2,400 robots, 1,200 incidents', text


def memory(folder: Path) -> Iterator[Measurement]:
    """Peak memory of the command, for 1 and for 10 million contacts. Most of it is numba."""
    for label, more in (('', []), (', events file', ['--events', str(folder / 'events.csv')])):
        short, long = (
            offline.command(folder, 'simulate', monotone(100), '--contacts', count, *more)[1]
            for count in ('1e6', '1e7')
        )
        text = f'{short:.0f} MB; ten times as long {long:.0f} MB'
        yield f'peak memory{label}', text


def analysis(folder: Path) -> Iterator[Measurement]:
    """Seconds of a whole `fence-patrol analyze`.

    It runs once, and reads the file too. The 500 robots are stable, so Algorithm 4 runs to its
    end.
    """
    found = analyze(uncertified(500))
    if (found.stable, found.stable_by) != (True, 'algorithm_4'):
        raise AssertionError('this fleet does not take Algorithm 4 to its end')
    for label, fleet in (
        ('500 robots, no certificate', uncertified(500)),
        ('10,000 robots, certificate', monotone(10_000)),
    ):
        seconds = offline.command(folder, 'analyze', fleet)[0]
        yield f'analyze, {label}', f'{seconds:.1f} s'


def fences(folder: Path) -> Iterator[Measurement]:
    """A wavy track of 100,000 points: `load_fence` on it, and then 100 robots bouncing on it."""
    for name in surveys(folder, 100_000):
        seconds = offline.median_seconds(partial(load_fence, folder / name))
        yield f'load 100,000 points, {name.partition(".")[2]}', f'{seconds:.1f} s'
    fence = load_fence(folder / name)
    bent, straight = (
        offline.simulate_rate(replace(monotone(100), fence=each), 10_000_000)
        for each in (fence, Fence(fence.length))
    )
    yield 'simulate on 100,000 points', f'{bent / straight:.2f} of the rate on a straight fence'


def dds(folder: Path) -> Iterator[Measurement]:
    """The nodes, with the monitor on. They take turns, since a shared machine's speed drifts.

    A bare round trip is one Header out and one TwistStamped back, between two processes on the
    nodes' executor. Memory and CPU are summed over the nodes that the launch files start, without
    RViz and the launcher. Shared pages count once for each process, and memory is the worst of the
    rounds.
    """
    bare, four, large = [], [], []
    for _ in range(ROUNDS):
        bare.append(live.round_trip_rate())
        four.append(live.measure(folder, load_fleet('default'), speed=math.inf).rate)
        large.append(live.measure(folder, monotone(100), speed=math.inf))
    shown = ratio(four, bare)
    text = f'{median(four):,.0f} contacts/s; bare {median(bare):,.0f} round trips/s; {shown}'
    yield 'lockstep at max, 4 robots', text
    rates = [each.rate for each in large]
    shown = ratio(rates, four)
    text = f'{median(rates):,.0f} contacts/s; {shown} of the above'
    yield 'lockstep at max, 100 robots', text
    yield '100 robots, memory', f'{max(each.megabytes for each in large):.0f} MB'
    cores = sum(live.measure(folder, load_fleet('default')).cores.values())
    yield 'default fleet in real time', f'{cores:.0%} of a core'


def start(folder: Path) -> Iterator[Measurement]:
    """Seconds from starting the nodes until the robots set off.

    Fast DDS compares every endpoint with every other as it discovers them, so in the end this
    grows with the square of the number of robots.
    """
    cases = (100, 'distributed'), (1000, 'distributed'), (1000, 'centralized')
    rounds = [
        [live.measure(folder, monotone(size), mode=MODES[mode]).start_up for size, mode in cases]
        for _ in range(ROUNDS)
    ]
    small, large, scheduled = map(list, zip(*rounds))
    yield 'start-up, 100 robots', f'{median(small):.1f} s'
    yield (
        'start-up, 1,000 robots',
        f'{median(large):.1f} s; {ratio(large, small)} times the above',
    )
    text = f'{median(scheduled):.1f} s; {ratio(scheduled, large)} times the above'
    yield 'start-up, 1,000 robots under a schedule', text


def watching(folder: Path) -> Iterator[Measurement]:
    """Lockstep with a recording and the page, with no browser on it, beside lockstep without."""
    run = partial(live.measure, folder, load_fleet('default'), speed=math.inf)
    rounds = [
        [run().rate, run(web=0, record=str(folder / f'recording {number}')).rate]
        for number in range(ROUNDS)
    ]
    bare, watched = map(list, zip(*rounds))
    text = f'{median(watched):,.0f} contacts/s; {ratio(watched, bare)} of the rate without'
    yield '--record --web at max, 4 robots', text


def onboard(folder: Path) -> Iterator[Measurement]:
    """The two processes of one robot, summed, in a rehearsal of `wall` in real time."""
    fleet = load_fleet('wall')
    cores = live.measure(folder, fleet, rehearse=True, watch=True, start=True).cores
    robot = fleet.robots[0]
    used = cores[robot.ros_name] + cores[f'fence_onboard_{robot.name}']
    yield 'one robot on board', f'{used:.0%} of a core'


def main() -> None:
    """Print a Markdown table."""
    runs = engine, creep, measures, middling, study, rules, schedules, extras, memory
    every = (
        *runs,
        growth,
        analysis,
        fences,
        batteries,
        zones,
        audits,
        dds,
        start,
        watching,
        onboard,
    )
    groups = {group.__name__: group for group in every}
    print(f'{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n')
    print('| What | Measured |\n|---|---|')
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or groups:
            for cells in groups[name](Path(folder)):
                print('|', ' | '.join(cells), '|', flush=True)


main()
