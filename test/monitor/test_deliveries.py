"""Items on their way along the fence."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from support.fleets import DEFAULT, make_fleet, optimum, random_fleet
from support.marks import seeds, slow

from fence_patrol import Incident, plan, simulate
from fence_patrol.modes import mode_for
from fence_patrol.simulation import Simulation

MODES = ['centralized', 'delivery']


@pytest.mark.parametrize('mode', ['distributed', *MODES])
@pytest.mark.parametrize('seed', seeds(10))
def test_no_item_is_lost_or_doubled(seed, mode):
    actions = [
        (7, 'remove', 'r1'),
        (15, 'restore', 'r1'),
        (22, 'stall', 'r2'),
        (30, 'restore', 'r2'),
    ]
    fleet = random_fleet(seed, bodies=seed % 2, rule='retreat')
    simulation = Simulation(
        replace(fleet, incidents=[Incident(*a) for a in actions]), mode_for(fleet, mode)
    )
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
@pytest.mark.parametrize('action', ['remove', slow('stall')])
@pytest.mark.parametrize('speeds', [[(0.5, 2)] * 2, [(0.25, 2), (0.25, 1.5)], DEFAULT])
def test_deliveries_do_not_depend_on_how_often_anyone_looks(speeds, action, mode):
    fleet = make_fleet(speeds, 10, incidents=[(11, action, 'r1'), (55, 'restore', 'r1')])
    watched = Simulation(fleet, mode_for(fleet, mode))
    for time in np.linspace(0, 199, 540)[1:]:
        watched.run(time)
        often = watched.summary()
    once = simulate(fleet, mode=mode, duration=199)
    assert (often.deliveries, often.transit_time) == (once.deliveries, approx(once.transit_time))
