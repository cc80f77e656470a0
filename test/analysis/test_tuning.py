"""A tuned fleet settles, within its budget."""

import json
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, PILE_UP, THREE, make_fleet, optimum, random_fleet
from support.marks import slow

from fence_patrol import FencePatrolError, Recurrence, load_fleet, save_fleet, simulate, tune
from fence_patrol.cli.main import main


def check(fleet, tuning, budget):
    old = {robot.name: robot for robot in fleet.robots}
    for robot in tuning.fleet.robots:
        was = old.pop(robot.name)
        assert robot.patrol_speed <= was.patrol_speed
        assert robot.walk_speed <= was.walk_speed
        speeds = {'patrol_speed': was.patrol_speed, 'walk_speed': was.walk_speed}
        assert replace(robot, start=was.start, **speeds) == was
    assert not old
    assert (tuning.fleet.fence, tuning.fleet.rule) == (fleet.fence, fleet.rule)
    assert optimum(tuning.fleet) / optimum(fleet) - 1 == approx(tuning.cost, abs=1e-12)
    assert tuning.cost <= budget
    assert simulate(tuning.fleet, duration=1500 * optimum(fleet)).ratio == approx(1, abs=1e-4)


@pytest.mark.parametrize('grid', [None, 0.01])
@pytest.mark.parametrize(('size', 'radius'), [(4, 0.955), slow(8, 0.98)])
def test_identical_robots_are_slowed_until_they_settle(size, radius, grid):
    fleet = make_fleet([(0.1, 0.22)] * size, size, body_length=0.2, external=True)
    tuning = tune(fleet, 0.05, grid)
    check(fleet, tuning, 0.05)
    assert Recurrence(tuning.fleet).spectral_radius() <= radius
    if grid:
        speeds = [speed for robot in tuning.fleet.robots for speed in robot.speeds]
        assert speeds == [round(speed, 2) for speed in speeds]


def test_robots_that_patrol_right_are_tuned_too():
    fleet = make_fleet([(0.1, 0.22)] * 3, 3, patrol_direction='right')
    check(fleet, tune(fleet), 0.05)


def test_a_good_fleet_is_left_alone():
    assert tune(make_fleet(DEFAULT)).fleet == make_fleet(DEFAULT)


def test_a_better_order_comes_first_and_costs_nothing():
    fleet = make_fleet(THREE[::-1], start=[0.2, 0.5, 0.8])
    tuning = tune(fleet)
    assert (tuning.fleet.names, tuning.fleet.starts()) == (['r3', 'r2', 'r1'], [0.2, 0.5, 0.8])
    check(fleet, tuning, 1e-12)


@pytest.mark.parametrize('fleet', [make_fleet(PILE_UP), *map(random_fleet, range(6))])
def test_fleets_that_jam_or_wander_are_mended(fleet):
    check(fleet, tune(fleet, 0.3), 0.3)


def test_a_budget_that_is_too_small_is_an_error_with_advice():
    with pytest.raises(FencePatrolError, match='larger budget'):
        tune(make_fleet([(0.1, 0.22)] * 4), 0)


@pytest.mark.parametrize(
    ('fleet', 'why'),
    [
        (make_fleet(DEFAULT, 10), None),
        (make_fleet(DEFAULT, 10, 'creep'), None),
        (make_fleet(DEFAULT, 10, 'talk'), 'the rule talk'),
        (make_fleet(DEFAULT, 10, turnaround=6), 'mid-turn'),
    ],
)
def test_placed_robots_start_settled_or_the_miss_is_stated(fleet, why, tmp_path, capsys):
    save_fleet(fleet, path := tmp_path / 'f.yaml')
    assert main(['tune', str(path), '--place', '-o', str(path), '--json']) == 0
    out, messages = capsys.readouterr()
    result, placed = json.loads(out), load_fleet(path)
    ratio = simulate(placed, duration=3 * optimum(placed)).worst_idleness / optimum(placed)
    assert (
        result['starts_settled'] == (ratio == approx(1)) == (result['missed'] is None) == (not why)
    )
    if why:
        assert why in result['missed'] and f'warning: {result["missed"]}' in messages
        assert f'{ratio:.3f} times the optimum' in messages
