"""The best partition of a fence with zones."""

import json
import random
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import random_fleet
from support.marks import seeds
from support.zones import brute_force, random_site, site

from fence_patrol import (
    Disturbances,
    Fence,
    Hardware,
    Zone,
    load_fleet,
    plan,
    save_fleet,
    simulate,
)
from fence_patrol.cli.main import main
from fence_patrol.core.ground import Ground
from fence_patrol.core.partition import best_partition
from fence_patrol.core.zones import least_ratio
from fence_patrol.planner.zones.parts import guard_of
from fence_patrol.views.text.plans import plan_text

ONE = (1, 2)
KNOWN = [  # zone, robots, ratio, stretches, bound
    ((6, 0, 2), [ONE] * 2, 3 / 4, [(0, 3), (3, 12)], 2 / 3),
    ((6, 0, 2), [ONE, (1 / 2, 3)], 42 / 41, [(0, 168 / 41), (168 / 41, 12)], 56 / 69),
    ((3, 5, 6), [ONE] * 3, 1 / 2, [(0, 5), (5, 6), (6, 12)], 17 / 36),
    ((None, 4, 8), [ONE], 8 / 9, [(0, 12)], 2 / 3),
    ((None, 4, 8), [ONE] * 2, 1 / 3, [(0, 4), (8, 12)], 1 / 3),
]


def lines(fleet, mode='centralized'):
    return [' '.join(line.split()) for line in plan_text(fleet, plan(fleet, mode)).split('\n')]


@pytest.mark.parametrize(('zone', 'robots', 'ratio', 'stretches', 'bound'), KNOWN)
def test_known_answers_are_planned_and_driven(zone, robots, ratio, stretches, bound):
    fleet = site(12, 18, [zone], robots)
    found, summary = plan(fleet), simulate(fleet)
    assert (found.target_ratio, found.target_ratio_bound) == approx((ratio, bound), rel=1e-12)
    assert [each.stretch for each in found.robots] == [approx(each) for each in stretches]
    assert (summary.target_ratio, summary.best_target_ratio) == approx((ratio, ratio))
    assert summary.target_met is summary.target_reachable is (ratio <= 1)
    assert summary.idleness == approx(found.optimal_idleness)
    assert (summary.reference, summary.deliveries) == ('best partition', None)


def test_the_text_has_periods_zones_and_the_bound_and_claims_no_optimum():
    text = lines(site(12, 18, [(3, 5, 6)], [ONE] * 3))
    assert text[1:4] == [
        'r1 0 5 left 0.666667 7.5',
        'r2 5 6 left 0.666667 1.5',
        'r3 6 12 left 0.666667 9',
    ]
    assert 'z1 3 s 1.5 s 0.5000' in text
    assert 'Best partition 0.5000 each robot has its own period' in text
    assert 'Lower bound 0.4722 no schedule can beat it' in text
    assert text[-1].endswith('It meets every target. Another schedule may do better.')
    assert 'optim' not in ' '.join(text).lower()
    assert lines(site(12, 18, [(None, 4, 8)], [ONE] * 2))[-1].endswith('It meets every target.')


@pytest.mark.parametrize('seed', seeds(64))
def test_no_cuts_beat_the_plan_and_a_run_keeps_it(seed):
    fleet = random_site(seed)
    found = plan(fleet)
    assert found.target_ratio <= brute_force(fleet) * (1 + 1e-9)
    summary = simulate(fleet, duration=3 * found.optimal_idleness)
    assert summary.target_ratio <= found.target_ratio * (1 + 1e-9)
    if not fleet.robots[0].body_length:  # A body keeps the middle of a stretch a little younger.
        assert summary.target_ratio == approx(found.target_ratio)
        pairs = [(p, s) for p, s in zip(found.zones, summary.zones) if p.worst_idleness]
        assert [s.worst_idleness for _, s in pairs] == approx([p.worst_idleness for p, _ in pairs])


@pytest.mark.parametrize('seed', [seed for seed in range(32) if not seed & 4])
def test_no_mode_beats_the_bound(seed):
    fleet = random_site(seed)
    bound = plan(fleet).target_ratio_bound
    for mode in ('centralized', 'distributed', *['circling'] * fleet.fence.closed):
        summary = simulate(fleet, mode=mode, duration=3000)
        assert summary.jam or summary.target_ratio >= bound * (1 - 1e-9) > 0


@pytest.mark.parametrize('seed', range(12))
def test_algorithm_1_is_the_case_of_one_zone(seed):
    fleet = random_fleet(seed, bodies=seed % 2, mixed=True)
    length, best = fleet.fence.length, best_partition(fleet.robots, fleet.fence.length)
    guards = list(map(guard_of, fleet.robots))
    assert 7 * least_ratio(Ground.of([0, length], [7]), guards, 0, length) == approx(best.period)
    zoned = replace(fleet, zones=[Zone('all', 7, 0, length)])
    assert plan(zoned).robots == plan(fleet).robots
    assert plan(zoned).zones[0].target_ratio == approx(best.period / 7)


def test_a_ring_is_cut_where_that_is_best_and_circling_competes():
    fleet = site(12, 18, [(None, 5, 9)], [ONE], closed=True)
    found = plan(fleet)
    assert found.robots[0].stretch == (9, 17)
    assert (found.target_ratio, found.recommended) == (approx(2 / 3), 'centralized')
    assert simulate(fleet).target_ratio == approx(2 / 3)
    assert lines(fleet)[1] == 'r1 9 5 left 0.666667 12'
    mild = site(12, 18, [(16, 0, 1)], [ONE] * 2, closed=True)
    assert (plan(mild).recommended, plan(mild, 'circling').target_ratio) == ('circling', 6 / 16)
    assert lines(mild)[-1].startswith('Use circling (--mode circling). It meets every target.')


def test_other_modes_keep_one_period_and_show_what_a_partition_would_give():
    fleet = site(12, 18, [(6, 0, 2)], [ONE] * 2)
    for mode in ('delivery', 'distributed'):
        found = plan(fleet, mode)
        assert (found.period, found.target_ratio, found.partition_ratio) == approx((9, 1.5, 0.75))
        assert 'This plan 1.5000 one period for all' in lines(fleet, mode)
    summary = simulate(fleet, mode='delivery')
    assert (summary.target_ratio, summary.reference) == (approx(1.5), 'one-period partition')
    noisy = replace(fleet, disturbances=Disturbances(speed_noise=0.1))
    assert 'That leaves out the speed noise' in lines(noisy)[-1]


def test_ground_with_no_target_is_left_out():
    gates = site(100, None, [(10, 10, 12), (10, 80, 84)], [ONE] * 2)
    assert [each.stretch for each in plan(gates).robots] == [(10, 12), (80, 84)]
    assert simulate(gates).idleness == approx(6)
    # With no target at all, the plan has the least idleness of the rest.
    river = site(12, None, [(None, 4, 8)], [ONE] * 2)
    assert (plan(river).optimal_idleness, plan(river).target_ratio) == (6, None)
    assert 'Best partition 6 s each robot has its own period' in lines(river)


def test_robots_that_do_not_set_the_ratio_share_their_ground_evenly():
    fleet = site(100, None, [(10, 0, 4), (10, 40, 44), (10, 80, 84)], [ONE] * 5)
    assert sorted(each.period for each in plan(fleet).robots) == approx([3, 3, 3, 3, 6])
    tiny = site(1000, None, [(100, 0, 1e-3), (100, 500, 550)], [ONE] * 2)
    assert [each.period for each in plan(tiny).robots] == approx([0.75, 75])


def test_a_gate_that_is_narrower_than_a_body_is_patrolled():
    fleet = site(100, None, [(10, 50, 50.5)], [ONE] * 2, body_length=1, turnaround=1)
    found = plan(fleet)
    assert found.target_ratio == approx(0.215)
    assert simulate(fleet, duration=100).target_ratio <= 0.215 + 1e-9


@pytest.mark.parametrize('seed', range(40))
def test_a_crowded_gate_is_patrolled_as_planned(seed):
    """Bodies then end exactly at its edges, and some robots get no stretch."""
    draw = random.Random(seed)
    low, robots = draw.uniform(5, 10), [(draw.uniform(0.5, 1), 2)] * 6
    fleet = site(30, None, [(20, low, low + 5)], robots, closed=bool(seed % 2))
    builds = ((draw.choice([0.5, 2]), draw.choice([4, 10])) for _ in robots)
    robots = [replace(r, body_length=b, turnaround=t) for r, (b, t) in zip(fleet.robots, builds)]
    fleet = replace(fleet, robots=robots)
    assert simulate(fleet, duration=300).target_ratio <= plan(fleet).target_ratio * (1 + 1e-9)


def test_a_base_loses_time_only_at_the_corners_of_its_own_stretch():
    fleet = site(40, 400, [(100, 0, 2)], [(0.3, 0.5)] * 2, body_length=0.5)
    bases = [
        replace(r, hardware=Hardware(f'/{r.name}/cmd_vel', pose=f'/{r.name}/pose', size=0.3))
        for r in fleet.robots
    ]
    straight = replace(fleet, robots=bases)
    bent = replace(straight, fence=Fence(points=[(0, 0), (30, 0), (30, 10)]))
    (first, second), corner = plan(bent).robots, bases[0].hardware.corner_time(1.5707963268, 0.45)
    extra = [each.period - each.stroke / each.patrolling_range for each in (first, second)]
    assert extra[1] - extra[0] == approx(2 * corner)
    assert first.stretch[1] > plan(straight).robots[0].stretch[1]


def test_the_command_prints_the_plan_as_json_and_draws_it(tmp_path, capsys):
    assert main(['plan', 'solar_farm', '--json']) == 0
    found = json.loads(capsys.readouterr().out)
    assert [(z['name'], z['target_met']) for z in found['zones']] == [
        ('gate', True),
        ('substation', True),
        ('river', None),
    ]
    assert found['target_ratio'] == max(z['target_ratio'] or 0 for z in found['zones']) < 1
    assert found['optimal_idleness'] == max(robot['period'] for robot in found['robots'])
    save_fleet(replace(load_fleet('solar_farm'), mode='distributed'), tmp_path / 'f.yaml')
    for fleet, name in (('solar_farm', 'p.svg'), (str(tmp_path / 'f.yaml'), 'q.svg')):
        assert main(['plan', fleet, '--plot', str(tmp_path / name)]) == 0
        assert 'river: no patrol' in (tmp_path / name).read_text()
