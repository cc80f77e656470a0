"""Every figure of a summary, against the oracle and in cases that are known."""

import json
import math
import random
import statistics
from bisect import bisect
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from support import oracle
from support.fleets import closed, make_fleet, random_fleet
from support.marks import seeds
from support.rig import Rig
from support.tracks import Tracks

from fence_patrol import Incident, save_fleet, simulate
from fence_patrol.cli.main import main
from fence_patrol.model.state import Duty
from fence_patrol.modes import MODES
from fence_patrol.monitor.report import make_report
from fence_patrol.monitor.traces.history import History
from fence_patrol.simulation import Simulation
from fence_patrol.views.text.results import headline, summary_text

PERIOD_JUMP = make_fleet(
    [(2, 4), (1, 2)],
    2,
    turnaround=[5, 0],
    incidents=[(3, 'stall', 'r2'), (33, 'restore', 'r2'), (100, 'remove', 'r2')],
)
TRANSIT = make_fleet(
    [(1, 2), (0.5, 3)],
    6,
    body_length=[0.5, 0],
    incidents=[(10, 'remove', 'r2'), (20, 'restore', 'r2')],
)
OBSTRUCTED = make_fleet([(1, 2), (0.5, 3)], 2, body_length=0.2, turnaround=[0, 5])


def troubled(seed, mode):
    """A fleet with incidents, and a time soon after the last. Some robots turn very slowly."""
    draw = random.Random(f'{seed} {mode}')
    fleet = random_fleet(seed, bodies=seed % 4, rule='retreat', most=4)
    robots = [replace(r, turnaround=r.turnaround * draw.choice([1, 1, 60])) for r in fleet.robots]
    time, away, incidents = 0.0, set(), []
    for _ in range(draw.randint(1, 5)):
        time += draw.uniform(0.1, draw.choice([3, 25]))
        name = draw.choice(fleet.names)
        action = 'restore' if name in away else draw.choice(['remove', 'remove', 'stall'])
        away ^= {name}
        incidents.append(Incident(time, action, name))
    fleet = replace(fleet, robots=robots, incidents=incidents)
    return closed(fleet) if mode.ring else fleet, time + draw.uniform(0.01, draw.choice([1, 40]))


def legs_of(moves):
    """The paths that the world drove, with no leg that takes no time."""
    legs = []
    for robot in np.unique(moves[:, 1]).tolist():
        rows = moves[moves[:, 1] == robot].tolist()
        for (t0, _, x, v), (t1, *_) in pairwise(rows):
            if t1 > t0 and math.isfinite(x):
                t0, x, v, t1 = map(Fraction, (t0, x, v, t1))
                legs.append((int(robot), t0, x, t1, x + v * (t1 - t0)))
    return legs


def passes_of(fleet, legs, ring):
    length = Fraction(fleet.fence.length)
    return [
        (t0, a + lap * length, t1, b + lap * length, fleet.robots[i].body_length / 2)
        for i, t0, a, t1, b in (leg for leg in legs if oracle.is_patrol(fleet, leg))
        for lap in (range(-2, 3) if ring else [0])
    ]


def best_of(fleet, state, ring):
    """The optimum for the working robots, and what they can reach between the stalled ones."""
    length, stalled = fleet.fence.length, [i for i, d in enumerate(state.duties) if not d]
    working = {i: r for i, r in enumerate(fleet.robots) if state.duties[i] == Duty.WORKING}
    if ring and not stalled:
        return (oracle.best_circling(list(working.values()), length),) * 2
    ends = [(i, state.positions[i]) for i in stalled]
    count, periods = len(fleet.robots), []
    ends = [*ends, (ends[0][0] + count, ends[0][1])] if ring else [(-1, 0), *ends, (count, length)]
    for (a, low), (b, high) in pairwise(ends):
        robots = [working[i % count] for i in range(a + 1, b) if i % count in working]
        metres = (high - low) % length or length if ring else high - low
        period = oracle.best_period(robots, metres) if metres > 1e-9 else 0
        stuck = any(r.body_length and 2 * r.turnaround >= period for r in robots)
        periods.append(math.inf if stuck else period)
    blocked = any(fleet.robots[i].body_length for i in stalled)
    return oracle.best_period(list(working.values()), length), math.inf if blocked else max(
        periods
    )


@pytest.mark.parametrize('name', MODES)
@pytest.mark.parametrize('seed', [*seeds(12), 20, 82, 88, 132])
def test_every_figure_is_the_oracles(seed, name):
    mode, history = MODES[name], History()
    fleet, end = troubled(seed, mode)
    dwell = mode.period(fleet) * random.Random(seed).choice([0.1, 0.6, 1, 1.4, 5])
    simulation = Simulation(fleet, mode, history, dwell=dwell)
    simulation.call_for_each_contact((contacts := []).append)
    simulation.run(end)
    summary, legs = simulation.summary(), legs_of(history.moves()[0])
    if not mode.scheduled:  # The oracle moves these robots by itself.
        exact = oracle.ExactRun(fleet).run(until=end)
        contacts, legs = exact.contacts, exact.legs
    assert (summary.duration, summary.contacts, summary.jam) == (end, len(contacts), None)

    def largest(first, last=end):
        return oracle.idleness(passes, fleet.fence.length, first, last)

    passes = passes_of(fleet, legs, mode.ring)
    optima, limits = zip(*(best_of(fleet, roster, mode.ring) for roster in history.rosters))
    period = next(each for each in optima[::-1] if each < math.inf)
    assert (summary.optimal_idleness or math.inf) == approx(optima[-1])
    assert (summary.idleness, summary.recent_idleness, summary.worst_idleness) == approx(
        (largest(end - 10 * period), largest(end - 2 * period), largest(0))
    )
    assert (summary.mean_age, summary.detection) == approx(
        oracle.averages(passes, fleet.fence.length, end - 10 * period, end, dwell), abs=1e-7
    )
    unreachable = any('cannot be reached' in note for note in summary.notes)
    assert unreachable == (limits[-1] > optima[-1] * (1 + 1e-9))

    arrivals = [] if mode.ring else oracle.deliveries(fleet, legs)
    assert summary.deliveries == (None if mode.ring else len(arrivals))
    arrivals = [each for each in arrivals if each[0] >= end - 10 * period]
    intervals = [b[0] - a[0] for a, b in pairwise(arrivals)]
    assert [summary.transit_time, summary.delivery_interval, summary.delivery_jitter] == approx(
        [
            statistics.mean(each[1] for each in arrivals) if arrivals else None,
            statistics.mean(intervals) if intervals else None,
            statistics.pstdev(intervals) if len(intervals) > 1 else None,
        ],
        abs=1e-6,
    )

    times = [roster.time for roster in history.rosters]
    assert [each.time for each in summary.incidents] == times[1:]
    for incident in summary.incidents:
        after = bisect(times, incident.time)
        until, best = [*times, end][after], limits[after - 1]
        assert incident.peak_idleness == approx(largest(incident.time, until))
        limit, recovery = 1.05 * best, incident.recovery_time
        calm = until - 2 * limit >= incident.time and largest(until - 2 * limit, until) <= limit
        assert (recovery is not None) == calm
        if calm:
            assert largest(incident.time + recovery + 1e-5, until) <= limit
            assert not recovery or largest(incident.time + recovery - 1e-5, until) > limit


def test_a_window_that_grows_still_has_the_old_ages():
    run = Tracks(PERIOD_JUMP, 'centralized', 101)
    assert run.summary.optimal_idleness == approx(11.5)
    assert run.summary.idleness == approx(run.idleness(0, 101))
    assert run.idleness(0, 101) > run.idleness(50, 101)


def test_the_recent_window_too():
    incidents = [(3, 'stall', 'r2'), (33, 'restore', 'r2'), (100, 'remove', 'r2')]
    fleet = make_fleet([(2, 4), (1, 2)], 2, turnaround=[20, 0], incidents=incidents)
    summary = simulate(fleet, mode='centralized', duration=101)
    assert summary.recent_idleness == summary.worst_idleness > 30


def test_a_stop_of_no_duration_swaps_no_item():
    rig = Rig.started(TRANSIT, mode='delivery', speed=20, duration=50.1)
    run = Tracks(TRANSIT, 'delivery', 50.1)
    since = 50.1 - 10 * run.summary.optimal_idleness
    transits = [time for at, time in oracle.deliveries(TRANSIT, run.legs) if at >= since]
    for summary in (run.summary, rig.finish()):
        assert summary.transit_time == approx(statistics.mean(transits))


@pytest.mark.parametrize('mode', ['distributed', 'centralized'])
def test_an_optimum_that_cannot_be_reached_is_called_so_everywhere(mode, tmp_path):
    rig = Rig.started(OBSTRUCTED, mode=mode, speed=20, duration=30)
    rig.finish()
    report = make_report(rig.observer, rig.session.status(), rig.options)
    assert 'r2 cannot turn twice' in report.message
    for summary in (simulate(OBSTRUCTED, mode=mode, duration=30), report.summary):
        assert (summary.reference, summary.in_the_way) == ('unreachable optimum', ('r2',))
        assert 'x unreachable optimum' in headline(summary)
        assert 'Unreachable optimum  2.4 s' in summary_text(summary)
        assert 'r2 cannot turn twice' in summary.notes[0]
    save_fleet(OBSTRUCTED, tmp_path / 'f.yaml')
    for picture in (tmp_path / 'run.svg', tmp_path / 'run.html'):
        main(['simulate', str(tmp_path / 'f.yaml'), f'--mode={mode}', f'--plot={picture}'])
        assert 'unreachable optimum' in picture.read_text()
    lifted = replace(OBSTRUCTED, incidents=[Incident(5, 'remove', 'r2')])
    assert simulate(lifted, mode=mode, duration=30).reference == 'optimum'


@pytest.mark.parametrize('command', ['simulate', 'analyze'])
def test_a_simulation_says_that_it_does_not_run_an_external_node(command, tmp_path, capsys):
    save_fleet(
        fleet := make_fleet([(1, 2), (0.5, 3)], external=[False, True]), tmp_path / 'f.yaml'
    )
    assert main([command, str(tmp_path / 'f.yaml'), '--json']) == 0
    printed = capsys.readouterr()
    assert 'warning: external is set for r2' in printed.err and json.loads(printed.out)
    with pytest.warns(UserWarning, match='external is set for r2'):
        simulate(fleet, duration=1)
