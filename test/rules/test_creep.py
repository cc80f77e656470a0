"""The rule creep, against its known answer and the oracle, and on fleets that others fail on."""

import random
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import closed, contacts_of, make_fleet, optimum, random_fleet
from support.oracle import ExactRun
from support.rig import Rig

from fence_patrol import Disturbances, Incident, simulate
from fence_patrol.acceleration import compiling
from fence_patrol.rules.runner import runners_of
from fence_patrol.simulation import Simulation
from fence_patrol.world.rule_server import RuleServer


def kind_of_fleet(kind, size, seed, scattered, rule='creep'):
    draw = random.Random(f'{kind} {size} {seed}')
    speeds = [(draw.uniform(0.2, 0.95), draw.uniform(1.05, 3)) for _ in range(size)]
    if kind == 'identical':
        speeds = speeds[:1] * size
    elif kind == 'wrong order':
        patrols, walks = zip(*speeds)
        speeds = list(zip(sorted(patrols), sorted(walks, reverse=True)))
    starts = sorted(draw.uniform(0, size) for _ in speeds) if scattered else None
    return make_fleet(speeds, size, rule, start=starts)


def test_the_known_answer():
    found = contacts_of(make_fleet([(1, 2)] * 2, 3, 'creep', start=[0.5, 1]), contacts=11)
    times = [1 / 2, 2 / 3, 1, 2, 49 / 15, 39 / 10, 5, 683 / 120, 13 / 2, 283 / 40, 2393 / 300]
    places = [0, 1 / 3, 0, 3, 26 / 15, 3, 0, 83 / 60, 3, 0, 457 / 300]
    assert [c.time for c in found] == approx(times, abs=1e-12)
    assert [c.position for c in found] == approx(places, abs=1e-12)


@pytest.mark.parametrize('seed', range(12))
def test_contacts_are_the_oracles(seed):
    fleet = random_fleet(seed, bodies=seed % 2, mixed=seed % 3, rule='creep')
    fleet = replace(fleet, creep_speed=0.3 if seed % 4 == 0 else None)
    found, exact = contacts_of(fleet, contacts=60), ExactRun(fleet).run(60).contacts
    assert [c[1:3] for c in found] == [c[1:3] for c in exact]
    assert [x for c in found for x in (c[0], c[3])] == approx(
        [float(x) for c in exact for x in (c[0], c[3])], abs=1e-8
    )


@pytest.mark.slow
@pytest.mark.parametrize('rule', ['creep', 'talk'])
@pytest.mark.parametrize('scattered', [True, False], ids=['random starts', 'Algorithm 3'])
@pytest.mark.parametrize('kind', ['identical', 'random', 'wrong order'])
def test_any_fleet_of_points_settles(kind, scattered, rule):
    for size in range(2, 17) if compiling.available() else (2, 3, 5):
        fleet = kind_of_fleet(kind, size, 0, scattered, rule)
        simulation = Simulation(fleet)
        simulation.compile()
        simulation.run((700 if rule == 'creep' else 150) * optimum(fleet))
        summary = simulation.summary()
        assert summary.jam is None and summary.ratio < 1.002, size


@pytest.mark.parametrize('rule', ['creep', 'talk'])
def test_with_bodies_turnarounds_a_gate_and_a_loss(rule):
    fleet = closed(make_fleet([(0.1, 0.22)] * 4, 6, rule, body_length=0.3, turnaround=0.5))
    assert simulate(fleet, duration=4000).idleness == approx(optimum(fleet), rel=0.002)
    fleet = replace(fleet, incidents=[Incident(500, 'remove', 'r2')])
    assert simulate(fleet, duration=4000).idleness == approx(optimum(fleet, ['r2']), rel=0.002)


def test_robots_that_start_touching_and_stand_to_turn_stay_one_convoy():
    starts = [4.5, 5.0, 5.5]
    fleet = make_fleet([(0.5, 1)] * 3, 5.75, 'creep', body_length=0.5, turnaround=1, start=starts)
    assert simulate(fleet).idleness == approx(4.25 / 0.5 + 4.25 / 1 + 2)


def test_a_pile_of_identical_robots_is_no_jam_of_rounding():
    for size, seed in ((3, 1), (7, 2), (8, 1), (8, 3)):
        assert simulate(kind_of_fleet('identical', size, seed, False), duration=60).jam is None


def test_under_noise_it_stays_near_the_optimum_where_reverse_does_not():
    fleet = replace(kind_of_fleet('identical', 4, 0, True), disturbances=Disturbances(1, 0.05))
    assert simulate(fleet).ratio < 1.15 < 1.5 < simulate(fleet, rule='reverse').ratio


@pytest.mark.slow
@pytest.mark.parametrize('rule', ['creep', 'talk'])
def test_compiled_interpreted_and_asked_over_a_link_have_the_same_contacts(rule):
    fleet = replace(
        random_fleet(5, bodies=True, mixed=True, rule=rule),
        incidents=[Incident(9, 'remove', 'r2'), Incident(17, 'restore', 'r2')],
        disturbances=Disturbances(3, 0.05, 0.02, 0.2),
    )
    wanted, simulation = contacts_of(fleet, duration=60), Simulation(fleet)
    simulation.call_for_each_contact((compiled := []).append)
    simulation.run(20)
    simulation.compile()
    simulation.run(60)
    rig = Rig.started(fleet, speed=50, duration=60)
    rig.finish()
    assert compiled == rig.contacts == wanted and len(wanted) > 60


@pytest.mark.parametrize('rule', ['creep', 'talk'])
@pytest.mark.parametrize('when', [20.0, 20.4, 21.1])
def test_a_node_that_restarts_has_forgotten_and_the_fleet_settles_again(rule, when):
    fleet = make_fleet([(1, 2)] * 3, 3, rule, start=[0.3, 0.5, 2])
    rig = Rig.started(fleet, speed=50, duration=150)
    rig.run_until(lambda: rig.session.time > when)
    rig.servers[1] = RuleServer(runners_of(fleet)[1])
    assert rig.finish().ratio == approx(1, abs=0.002)
