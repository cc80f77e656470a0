"""Losses and returns on a fence with zones."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.marks import seeds
from support.rig import Rig
from support.zones import random_site, site

from fence_patrol import Incident, load_fleet, plan, simulate
from fence_patrol.model.state import Duty, State
from fence_patrol.modes import MODES
from fence_patrol.monitor.meter import Meter
from fence_patrol.simulation import Simulation

SITE = site(1400, 900, [(180, 300, 320), (180, 900, 960)], [(0.7, 1.6)] * 7)


def ratio_between(simulation, start, end):
    """The target ratio of the gaps that close between two times, or are open at the end."""
    simulation.run(start)
    simulation.summary()
    simulation.meter.coverage.zones.worst[:] = 0
    simulation.run(end)
    return simulation.summary().target_ratio


def with_incidents(fleet, *incidents):
    fleet = replace(fleet, incidents=[Incident(*each) for each in incidents])
    return Simulation(fleet, MODES['centralized'])


def troubled(seed):
    """Robots are lifted, stalled and restored, often before the last plan has been reached."""
    fleet, draw, time, away, incidents = random_site(seed, 3, 6), random.Random(seed), 20, {}, []
    for _ in range(6):
        time += draw.choice([1, 10, 60]) * draw.random()
        name = draw.choice(fleet.names[1:])
        action = 'restore' if away.pop(name, None) else draw.choice(['remove', 'remove', 'stall'])
        away |= {name: True} if action != 'restore' else {}
        incidents.append(Incident(time, action, name))
    incidents += [Incident(time + 5, 'restore', name) for name in away]
    return replace(fleet, incidents=incidents)


@pytest.mark.parametrize('seed', seeds(32))
def test_after_a_loss_the_rest_settle_on_their_least_ratio(seed):
    fleet = random_site(seed, 3, 6)
    lost = random.Random(seed).choice(fleet.robots)
    best = plan(replace(fleet, robots=[each for each in fleet.robots if each != lost]))
    simulation = with_incidents(fleet, (70, 'remove', lost.name))
    assert ratio_between(simulation, 1500, 1800) <= best.target_ratio * (1 + 1e-9)
    assert simulation.summary().best_target_ratio == approx(best.target_ratio)


@pytest.mark.parametrize('seed', seeds(48))
def test_no_robot_meets_another_on_its_way_whatever_happens(seed):
    fleet = troubled(seed)
    simulation, catch_ups = Simulation(fleet, MODES['centralized']), []
    simulation.call_for_each_contact(lambda each: catch_ups.extend([each] * each.catch_up))
    assert ratio_between(simulation, 2000, 2200) <= plan(fleet).target_ratio * (1 + 1e-9)
    assert catch_ups == []


@pytest.mark.parametrize('closed', [False, True])
@pytest.mark.parametrize('name', SITE.names)
def test_a_return_hardly_hurts(name, closed):
    fleet = replace(SITE, fence=replace(SITE.fence, closed=closed))
    before = plan(replace(fleet, robots=fleet.robots[1:])).target_ratio
    simulation = with_incidents(fleet, (0, 'remove', name), (9000, 'restore', name))
    assert ratio_between(simulation, 8000, 30_000) <= 1.1 * before
    assert ratio_between(simulation, 31_000, 35_000) == approx(plan(fleet).target_ratio)


def test_a_gate_is_held_while_robots_far_from_it_come_and_go():
    fleet = site(1000, 600, [(30, 0, 10), (None, 10, 300)], [(1, 2)] * 4)
    incidents = [Incident(1000, 'remove', 'r3'), Incident(4000, 'restore', 'r3')]
    summary = simulate(replace(fleet, incidents=incidents), duration=9000)
    # Its robot stands for a tenth of its period, in case the lifted one is back at once.
    assert summary.zones[0].worst_idleness == approx(16.5, abs=1e-3)


def test_a_stalled_robot_divides_the_fence_and_may_cut_off_only_unguarded_ground():
    fleet = site(12, 18, [(None, 0, 4)], [(1, 2)] * 2)
    starts = [replace(robot, start=x) for robot, x in zip(fleet.robots, (2, 12))]
    stalled = replace(fleet, robots=starts, incidents=[Incident(0, 'stall', 'r1')])
    summary = simulate(stalled, duration=200)
    assert (summary.target_ratio, summary.best_target_ratio) == approx((2 / 3, 2 / 3))
    blocked = replace(
        stalled,
        incidents=[Incident(0, 'stall', 'r2')],
        robots=[replace(robot, start=x) for robot, x in zip(fleet.robots, (2, 8))],
    )
    summary = simulate(blocked, duration=200)
    assert (summary.target_reachable, summary.best_target_ratio) == (False, None)


@pytest.mark.parametrize(('length', 'target', 'count'), [(100, 900, 9), (4000, None, 4)])
def test_a_robot_that_finds_no_room_between_short_stretches_is_given_some(length, target, count):
    robots = [(1.11, 1.66)] * count
    fleet = site(length, target, [(300, 0, 10)], robots, True, body_length=2, turnaround=10)
    fleet = replace(
        fleet, incidents=[Incident(2026, 'remove', 'r1'), Incident(2029, 'restore', 'r1')]
    )
    live = Rig.started(fleet, mode='centralized', speed=math.inf, duration=4000).finish()
    for summary in (live, simulate(fleet, duration=4000)):
        assert [each.action for each in summary.incidents] == ['remove', 'restore']
        assert summary.incidents[1].time > 2050
        assert summary.best_target_ratio == approx(plan(fleet).target_ratio)


def test_a_robot_with_no_stretch_counts_in_no_ratio_and_gets_out_of_the_way():
    speeds = [(0.49, 0.62), (1.32, 1.57), (0.73, 1.6), (0.8, 1.69, 'right'), (1.06, 1.67, 'right')]
    fleet = site(100, 400, [(18, 10, 15)], [*speeds, (0.95, 1.08), (1.08, 2.98)], closed=True)
    builds = {'r1': (0.5, 4), 'r2': (2, 0), 'r4': (0, 0), 'r6': (2, 4)}
    pairs = ((robot, builds.get(robot.name, (0, 10))) for robot in fleet.robots)
    fleet = replace(fleet, robots=[replace(r, body_length=b, turnaround=t) for r, (b, t) in pairs])
    best = plan(fleet)
    assert (best.unused, best.partition_ratio) == (('r3',), best.target_ratio)
    simulation = with_incidents(fleet, (300, 'remove', 'r2'), (1500, 'restore', 'r2'))
    assert ratio_between(simulation, 20_000, 21_000) <= best.target_ratio * (1 + 1e-9) < 0.5


def test_a_day_on_batteries_meets_the_zones_unless_spares_are_lacking():
    farm = load_fleet('solar_farm')
    summary = simulate(farm, duration=86_400)
    assert (summary.target_met, summary.reliefs, summary.short_handed) == (True, 48, 0)
    short = replace(farm, robots=[replace(robot, spares=3) for robot in farm.robots])
    summary = simulate(short, duration=86_400)
    assert summary.short_handed > 0
    assert 1 < summary.target_ratio < 4


@pytest.mark.parametrize('seed', seeds(16))
def test_questions_and_stamps_change_no_ratio(seed):
    fleet = troubled(seed)
    rig = Rig.started(fleet, mode='centralized', speed=math.inf, duration=400)
    live, simulated = rig.finish(), simulate(fleet, duration=400)
    assert live.target_ratio == approx(simulated.target_ratio, rel=1e-5)
    ages = [[z.worst_idleness for z in s.zones if z.target_idleness] for s in (live, simulated)]
    assert ages[0] == approx(ages[1], rel=1e-5)


@pytest.mark.parametrize('count', [1, 2, 3])
def test_ages_are_exact_while_all_go_round_a_ring_behind_each_other(count):
    """No robot turns or stops, so none of their legs can be measured first."""
    fleet = site(12, 18, [(6, 0, 2)], [(1, 2)] * count, closed=True)
    starts = [12 * n / count for n in range(count)]
    first = State(0.0, starts, [-1.0] * count, (Duty.WORKING,) * count)
    meter = Meter(fleet, first, mode=MODES['centralized'].for_fleet(fleet))
    meter.feed(np.array([(0, n, x, -1) for n, x in enumerate(starts)], float))
    assert meter.summary(100.0, 0).worst_idleness == approx(12 / count)
