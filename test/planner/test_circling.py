"""Closed fences: the partition, circling and the bound."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx
from support.fleets import RINGS, closed, contacts_of, make_fleet, random_fleet
from support.oracle import idleness
from support.rig import Rig

from fence_patrol import Fence, Fleet, InputError, Robot, longest_fence, modes, plan, simulate
from fence_patrol.cli.main import main
from fence_patrol.monitor.traces.history import History
from fence_patrol.simulation import Simulation
from fence_patrol.views.text.plans import plan_text
from fence_patrol.views.text.results import summary_text


def circle(fleet, duration=600):
    return simulate(fleet, mode='circling', duration=duration)


@pytest.mark.parametrize(('speeds', 'partition', 'circling', 'bound'), RINGS)
def test_the_known_rings(speeds, partition, circling, bound):
    fleet = closed(make_fleet(speeds, 12))
    for mode, wanted in (
        ('centralized', partition),
        ('delivery', partition),
        ('circling', circling),
    ):
        found, summary = plan(fleet, mode), simulate(fleet, mode=mode)
        assert (found.optimal_idleness, found.lower_bound) == approx((wanted, bound), rel=1e-4)
        assert (summary.worst_idleness, summary.idleness) == approx([found.optimal_idleness] * 2)
        assert summary.optimal_idleness == found.optimal_idleness
        assert found.recommended == ('circling' if circling < partition else 'centralized')
        assert ('is optimal' in plan_text(fleet, found)) == (circling == bound)
        assert ('ptim' in summary_text(summary)) == (wanted == bound)


def test_an_open_fence_cannot_be_circled_and_has_its_own_bound(capsys):
    fleet = make_fleet([(1, 2)] * 3, 12)
    assert (plan(fleet).lower_bound, plan(fleet).circling) == (approx(6), None)
    assert plan(make_fleet([(1, 2)] * 3, 12, body_length=0.1)).lower_bound is None
    for command in ('plan', 'simulate', 'run'):
        assert main([command, '--mode', 'circling']) == 2
        assert 'this fence is open' in capsys.readouterr().err
    with pytest.raises(InputError, match='give duration'):
        simulate(closed(fleet), mode='circling', contacts=5)


@pytest.mark.parametrize('seed', range(25))
def test_no_run_on_a_closed_fence_beats_the_bound(seed):
    fleet = closed(random_fleet(seed, mixed=seed % 2, rule='retreat'))
    bound = plan(fleet).lower_bound
    for mode in ('distributed', 'centralized', 'circling'):
        summary = simulate(fleet, mode=mode, duration=100 * bound)
        assert summary.jam or summary.idleness >= bound * (1 - 1e-9)


@pytest.mark.parametrize('seed', range(30))
def test_robots_get_into_place_from_any_start_without_touching(seed):
    fleet = closed(random_fleet(seed, bodies=seed % 2, mixed=seed % 3 == 0))
    if seed % 10 == 4:
        fleet = replace(fleet, robots=[replace(r, start=fleet.fence.length) for r in fleet.robots])
    summary = circle(fleet, 300)
    assert (summary.contacts, summary.deliveries) == (0, None)
    assert summary.idleness == approx(plan(fleet, 'circling').optimal_idleness, rel=1e-9)


def test_bodies_shorten_the_gaps_and_riders_need_room():
    speeds = [(1, 2), (1, 2), (0.1, 2)]
    roomy = closed(make_fleet(speeds, 12, body_length=[1, 1, 2]))
    crowded = closed(make_fleet(speeds, 12, body_length=[1, 1, 7]))
    assert (circle(roomy).idleness, circle(crowded).idleness) == approx((5, 7))
    assert plan(crowded, 'circling').optimal_idleness == approx(7)
    assert longest_fence(roomy, 5, 'circling') == approx(12)


def test_circling_holds_over_many_laps():
    summary = circle(closed(make_fleet([(1, 2), (0.9, 2), (0.2, 3)], 12)), 50_000)
    assert summary.worst_idleness == approx(20 / 3, rel=1e-9)


@pytest.mark.parametrize('name', ['r1', 'r2', 'r3'])
@pytest.mark.parametrize('at', [50, 53.3, 57])
def test_the_rest_adapt_to_a_robot_that_leaves_or_blocks_the_ring(name, at):
    for action, meanwhile in (('remove', 6), ('stall', 9)):
        incidents = [(at, action, name), (300, 'restore', name)]
        fleet = closed(make_fleet([(1, 2)] * 3, 12, incidents=incidents))
        away, back = circle(fleet, 299), circle(fleet)
        assert (away.idleness, away.optimal_idleness) == approx((meanwhile, meanwhile))
        assert (back.idleness, back.optimal_idleness) == approx((4, 4))
        assert all(incident.recovery_time is not None for incident in back.incidents)
        for contact in contacts_of(fleet, mode='circling', duration=600):
            assert 'end' not in contact[1:3] and 0 <= contact.position <= 12


def troubled(seed):
    draw, fleet = random.Random(seed), random_fleet(seed, bodies=seed % 2, mixed=seed % 3 == 0)
    names = draw.sample(fleet.names, draw.randint(1, len(fleet.names)))
    incidents = [(draw.uniform(1, 15), draw.choice(['stall', 'remove']), name) for name in names]
    incidents += [(draw.uniform(16, 30), 'restore', name) for name in names]
    return closed(
        replace(fleet, incidents=make_fleet([(1, 2)] * 6, incidents=incidents).incidents)
    )


@pytest.mark.parametrize('seed', range(24))
def test_the_meter_on_a_ring_agrees_with_a_plain_one_and_the_fleet_heals(seed):
    fleet, history = troubled(seed), History()
    simulation, length = Simulation(fleet, modes.MODES['circling'], history), fleet.fence.length
    simulation.run(40)
    found, moves, passes = simulation.summary().worst_idleness, history.moves()[0], []
    for index, robot in enumerate(fleet.robots):
        for (t0, _, x, v), (t1, *_) in pairwise(moves[moves[:, 1] == index].tolist()):
            if t1 > t0 and 0 < v * robot.direction <= robot.patrol_speed * (1 + 1e-9):
                ends = (
                    (x + lap * length, x + v * (t1 - t0) + lap * length) for lap in range(-3, 4)
                )
                passes += [(t0, a, t1, b, robot.body_length / 2) for a, b in ends]
    assert found == approx(idleness(passes, length, 0, 40), abs=1e-6)
    assert circle(fleet, 400).idleness == approx(plan(fleet, 'circling').optimal_idleness)


@pytest.mark.parametrize('seed', range(6))
def test_a_monitor_that_sees_only_states_measures_the_same(seed):
    fleet = troubled(seed)
    rig = Rig.started(fleet, mode='circling', speed=20, duration=200)
    ours, theirs = rig.finish(), circle(fleet, 200)
    assert (ours.idleness, ours.worst_idleness) == approx(
        (theirs.idleness, theirs.worst_idleness), abs=1e-6
    )
    assert all(0 <= x <= fleet.fence.length for state in rig.states for x in state.positions)


@pytest.mark.parametrize('mute', [0, 2])
def test_nobody_passes_a_robot_that_does_not_answer_even_at_the_first_point(mute):
    fleet = closed(make_fleet([(1, 2)] * 3, 12))
    rig = Rig.started(fleet, mode='circling', timing='realtime', speed=5, patience=100)
    rig.run(1)
    rig.mute = {mute}
    rig.run(10)
    behind = fleet.names[(mute + 1) % 3]
    assert rig.contacts[0][1:3] == (fleet.names[mute], behind)
    assert max(rig.states[-1].positions) - min(rig.states[-1].positions) in (approx(0), approx(12))


@pytest.mark.parametrize(('turn', 'way'), [(1, 'left (clockwise)'), (-1, 'left (anticlockwise)')])
def test_plan_says_which_way_round_and_whom_to_leave_at_home(turn, way):
    square = Fence(points=[(0, 0), (3, 0), (3, 3 * turn), (0, 3 * turn)], closed=True)
    fleet = Fleet(square, [Robot('a', 1, 2), Robot('slow', 0.1, 0.2), Robot('b', 1, 2)])
    text = plan_text(fleet, plan(fleet))
    assert way in text and 'Without slow, circling would reach 6 s.' in text
    quick = replace(fleet, robots=[robot for robot in fleet.robots if robot.name != 'slow'])
    assert 'Without' not in plan_text(quick, plan(quick))
