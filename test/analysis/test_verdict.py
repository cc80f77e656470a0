"""A verdict says what it rests on."""

from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, PILE_UP, THREE, contacts_of, make_fleet

from fence_patrol import analyze, load_fleet, plan
from fence_patrol.views.text.advice import analysis_text

WALKING_START = make_fleet(
    THREE[:2], start=[0, 1], start_state='walking', patrol_direction=['left', 'right']
)


@pytest.mark.parametrize(
    ('fleet', 'stable', 'verdict', 'evidence'),
    [
        (load_fleet('default'), True, 'converges', 'proof'),
        (load_fleet('algorithm2'), True, 'converges', 'proof'),
        (make_fleet([(1, 2)]), True, 'converges', 'proof'),
        (load_fleet('identical'), False, 'does_not_converge', 'proof'),
        (load_fleet('figure2'), False, 'does_not_converge', 'simulation'),
        (WALKING_START, False, 'jams', 'simulation'),
        (replace(WALKING_START, rule='retreat'), False, 'does_not_converge', 'simulation'),
        (make_fleet(PILE_UP), True, 'jams', 'simulation'),
        (make_fleet(DEFAULT, 10, turnaround=0.2), True, 'converges', 'simulation'),
    ],
)
def test_verdicts(fleet, stable, verdict, evidence):
    analysis = analyze(fleet)
    assert (analysis.stable, analysis.verdict, analysis.evidence) == (stable, verdict, evidence)
    assert '\nAdvice: ' in analysis_text(fleet, analysis)


def test_algorithm_2_contracts_by_the_papers_factor_and_its_walking_start_by_the_inverse():
    factor = (1 / 2 + 1 / 3) / (1 + 2)
    assert analyze(load_fleet('algorithm2')).spectral_radius == approx(factor)
    assert analyze(WALKING_START).spectral_radius == approx(1 / factor)


def test_identical_robots_started_in_step_hold_the_optimum_without_a_proof():
    fleet = make_fleet([(1, 2)] * 2, start=[0, 3 / 4], start_state=['walking', 'patrolling'])
    analysis = analyze(fleet)
    assert (analysis.stable, analysis.verdict) == (False, 'converges')
    assert 'any disturbance' in analysis_text(fleet, analysis)


def test_the_first_catch_up_and_the_jam_are_named():
    fleet = make_fleet([(0.5, 2), (0.8, 1.5)], start=[0.5, 0.6])
    analysis = analyze(fleet)
    assert analysis.regular is False
    assert (analysis.first_catch_up.time, analysis.jam.time) == approx((1 / 3, 1 / 3))
    assert 'first r1 and r2, at 0.333333 s' in analysis_text(fleet, analysis)


@pytest.mark.parametrize('within', [0.1, 1e-3, 1e-7])
def test_the_predicted_settling_time_is_when_the_meetings_come_that_near(within):
    fleet = load_fleet('default')
    cuts, analysis = dict(zip(fleet.names, plan(fleet).partition[1:])), analyze(fleet, within)
    meetings = [c for c in contacts_of(fleet, duration=600) if c.left != 'end']
    last_miss = max(c.time for c in meetings if abs(c.position - cuts[c.left]) > within)
    assert last_miss < analysis.seconds < last_miss + 3 * analysis.optimal_idleness


def test_a_large_fleet_is_certified_without_a_radius():
    analysis = analyze(make_fleet([(1 - i / 4000, 2 + i / 1000) for i in range(2000)]))
    assert (analysis.stable_by, analysis.verdict) == ('certificate', 'converges')
    assert analysis.spectral_radius is None
