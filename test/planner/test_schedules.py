"""Plans, schedules and deliveries."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.fleets import DEFAULT, THREE, contacts_of, make_fleet, optimum, random_fleet

from fence_patrol import Disturbances, Fence, InputError, longest_fence, modes, plan, simulate
from fence_patrol.model.state import Duty, State
from fence_patrol.modes import mode_for
from fence_patrol.simulation import Simulation

MODES = ['centralized', 'delivery']


@pytest.mark.parametrize('mode', MODES)
@pytest.mark.parametrize('speeds', [THREE, [(0.1, 0.22)] * 4, [(1, 2)]])
def test_schedules_hold_the_optimum_from_the_first_period(speeds, mode):
    fleet = make_fleet(speeds, 3, body_length=0.1, turnaround=0.2)
    assert simulate(fleet, mode=mode).worst_idleness == approx(optimum(fleet), rel=1e-10)


def test_algorithm_1_starts_every_robot_at_its_right_cut():
    simulation = Simulation(make_fleet(THREE), modes.MODES['centralized'])
    simulation.run(1e-12)
    state = simulation.patrol.state()
    assert state.positions == approx([238 / 475, 391 / 475, 1])
    assert state.velocities == approx([-1, -1 / 2, -1 / 4])


def test_items_arrive_once_a_period_after_the_sum_of_the_patrols():
    transit = 238 / 475 / 1 + 153 / 475 / (1 / 2) + 84 / 475 / (1 / 4)
    summary = simulate(make_fleet(THREE), mode='delivery', duration=20)
    assert (summary.delivery_interval, summary.transit_time) == approx((357 / 475, transit))
    assert summary.delivery_jitter < 1e-12
    assert summary.deliveries == 1 + math.floor((20 - transit) / (357 / 475))
    phases = [part.phase for part in plan(make_fleet(THREE), 'delivery').robots]
    assert phases == approx([(336 + 306) % 357 / 475, 336 / 475, 0])


def test_delivery_with_a_robot_that_patrols_right_is_refused():
    fleet = make_fleet(THREE, patrol_direction=['left', 'right', 'left'])
    with pytest.raises(InputError, match='r2 patrols right'):
        simulate(fleet, mode='delivery')
    assert simulate(fleet, mode='centralized').deliveries is None


def test_the_longest_fence_is_the_inverse_of_the_optimum():
    fleet = make_fleet(DEFAULT, 10, body_length=0.2, turnaround=0.5)
    assert optimum(replace(fleet, fence=Fence(longest_fence(fleet, 7)))) == approx(7)


def test_a_robot_too_slow_to_turn_is_named_and_the_rest_cover_for_it():
    fleet = make_fleet(THREE, turnaround=[0, 50, 0])
    assert plan(fleet).unused == ('r2',)
    for mode in MODES:
        assert simulate(fleet, mode=mode).idleness == approx(optimum(fleet, without=['r2']))


@pytest.mark.parametrize('tick', [0, 1e-9])
@pytest.mark.parametrize('mode', MODES)
@pytest.mark.parametrize('seed', range(20))
def test_no_schedule_exceeds_a_speed_or_lets_robots_cross(seed, mode, tick):
    fleet = random_fleet(seed, bodies=seed % 2, mixed=mode == 'centralized')
    count = len(fleet.robots)
    state = State(seed % 3, fleet.starts(), [0] * count, (Duty.WORKING,) * count)
    schedules = mode_for(fleet, mode).schedules(fleet, state, tick)
    end = min(schedule.times[-1] for schedule in schedules.values())
    knots = sorted({t for schedule in schedules.values() for t in schedule.times if t <= end})
    edges = [np.zeros(len(knots))]
    for index, robot in enumerate(fleet.robots):
        schedule = schedules[index]
        times = np.round(schedule.times, 9) if tick else schedule.times
        assert schedule.positions[0] == robot.start
        for speed in np.diff(schedule.positions) / np.diff(times):
            patrols = (speed > 0) == (robot.patrol_direction == 'right')
            assert abs(speed) <= (robot.patrol_speed if patrols else robot.walk_speed) * (1 + 1e-9)
        path = np.interp(knots, schedule.times, schedule.positions)
        edges += [path - robot.body_length / 2, path + robot.body_length / 2]
    assert np.diff([*edges, np.full(len(knots), fleet.fence.length)], axis=0).min() > -1e-8


@pytest.mark.parametrize('mode', MODES)
@pytest.mark.parametrize('seed', range(10))
def test_robots_reach_their_places_and_touch_only_at_cuts(seed, mode):
    fleet = random_fleet(seed, bodies=seed % 2, mixed=mode == 'centralized')
    cuts = np.array(plan(fleet, mode).partition)
    for contact in contacts_of(fleet, mode=mode, duration=30 * optimum(fleet)):
        assert np.abs(cuts - contact.position).min() < 1e-9
    assert simulate(fleet, mode=mode, duration=30 * optimum(fleet)).ratio == approx(1)


@pytest.mark.parametrize('mode', MODES)
def test_a_plan_leaves_room_for_speed_noise(mode):
    fleet = replace(make_fleet(THREE), disturbances=Disturbances(speed_noise=0.2))
    assert simulate(fleet, mode=mode).ratio == approx(1 / 0.8)
