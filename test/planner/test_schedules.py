"""Plans, schedules and deliveries."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from support.fleets import DEFAULT, THREE, contacts_of, make_fleet, optimum, random_fleet

from fence_patrol import Disturbances, Fence, Incident, InputError, longest_fence, plan, simulate
from fence_patrol.model.state import Duty, State
from fence_patrol.planner.scheduling import make_schedules
from fence_patrol.simulation import Simulation

MODES = ['centralized', 'delivery']


@pytest.mark.parametrize('mode', MODES)
@pytest.mark.parametrize('speeds', [THREE, [(0.1, 0.22)] * 4, [(1, 2)]])
def test_schedules_hold_the_optimum_from_the_first_period(speeds, mode):
    fleet = make_fleet(speeds, 3, body_length=0.1, turnaround=0.2)
    assert simulate(fleet, mode=mode).worst_idleness == approx(optimum(fleet), rel=1e-10)


def test_algorithm_1_starts_every_robot_at_its_right_cut():
    state = Simulation(make_fleet(THREE), 'centralized').patrol.state()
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
    schedules = make_schedules(fleet, mode, state, tick)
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


@pytest.mark.parametrize('mode', ['distributed', *MODES])
@pytest.mark.parametrize('seed', range(10))
def test_no_item_is_lost_or_doubled(seed, mode):
    actions = [
        (7, 'remove', 'r1'),
        (15, 'restore', 'r1'),
        (22, 'stall', 'r2'),
        (30, 'restore', 'r2'),
    ]
    fleet = random_fleet(seed, bodies=seed % 2, rule='retreat')
    simulation = Simulation(replace(fleet, incidents=[Incident(*a) for a in actions]), mode)
    coverage, delivered = simulation.meter.coverage, []
    for before, time in pairwise(np.arange(0, 60, 0.37)):
        simulation.run(time)
        simulation.summary()
        delivered += coverage.deliveries[coverage.deliveries[:, 0] > before, 2].tolist()
        carried, velocities = coverage.carried_items(), simulation.patrol.state().velocities
        lying = [number for number, _ in coverage.lying_items()]
        assert sorted([*delivered, *carried.values(), *lying]) == list(range(coverage.taken))
        for robot in carried:
            assert -fleet.robots[robot].patrol_speed * (1 + 1e-9) <= velocities[robot] < 0
    assert len(delivered) == coverage.delivered > 5


def test_a_robot_cannot_take_an_item_that_arrives_after_it_has_left():
    speeds = [(1, 1.5), (1, 2), (1, 3), (1, 1.5), (0.5, 2)]
    fleet = make_fleet(speeds, 10, incidents=[(25, 'remove', 'r5'), (30, 'restore', 'r5')])
    # All set off together, so an item waits at each of the four cuts for the next period.
    transit = 4 * optimum(fleet) + plan(fleet).robots[0].stroke / 1
    assert simulate(fleet, mode='centralized', duration=200).transit_time == approx(transit)


def test_an_item_left_behind_does_not_hold_up_those_that_pass_over_it():
    incidents = [(10, 'remove', 'r4'), (15, 'restore', 'r4')]
    fleet = make_fleet(DEFAULT, 10, incidents=incidents, turnaround=8)
    transit = sum(part.stroke / p for part, (p, _) in zip(plan(fleet).robots, DEFAULT))
    assert simulate(fleet, mode='delivery', duration=400).transit_time == approx(transit)


@pytest.mark.parametrize('mode', ['distributed', *MODES])
@pytest.mark.parametrize('action', ['remove', 'stall'])
@pytest.mark.parametrize('speeds', [[(0.5, 2)] * 2, [(0.25, 2), (0.25, 1.5)], DEFAULT])
def test_deliveries_do_not_depend_on_how_often_anyone_looks(speeds, action, mode):
    fleet = make_fleet(speeds, 10, incidents=[(11, action, 'r1'), (55, 'restore', 'r1')])
    watched = Simulation(fleet, mode)
    for time in np.linspace(0, 199, 540)[1:]:
        watched.run(time)
        often = watched.summary()
    once = simulate(fleet, mode=mode, duration=199)
    assert (often.deliveries, often.transit_time) == (once.deliveries, approx(once.transit_time))
