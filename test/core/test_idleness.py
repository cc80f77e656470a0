"""The meter alone, with no fleet."""

import math
import random
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest
from pytest import approx
from support.fleets import random_fleet

from fence_patrol import trace
from fence_patrol.core.idleness import IdlenessMeter, Pass, idleness


def along(*fixes, reach=0):
    return [Pass(*first, *second, reach) for first, second in pairwise(fixes)]


OVERTAKING = [
    *along((0, 0), (4, 4), (8, 0), (12, 4)),
    *along((0, 0), (1, 0), (2, 4), (6, 4), (7, 0), (12, 0)),
]


@pytest.mark.parametrize(('at', 'gap'), [(None, 6), (0, 6), (4, 6), (1, 11 / 2), (2, 4)])
def test_one_guard_overtakes_another(at, gap):
    assert idleness(4, OVERTAKING, until=12, at=at) == approx(gap, abs=1e-12)


def test_ground_that_nobody_passes_ages_from_the_start():
    assert idleness(4, [], until=9) == 9
    assert idleness(4, along((1, -1), (3, 3)), until=9, at=3.5) == 9


def longest_gap(passes, until, x):
    """At one point, in exact fractions."""
    watched = []
    for start, origin, end, target, reach in (map(Fraction, each) for each in passes):
        if origin != target:
            pace = (end - start) / (target - origin)
            first, last = sorted(start + (x + side - origin) * pace for side in (-reach, reach))
            watched += [(max(first, start), min(last, end))] * (first <= end and last >= start)
        elif abs(x - origin) <= reach:
            watched.append((start, end))
    longest = seen = 0
    for first, last in [*sorted(watched), (until, until)]:
        longest, seen = max(longest, first - seen), max(seen, last)
    return longest


def random_passes(seed):
    """Whole numbers make many ties. Guards stand, leave the fence, and come and go."""
    draw, passes = random.Random(seed), []
    number = draw.randint if seed % 2 else draw.uniform
    for _ in range(draw.randint(1, 5)):
        times = sorted({number(0, 20) for _ in range(8)})
        reach = draw.choice([0, 0.5, number(0, 2)]) if seed % 3 else 0
        legs = along(*((time, number(-1, 7)) for time in times), reach=reach)
        passes += [leg for leg in legs if draw.random() < 0.85]
    draw.shuffle(passes)
    return passes


@pytest.mark.parametrize('seed', range(60))
def test_passes_that_cross_give_the_exact_gap_at_every_point(seed):
    passes, draw = random_passes(seed), random.Random(seed)
    for x in (draw.uniform(0, 6) for _ in range(4)):
        assert idleness(6, passes, 20, x) == approx(longest_gap(passes, 20, Fraction(x)), abs=1e-9)


@pytest.mark.parametrize('seed', range(0, 60, 3))
def test_the_idleness_is_the_longest_gap_beside_any_end_or_crossing(seed):
    passes = random_passes(seed)
    lines = [
        ((end - start) / (target - origin), start, origin)
        for start, origin, end, target, _ in (map(Fraction, each) for each in passes)
        if origin != target
    ]
    places = {0, 6, *(Fraction(x) for each in passes for x in (each.origin, each.target))}
    for (a, s, x), (b, t, y) in combinations(lines, 2):
        places |= {(t - s + a * x - b * y) / (a - b)} if a != b else set()
    beside = (x + Fraction(side, 10**15) for x in places for side in (-1, 1))
    wanted = max(longest_gap(passes, 20, x) for x in beside if 0 < x < 6)
    assert idleness(6, passes, 20) == approx(wanted, abs=1e-9)


def test_passes_may_come_in_batches():
    meter, whole = IdlenessMeter(4), IdlenessMeter(4)
    later = [each._replace(start=each.start + 12, end=each.end + 12) for each in OVERTAKING]
    gaps = np.concatenate([meter.add(OVERTAKING), meter.add(later)])
    assert gaps.tolist() == whole.add(OVERTAKING + later).tolist()
    assert meter.last_patrols(np.array([0.5, 3])) == approx([20.5, 23])
    assert meter.oldest() == approx((20, 0))


def test_no_gap_is_lost_when_the_tables_fill():
    """Each sweep is shorter than the last, and so leaves a piece."""
    sweeps = [Pass(i, 0, i + 1, 100 - i / 10) for i in range(300)]
    to_and_fro = along(*((300 + i, 50 * (i % 2)) for i in range(17_001)))
    meter = IdlenessMeter(100)
    assert len(meter.add(sweeps + to_and_fro)) == 300 + 17_000
    assert len(meter.pieces()) == 301


@pytest.mark.parametrize('seed', range(6))
def test_the_monitor_finds_the_same_idleness(seed):
    fleet = random_fleet(seed, rule='retreat', bodies=seed % 2, mixed=True)
    run = trace(fleet, duration=60)
    passes = [
        Pass(start, origin, end, target, robot.body_length / 2)
        for robot in fleet.robots
        for (start, origin, velocity), (end, target, _) in pairwise(run.paths[robot.name].tolist())
        if velocity * robot.direction > 0 and start < end
    ]
    assert idleness(fleet.fence.length, passes, 60) == approx(run.summary.worst_idleness)


@pytest.mark.parametrize(
    ('passes', 'more', 'cause'),
    [
        ([Pass(2, 0, 1, 1)], {}, 'forward in time'),
        ([Pass(-1, 0, 1, 1)], {}, 'forward in time from 0'),
        ([Pass(0, math.nan, 1, 1)], {}, 'must be finite'),
        ([Pass(0, 0, 1, 1, -1)], {}, 'reach'),
        ([Pass(0, 0, 13, 1)], {}, 'until is 12, but must be a finite time from 13 on'),
        ([], {'until': math.nan}, 'until is nan'),
        ([], {'length': 0}, 'length is 0'),
        ([], {'at': 5}, 'at is 5; it must be from 0 to 4'),
    ],
)
def test_bad_input_is_named(passes, more, cause):
    with pytest.raises(ValueError, match=cause):
        idleness(**{'length': 4, 'passes': passes, 'until': 12, **more})
