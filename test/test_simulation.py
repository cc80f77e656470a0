"""Laws that hold for seeded random fleets, against an independent exact simulator."""

import math
import os
import subprocess
import sys
import tracemalloc
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest
from pytest import approx
from support import oracle
from support.fleets import DEFAULT, contacts_of, make_fleet, optimum, random_fleet
from support.marks import seeds, slow, thorough

from fence_patrol import Disturbances, Fence, Incident, InputError, simulate
from fence_patrol.acceleration import compiling, cost
from fence_patrol.acceleration.policy import Accelerator
from fence_patrol.core import visits
from fence_patrol.modes import MODES, mode_for
from fence_patrol.monitor.kernel import records as monitor_records
from fence_patrol.simulation import Simulation, limits
from fence_patrol.world.kernel import records as world_records

KINDS = [
    {'monotone': True},
    {'rule': 'reverse'},
    {'rule': 'retreat', 'mixed': True},
    {'rule': 'reverse', 'mixed': True, 'bodies': True},
    {'rule': 'retreat', 'bodies': True},
]
RUNS = """
import math, sys
from fence_patrol import load_fleet
from fence_patrol.simulation import Simulation
for count in sys.argv[1:]:
    (simulation := Simulation(load_fleet('default'))).run(math.inf, int(count))
    simulation.summary()
    print(simulation.world.compiled)
print('numba' in sys.modules)
"""


@pytest.mark.parametrize('kind', KINDS, ids=str)
@pytest.mark.parametrize('seed', seeds(12))
def test_contacts_and_idleness_equal_the_exact_ones(seed, kind):
    fleet = random_fleet(seed, most=4, **kind)
    count = 100 if kind.get('monotone') else 36  # Other fleets are chaotic, and amplify rounding.
    found = contacts_of(fleet, contacts=count)
    exact = oracle.ExactRun(fleet).run(len(found))
    for ours, (time, left, right, position) in zip(found, exact.contacts):
        assert (ours.time, ours.position) == approx((float(time), float(position)), abs=1e-7)
        assert (ours.left, ours.right) == (left, right)
    summary = simulate(fleet, contacts=count)
    window = exact.time - 10 * optimum(fleet)
    for figure, start in ((summary.worst_idleness, 0), (summary.idleness, window)):
        assert figure == approx(oracle.idleness(exact.passes, exact.length, start, exact.time))


@pytest.mark.parametrize('seed', seeds(40))
def test_a_jam_is_reported_only_where_exact_contacts_pile_up(seed):
    fleet = random_fleet(seed, mixed=seed % 2, most=4)
    summary = simulate(fleet, contacts=150)
    exact = oracle.ExactRun(fleet).run(summary.contacts + 100)
    piled_up = exact.time - exact.contacts[-100][0] < 1e-8
    if summary.jam:
        assert piled_up
        assert summary.jam.time == approx(float(exact.time), abs=1e-8)
    elif piled_up:
        assert simulate(fleet, contacts=1000).jam.time == approx(float(exact.time), abs=1e-8)


@pytest.mark.parametrize('kind', KINDS, ids=str)
@pytest.mark.parametrize('seed', range(6))
def test_robots_keep_their_order_and_stay_on_the_fence(seed, kind):
    fleet = random_fleet(seed, **kind)
    simulation = Simulation(fleet)
    for count in range(1, 300):
        simulation.run(math.inf, count)
        centres = zip(simulation.patrol.state().positions, fleet.robots)
        edges = [x + side * robot.body_length / 2 for x, robot in centres for side in (-1, 1)]
        edges = [0, *edges, fleet.fence.length]
        assert edges == approx(sorted(edges), abs=1e-11)


@pytest.mark.parametrize('bodies', [False, True])
@pytest.mark.parametrize('seed', range(12))
def test_monotone_fleets_reach_the_best_partition_from_any_start(seed, bodies):
    fleet = random_fleet(seed, monotone=True, bodies=bodies)
    summary = simulate(fleet, duration=400 * optimum(fleet))
    assert summary.idleness == approx(optimum(fleet), rel=1e-8)
    assert summary.optimal_idleness == approx(optimum(fleet), rel=1e-12)


@pytest.mark.parametrize('mode', ['distributed', 'centralized', 'delivery'])
@pytest.mark.parametrize('seed', range(15))
def test_no_run_holds_an_idleness_below_the_bound(seed, mode):
    fleet = random_fleet(seed, rule='retreat', mixed=mode != 'delivery' and seed % 2)
    simulation = Simulation(fleet, mode_for(fleet, mode))
    simulation.run(150 * optimum(fleet))
    steady = simulation.meter.read(simulation.world.time).idleness
    assert steady >= optimum(fleet) * (1 - 1e-9)


def test_one_long_run_equals_many_short_ones():
    fleet = random_fleet(3, bodies=True, rule='retreat')
    fleet = replace(
        fleet, incidents=[Incident(t, a, 'r2') for t, a in enumerate(['remove', 'restore'] * 20)]
    )
    sliced, found = Simulation(fleet), []
    sliced.call_for_each_contact(found.append)
    for step in range(1, 401):
        sliced.run(step / 4)
        sliced.summary()
    assert found == contacts_of(fleet, duration=100)
    assert sliced.summary().idleness == approx(simulate(fleet, duration=100).idleness, rel=1e-12)


@pytest.mark.skipif(not compiling.available(), reason='numba is not installed')
@pytest.mark.parametrize(
    'kind', [*map(slow, KINDS[:2]), *map(thorough, KINDS[2:-1]), slow(KINDS[-1])], ids=str
)
def test_compiled_results_are_the_same_to_the_last_bit(kind):
    fleet = make_fleet(DEFAULT, 10, incidents=[(50, 'remove', 'r2'), (90, 'restore', 'r2')])
    noisy = replace(random_fleet(5, **kind), disturbances=Disturbances(1, 0.1, 0.05))
    for each in (fleet, noisy, random_fleet(8, **kind)):
        results = []
        for compiled in (False, True):
            simulation, found = Simulation(each, dwell=1), []
            simulation.call_for_each_contact(found.append)
            simulation.run(math.inf, 20)
            if compiled:
                simulation.compile()
            simulation.run(math.inf, 20_000)
            results.append((found, simulation.summary()))
        assert results[0] == results[1]


@pytest.mark.slow
@pytest.mark.skipif(not compiling.available(), reason='numba is not installed')
@pytest.mark.parametrize('mode', ['centralized', 'delivery', 'circling'])
def test_compiled_schedules_are_the_same_to_the_last_bit(mode):
    actions = zip((20, 45, 70, 95), ('remove', 'restore', 'stall', 'restore'))
    incidents = [Incident(at, action, 'r2') for at, action in actions]
    for seed in range(6):
        fleet = random_fleet(seed, bodies=seed % 2)
        side = fleet.fence.length / 4
        square = Fence(points=[(0, 0), (side, 0), (side, side), (0, side)], closed=True)
        fleet = replace(fleet, fence=square, incidents=incidents * (len(fleet.robots) > 1))
        results = []
        for compiled in (False, True):
            simulation, found = Simulation(fleet, mode_for(fleet, mode)), []
            simulation.call_for_each_contact(found.append)
            simulation.run(seed * 10 + 1e-3)
            if compiled:
                simulation.compile()
            simulation.run(100 + 50 * optimum(fleet))
            results.append((found, simulation.summary()))
        assert results[0] == results[1]
        assert results[0][1].idleness > 0


def test_no_field_of_a_record_is_hidden_by_numpy():
    kinds = [
        *vars(world_records).values(),
        *vars(monitor_records).values(),
        *vars(visits).values(),
    ]
    names = {field.name for kind in filter(is_dataclass, kinds) for field in fields(kind)}
    assert 'again' in names
    assert not names & set(dir(np.void))


@pytest.mark.slow
def test_only_a_long_run_is_compiled(monkeypatch):
    calls = []
    monkeypatch.setattr(Accelerator, 'compile', lambda self: calls.append(self.moves))
    simulate(make_fleet(DEFAULT), contacts=20_000)
    assert not calls
    next(Simulation(make_fleet(DEFAULT)).steps(math.inf, 10**7))
    assert calls[0] == len(DEFAULT)  # The count tells beforehand.
    calls.clear()
    next(Simulation(make_fleet(DEFAULT)).steps(1e9, math.inf))
    assert calls[0] > len(DEFAULT)  # A duration tells only after the first batch.


def test_only_a_run_with_incidents_pays_for_the_kernel_that_carries_them_out(monkeypatch):
    compiled = []
    monkeypatch.setattr(Accelerator, 'compile', lambda self: compiled.append(self))
    monkeypatch.setattr(cost, 'LOADING', 0)
    monkeypatch.setattr(cost, '_cost', lambda kernel, _: 1e9 * (kernel.__name__ == 'command'))
    monkeypatch.delenv('FENCE_PATROL_COMPILE', raising=False)
    simulate(make_fleet(DEFAULT, incidents=[(1, 'remove', 'r2')]), contacts=9000)
    assert not compiled
    simulate(make_fleet(DEFAULT), contacts=9000)
    assert compiled


@pytest.mark.thorough
@pytest.mark.skipif(not compiling.available(), reason='numba is not installed')
def test_a_run_is_compiled_sooner_where_the_machine_code_is_at_hand(tmp_path):
    def compiled(*counts, **variables):
        """For a new process: whether each run was compiled, and whether it imported numba."""
        words, variables = [sys.executable, '-c', RUNS, *map(str, counts)], os.environ | variables
        return subprocess.check_output(words, env=variables, text=True).split()

    assert compiled(10**6, 100) == ['True', 'True', 'True']
    assert compiled(40_000) == ['True', 'True']
    assert compiled(5_000) == ['False', 'False']
    assert compiled(30_000, NUMBA_CACHE_DIR=str(tmp_path)) == ['False', 'False']


@pytest.mark.slow
def test_memory_does_not_grow_with_the_run():
    simulation, used = Simulation(random_fleet(1, rule='retreat', mixed=True), dwell=1), []
    tracemalloc.start()
    for count in (20_000, 80_000):
        simulation.run(math.inf, count)
        simulation.summary()
        used.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert used[1] - used[0] < 30_000  # a byte for each contact would be twice that


@pytest.mark.parametrize('limit', [{'duration': -1}, {'duration': math.nan}, {'contacts': 1.5}])
def test_bad_limits_are_refused(limit):
    with pytest.raises(InputError, match=next(iter(limit))):
        simulate(make_fleet(DEFAULT), **limit)


def test_a_crowd_that_starts_at_one_end_gets_time_to_cross_the_fence():
    def periods(fleet, mode='distributed'):
        return limits(fleet, MODES[mode], None, None)[0] / optimum(fleet)

    crowd = make_fleet([(1, 2)] * 1500, 1500)
    spread = make_fleet([(1, 2)] * 150, 150, start=list(range(150)))
    assert [periods(crowd), periods(crowd, 'centralized')] == approx([3000, 200])
    assert [periods(spread), periods(make_fleet([(1, 2)] * 100))] == approx([200, 200])
    assert 200 < simulate(crowd, contacts=1).duration / optimum(crowd) < periods(crowd)
