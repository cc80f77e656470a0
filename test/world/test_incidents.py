"""Robots that leave, stall and return, and seeded disturbances."""

from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, THREE, contacts_of, make_fleet, optimum

from fence_patrol import Disturbances, simulate

MODES = ['distributed', 'centralized', 'delivery']


@pytest.mark.parametrize('mode', MODES)
@pytest.mark.parametrize('name', ['r1', 'r2', 'r4'])
@pytest.mark.parametrize('body', [0, 0.4])
def test_the_rest_reach_their_own_optimum_and_then_the_old_one(body, name, mode):
    incidents = [(100, 'remove', name), (900, 'restore', name)]
    fleet = make_fleet(DEFAULT, 10, incidents=incidents, body_length=body)
    without = simulate(fleet, mode=mode, duration=899)
    assert without.idleness == approx(optimum(fleet, [name]), abs=1e-6)
    assert without.optimal_idleness == approx(optimum(fleet, [name]))
    back = simulate(fleet, mode=mode, duration=1800)
    assert back.idleness == approx(optimum(fleet), abs=1e-6)
    assert [(i.action, i.robot) for i in back.incidents] == [('remove', name), ('restore', name)]


def test_peak_and_recovery_agree_with_the_idleness_seen_at_those_times():
    fleet = make_fleet(DEFAULT, 10, incidents=[(400, 'remove', 'r2')])
    (incident,) = simulate(fleet).incidents
    period = optimum(fleet, ['r2'])
    assert incident.peak_idleness == approx(simulate(fleet, duration=400 + 10 * period).idleness)
    window_clears = 400 + incident.recovery_time + 10 * period
    assert simulate(fleet, duration=window_clears - 0.01).ratio > 1.05
    assert simulate(fleet, duration=window_clears + 0.01).ratio <= 1.05


def test_a_stalled_robot_acts_as_an_end():
    fleet = make_fleet(THREE, incidents=[(0, 'stall', 'r2')], start=[0.1, 0.6, 0.9])
    assert simulate(fleet).idleness == approx(max(0.6 * (1 + 1 / 2), 0.4 * (4 + 1 / 4)))


@pytest.mark.parametrize('mode', MODES)
def test_a_stretch_that_nobody_patrols_keeps_ageing(mode):
    fleet = make_fleet(THREE, incidents=[(0, 'stall', 'r1')], start=[0.3, 0.6, 0.9])
    summary = simulate(fleet, mode=mode, duration=77)
    assert summary.idleness == approx(77)
    assert summary.incidents[0].recovery_time is None


def test_a_returning_robot_waits_for_room():
    incidents = [(0, 'remove', 'r2'), (0, 'restore', 'r2')]
    fleet = make_fleet([(1, 2), (0.75, 3), (0.5, 4)], 10, incidents=incidents)
    assert 'r2 is still waiting' in simulate(fleet, duration=0.05).notes[0]
    # Its neighbours part at 0.5 m/s, and it needs a hundredth of a third of the fence.
    assert simulate(fleet, duration=5).incidents[1].time == approx(0.1 / 3 / 0.5)


def test_an_empty_fence_ends_a_run_that_counts_contacts():
    summary = simulate(make_fleet([(1, 2)], incidents=[(3, 'remove', 'r1')]), contacts=100)
    assert (summary.duration, summary.optimal_idleness) == (3, None)


@pytest.mark.parametrize('setting', [{'speed_noise': 0.1}, {'reaction_delay': 0.2}])
def test_the_same_seed_gives_the_same_disturbed_run(setting):
    calm = make_fleet(DEFAULT, 10)
    one, two = (replace(calm, disturbances=Disturbances(seed, **setting)) for seed in (1, 2))
    assert contacts_of(one, contacts=200) == contacts_of(one, contacts=200)
    assert contacts_of(one, contacts=200) != contacts_of(two, contacts=200)
    assert 1.001 < simulate(one).ratio < 1.4
