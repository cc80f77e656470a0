"""Right answers at the edges of what is accepted."""

import math
import random
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, contacts_of, make_fleet, optimum, random_fleet
from support.marks import seeds, slow, thorough

from fence_patrol import FencePatrolError, analyze, plan, simulate, tune
from fence_patrol.analysis.warning import warnings_for
from fence_patrol.modes import MODES
from fence_patrol.monitor.traces.history import History
from fence_patrol.planner.orbit import placed
from fence_patrol.simulation import Simulation
from fence_patrol.views.text.advice import analysis_text
from fence_patrol.views.text.plans import plan_text

SCHEDULES = ['centralized', 'delivery']


@pytest.mark.parametrize('mode', SCHEDULES)
@pytest.mark.parametrize(
    ('speeds', 'duration', 'wanted'),
    [
        thorough([(1, 1000), (0.5, 2000)], 400_000, 6.67167),
        ([(1, 500_000), (0.5, 1e6)], 1500, 6.66668),
        ([(1, 2), (1e-6, 1e6)], 3000, 15),
    ],
    ids=['long', 'fast walk', 'short leg'],
)
def test_a_schedule_does_not_decay(speeds, duration, wanted, mode):
    summary = simulate(make_fleet(speeds, 10), mode=mode, duration=duration)
    assert (summary.idleness, summary.worst_idleness) == approx((wanted, wanted), rel=2e-6)
    assert summary.deliveries > 0.9 * duration / wanted


def extreme_fleet(seed):
    draw = random.Random(seed)
    pairs = [sorted(10 ** draw.uniform(-6, 6) for _ in 'pw') for _ in range(draw.randint(1, 5))]
    return make_fleet(pairs, 10 ** draw.uniform(-6, 9))


@pytest.mark.parametrize('mode', SCHEDULES)
@pytest.mark.parametrize('seed', seeds(60))
def test_a_schedule_measures_its_own_period(seed, mode):
    fleet = extreme_fleet(seed)
    duration = min(max(optimum(fleet) * 10 ** random.Random(seed).uniform(1.5, 2.7), 1e-6), 1e9)
    summary = simulate(fleet, mode=mode, duration=duration, contacts=3000)
    assert summary.worst_idleness == approx(min(optimum(fleet), summary.duration), rel=1e-6)


@pytest.mark.parametrize('seed', range(20))
def test_a_schedule_that_is_made_late_in_a_run_is_as_exact(seed):
    draw = random.Random(seed)
    speeds = [(draw.uniform(0.3, 1), 10 ** draw.uniform(0.1, 5)) for _ in range(3)]
    late, names = 10 ** draw.uniform(4, 8.9), ['r1', 'r2', 'r3']
    away = [(at, does, name) for at, does in ((0, 'stall'), (late, 'restore')) for name in names]
    fleet = make_fleet(speeds, 10, incidents=away)
    summary = simulate(fleet, mode='delivery', duration=late + 60 * optimum(fleet))
    assert summary.idleness == approx(optimum(fleet), rel=1e-6)


def scaled(fleet, seed):
    """The same run at any size and pace."""
    draw = random.Random(seed)
    size, pace = 10 ** draw.uniform(-3, 4), 10 ** draw.uniform(-2, 5)
    robots = [
        replace(
            robot,
            patrol_speed=robot.patrol_speed * pace,
            walk_speed=robot.walk_speed * pace,
            start=robot.start * size,
        )
        for robot in fleet.robots
    ]
    return replace(
        fleet, fence=replace(fleet.fence, length=size * fleet.fence.length), robots=robots
    )


@pytest.mark.parametrize('seed', range(12))
def test_mirroring_a_fleet_mirrors_every_answer(seed):
    fleet = scaled(random_fleet(seed, monotone=True, most=4), seed)
    mirror, length = fleet.mirrored(), fleet.fence.length
    assert [length - cut for cut in plan(mirror).partition[::-1]] == approx(
        plan(fleet).partition, abs=1e-9 * length
    )
    ours, theirs = ({**analyze(each).to_dict(), 'in_the_way': 0} for each in (fleet, mirror))
    assert ours == approx(theirs)
    ours, theirs = (contacts_of(each, contacts=30) for each in (fleet, mirror))
    assert [(c.time, c.left, c.position) for c in ours] == [
        (approx(c.time), c.right, approx(length - c.position, abs=1e-9 * length)) for c in theirs
    ]
    for mode in ('distributed', 'centralized'):
        how = {'mode': mode, 'duration': 30.3 * optimum(fleet)}
        ours, theirs = (simulate(each, **how) for each in (fleet, mirror))
        assert (ours.idleness, ours.worst_idleness) == approx(
            (theirs.idleness, theirs.worst_idleness)
        )


def test_mirrored_fleets_cost_the_same_to_tune():
    fleet = make_fleet([(0.1, 0.22)] * 3, 3, start=[0.4, 1.1, 2.9])
    ours, theirs = tune(fleet), tune(fleet.mirrored())
    assert theirs.cost == approx(ours.cost, abs=1e-6)
    assert theirs.analysis.spectral_radius == approx(ours.analysis.spectral_radius, abs=1e-6)


def test_robots_that_patrol_right_are_monotone_in_the_mirrored_order():
    speeds = [(1, 1.5), (0.6, 2)]
    wrong = analyze(make_fleet(speeds, 20, patrol_direction='right'))
    assert (wrong.monotone, wrong.strongly_monotone, wrong.verdict) == (False, False, 'jams')
    right = analyze(make_fleet(speeds[::-1], 20, patrol_direction='right', start=[5, 15]))
    assert (right.monotone, right.verdict, right.evidence) == (True, 'converges', 'proof')


def test_settling_ends_with_the_last_meeting_that_is_off():
    fleet = make_fleet(
        [(0.94, 1.13), (0.92, 2.18), (0.71, 2.34)],
        start_state=['walking', 'patrolling', 'walking'],
        turnaround=[0.036, 0.224, 0.003],
    )
    assert analyze(fleet).rounds == approx(20.1 / optimum(fleet), abs=1.5)


def test_a_fleet_that_is_locked_in_a_cycle_does_not_settle():
    found = analyze(make_fleet([(0.92, 2.07), (0.86, 2.62)], 10, turnaround=[3.314, 0.478]))
    assert (found.verdict, found.cycle) == ('does_not_converge', approx(19.8, abs=0.05))
    assert found.simulated_idleness / found.optimal_idleness == approx(1.706, abs=1e-3)


@pytest.mark.slow
def test_an_unused_body_leaves_a_schedule_no_idleness():
    speeds = [(1, 2), (0.8, 2), (0.5, 3)]
    fleet = make_fleet(speeds, 10, turnaround=[0, 30, 0], body_length=[0, 1, 0])
    for result, text in ((plan(fleet), plan_text), (analyze(fleet), analysis_text)):
        assert (result.optimal_idleness, result.in_the_way) == (None, ('r2',))
        assert result.idleness_without == approx(9.130, abs=1e-3)
        assert 'without limit' in text(fleet, result)
        assert 'centralized' not in text(fleet, result)
    assert 'without limit' in warnings_for(fleet, MODES['centralized'])[0]
    assert simulate(fleet, mode='centralized', duration=500).idleness == 500
    with pytest.raises(FencePatrolError, match='Without r2'):
        tune(fleet)


def test_a_thinned_curve_keeps_its_peak():
    pause = [(20_000, 'stall', 'r1'), (20_100, 'restore', 'r1')]
    fleet = make_fleet([(1, 1.5), (0.6, 2), (0.4, 3)], 20, incidents=pause)
    simulation = Simulation(fleet, history=(history := History()))
    simulation.run(40_000)
    worst = simulation.summary().worst_idleness
    for periods in (2, 10):
        times, ages = history.idleness(periods)
        assert (ages.max(), ages[-1]) == approx((worst, optimum(fleet)), rel=1e-6)
        assert (worst > 100, times[ages.argmax()]) == (True, approx(20_100, abs=100))


@pytest.mark.parametrize('size', [5, slow(1250)])
def test_identical_robots_on_the_orbit_run_at_the_optimum(size):
    found = analyze(placed(make_fleet([(1, 2)] * size, size)))
    assert (found.verdict, found.stable, found.starts_settled) == ('converges', False, True)


def test_the_recent_idleness_shows_that_a_fleet_has_settled_before_the_idleness_does():
    fleet = make_fleet(DEFAULT, 10)
    summary = simulate(fleet, duration=65)
    assert summary.ratio > 2 > 1.2 > summary.recent_idleness / optimum(fleet) >= 1


@pytest.mark.parametrize('seed', range(10))
def test_any_monotone_fleet_that_is_placed_is_optimal_from_the_first_period(seed):
    fleet = placed(random_fleet(seed, monotone=True, bodies=seed % 2))
    assert simulate(fleet).worst_idleness == approx(optimum(fleet), rel=1e-6)


def test_seven_identical_robots_tuned_and_placed():
    tuned = tune(make_fleet([(0.1, 0.22)] * 7, 7), '5%', place=True).fleet
    assert simulate(tuned).worst_idleness == approx(optimum(tuned), rel=1e-3)


@pytest.mark.parametrize('budget', [5, -0.1, math.nan, '5', True])
def test_a_budget_is_checked_in_python_as_on_the_command_line(budget):
    with pytest.raises(ValueError, match='budget is'):
        tune(make_fleet(DEFAULT), budget)
