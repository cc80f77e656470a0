"""The recurrence against simulation, and the three tests of stability against each other."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from support.fleets import DEFAULT, THREE, make_fleet, random_fleet

from fence_patrol import Recurrence, plan
from fence_patrol.analysis import order
from fence_patrol.analysis.trial import Trial
from fence_patrol.core import schur_cohn
from fence_patrol.studies import families


def algorithm_4_as_stated(g):
    signs = []
    while len(g) > 1:
        g = [g[0] * g[k] - g[-1] * g[-1 - k] for k in range(len(g) - 1)]
        signs.append(g[0])
    return signs[0] < 0 and all(sign > 0 for sign in signs[1:])


def test_three_robots_have_this_polynomial_and_radius():
    recurrence = Recurrence(make_fleet(THREE))
    assert recurrence.polynomial() == [Fraction(18, 65), Fraction(-11, 20), 1]
    assert recurrence.spectral_radius() == approx(0.5262348116, abs=1e-10)


@pytest.mark.parametrize('seed', range(10))
def test_simulated_meetings_obey_lemma_3_5(seed):
    fleet = random_fleet(seed, monotone=True)
    trial = Trial(fleet, 300)
    trial.run(50, stop_when_settled=False)
    a, b = Recurrence(fleet).matrices()
    last = fleet.robots[-1]
    constant = np.zeros(len(a))
    constant[-1] = fleet.fence.length * (1 / last.patrol_speed + 1 / last.walk_speed)
    meetings = [np.add(errors, plan(fleet).partition[1:-1]) for _, errors in trial.rounds()]
    assert len(meetings) > 20
    assert trial.first_catch_up is None
    for old, new in pairwise(meetings):
        assert a @ new + b @ old == approx(constant, abs=1e-10)


@pytest.mark.parametrize('seed', range(20))
def test_the_polynomial_matches_the_matrices(seed):
    recurrence = Recurrence(random_fleet(seed, mixed=seed % 2))
    step = np.linalg.solve(*recurrence.matrices())
    for z in (-1.3, 0.2, 0.9):
        value = sum(float(c) * z**k for k, c in enumerate(recurrence.polynomial()))
        assert value == approx(np.linalg.det(step - z * np.eye(len(step))))


def test_algorithm_4_the_eigenvalues_and_the_certificate_agree():
    seen = set()
    for seed in range(300):
        recurrence = Recurrence(random_fleet(seed, monotone=seed % 5 == 0, mixed=seed % 4 == 1))
        stable, certified = recurrence.spectral_radius() < 1, recurrence.has_certificate()
        assert schur_cohn.is_stable(recurrence) is stable
        assert schur_cohn.exact_test(recurrence.polynomial()) is stable
        assert algorithm_4_as_stated(recurrence.polynomial()) is stable
        seen.add((stable, certified))
    assert seen == {(True, True), (True, False), (False, False)}


def test_too_few_bits_give_no_answer_rather_than_a_wrong_one():
    answers = set()
    for seed in range(100):
        recurrence = Recurrence(random_fleet(seed, monotone=seed % 2, most=9))
        stable = recurrence.spectral_radius() < 1
        for bits in range(1, 40, 3):
            answers.add(answer := schur_cohn.bounded_test(recurrence.terms(), bits))
            assert answer in (None, stable)
    assert answers == {None, True, False}


@pytest.mark.parametrize(
    ('speeds', 'stable'),
    [
        ([(0.1, 0.22)] * 4, False),
        ([(0.1, 0.22)] * 300, False),
        ([(0.3, 0.6), (0.2, 0.3)], False),  # equal slowdowns, as typed but not as floats
        ([(1, 2), (1, 2), (1, 2 + 1e-15)], True),  # a radius that rounds to 1
        ([(1, 2), (1, 2), (1, 2 - 1e-15)], False),
    ],
)
def test_roots_on_or_by_the_circle_are_judged_exactly(speeds, stable):
    fleet = make_fleet(speeds, start=[i / len(speeds) for i in range(len(speeds))])
    assert not Recurrence(fleet).has_certificate()
    assert schur_cohn.is_stable(Recurrence(fleet)) is stable


@pytest.mark.parametrize('speeds', [THREE, DEFAULT, [(1, 2), (0.9, 2.1), (0.8, 2.2), (0.7, 2.3)]])
def test_the_measured_rate_matches_the_radius(speeds):
    trial = Trial(make_fleet(speeds), 2000)
    trial.run(400, stop_when_settled=False)
    errors = np.array([np.linalg.norm(error) for _, error in trial.rounds()])
    errors = errors[5 : np.argmax(errors < 1e-10)]
    rate = np.exp(np.polyfit(np.arange(len(errors)), np.log(errors), 1)[0])
    assert rate == approx(Recurrence(make_fleet(speeds)).spectral_radius(), rel=0.01)


@pytest.mark.parametrize(
    ('speeds', 'monotone', 'strongly'),
    [
        (THREE, True, True),
        ([(1, 1.9), (0.5, 2), (0.25, 40)], True, False),
        ([(1, 2), (0.5, 2), (0.25, 4)], False, False),
    ],
)
def test_monotone_and_strongly_monotone(speeds, monotone, strongly):
    fleet = make_fleet(speeds)
    assert (order.is_monotone(fleet), order.is_strongly_monotone(fleet)) == (monotone, strongly)


@pytest.mark.parametrize('seed', range(30))
def test_the_real_roots_of_a_strongly_monotone_fleet_lie_between_0_and_1(seed):
    fleet = families.random_fleet('constant_product', 2 + 2 * (seed % 5), seed)
    real = [root.real for root in Recurrence(fleet).eigenvalues() if not root.imag]
    assert Recurrence(fleet).has_certificate()
    assert max(real) < 1
    assert min(real) > 0 or not order.is_strongly_monotone(fleet)
