"""Sizing and analysis of a site with zones."""

import json
import random
from dataclasses import replace
from itertools import product

import pytest
from pytest import approx
from support.marks import seeds
from support.zones import random_site, site

from fence_patrol import (
    FencePatrolError,
    InputError,
    Robot,
    load_fleet,
    plan,
    save_fleet,
    simulate,
    size,
)
from fence_patrol.cli.main import main

SITE = site(1400, 900, [(180, 300, 320), (180, 900, 960)], [(0.7, 1.6)])


def said(capsys, *words):
    assert main(list(map(str, words))) == 0
    return [' '.join(line.split()) for line in capsys.readouterr().out.split('\n')]


def test_the_known_site_needs_six_robots_and_not_sixteen():
    found = size(SITE)
    assert (found.on_fence, found.mode, found.without_zones) == (6, 'centralized', 16)
    assert found.target_ratio == approx(0.9507275, abs=1e-7)
    assert size(found.fleet).without_zones == 16  # though its count allows only 6
    assert found.idleness == approx(simulate(found.fleet).idleness)
    more, lost = (site(1400, 900, [], [(0.7, 1.6)] * n) for n in (7, 5))
    ratios = [plan(replace(each, zones=SITE.zones)).target_ratio for each in (more, lost)]
    assert [found.ratio_with_one_more, found.ratio_with_one_lost] == approx(ratios)


def test_the_costliest_zone_is_the_one_that_saves_most():
    fleet = site(1400, 900, [(180, 300, 320), (120, 700, 960), (None, 0, 100)], [(0.7, 1.6)])
    found, without = size(fleet), size(replace(fleet, zones=fleet.zones[::2]))
    assert found.costliest_zone == ('z2', found.on_fence - without.on_fence)
    assert found.costliest_zone.robots > 1
    assert size(replace(fleet, zones=fleet.zones[2:])).costliest_zone is None


def test_the_best_order_of_several_kinds_is_written(tmp_path, capsys):
    """The quick walker belongs at the river, though it patrols more slowly than the others."""
    kinds = [Robot('rover', 1, 1.5, count=2), Robot('runner', 0.5, 8, count=1)]
    fleet = replace(site(1500, 600, [(None, 50, 700)], [(1, 2)]), robots=kinds)
    save_fleet(fleet, offer := tmp_path / 'offer.yaml')
    text = said(capsys, 'size', offer, '-o', sized := tmp_path / 'sized.yaml')
    assert 'From the left 1 x runner, 2 x rover' in text
    assert simulate(load_fleet(sized), duration=86_400).target_met
    assert plan(fleet).target_ratio > 1


@pytest.mark.parametrize('seed', seeds(32))
def test_no_order_of_any_cheaper_mix_meets_the_zones(seed, tmp_path):
    draw, fleet = random.Random(seed), random_site(seed, 1, 1)
    battery = {'endurance': 100, 'recharge': 130} if seed & 2 else {}
    kinds = [
        replace(fleet.robots[0], name='a', patrol_speed=draw.uniform(0.7, 1), count=2, **battery),
        replace(fleet.robots[0], name='b', patrol_speed=0.5, walk_speed=draw.uniform(2, 6)),
    ]
    found = size(replace(fleet, robots=kinds), mode='centralized')
    costs = []
    for count in range(1, found.on_fence + 1):
        for order in product(kinds, repeat=count):
            if (limited := order.count(kinds[0])) <= 2:
                plain = {'count': None, 'endurance': None, 'recharge': None}
                robots = [
                    replace(kind, name=f'r{n}', start=n + 1, **plain)
                    for n, kind in enumerate(order)
                ]
                if (ratio := plan(replace(fleet, robots=robots)).target_ratio) <= 1:
                    costs.append((count, kinds[0].spares_for(limited), ratio))
    assert (found.on_fence, found.spares, found.target_ratio) == approx(min(costs), rel=1e-3)
    save_fleet(found.fleet, tmp_path / 'sized.yaml')
    summary = simulate(load_fleet(tmp_path / 'sized.yaml'), duration=1000)
    assert (summary.target_met, summary.short_handed) == (True, 0)


@pytest.mark.parametrize(
    ('mode', 'count'),
    [(None, 6), ('centralized', 6), ('circling', 13), ('delivery', 20), ('distributed', 20)],
)
def test_the_written_file_meets_every_zone_for_a_day_in_each_mode(mode, count, tmp_path, capsys):
    farm = load_fleet('solar_farm')
    rover = replace(farm.robots[0], name='rover', kind=None, spares=0)
    save_fleet(replace(farm, robots=[rover]), offer := tmp_path / 'offer.yaml')
    words = 'size', offer, '--json', '-o', (sized := tmp_path / 'sized.yaml')
    found = json.loads(''.join(said(capsys, *words, *['--mode', mode] * bool(mode))))
    assert (found['on_fence'], found['mode']) == (count, mode or 'centralized')
    assert (found['target_idleness'], found['costliest_zone']['name']) == (900, 'substation')
    summary = simulate(load_fleet(sized), duration=86_400)
    assert [zone.target_met for zone in summary.zones] == [True, True, None]
    assert (summary.target_met, summary.short_handed) == (True, 0)
    assert summary.target_ratio == approx(found['target_ratio'], rel=0.01)


@pytest.mark.parametrize('seed', seeds(16))
def test_kinds_that_patrol_towards_each_other_keep_their_plan_from_the_written_starts(seed):
    fleet = random_site(2 * seed + 1, 1, 1)
    one = replace(fleet.robots[0], name='a', patrol_direction='left', count=2)
    other = replace(one, name='b', patrol_speed=0.3, patrol_direction='right', count=None)
    found = size(replace(fleet, robots=[one, other]), mode='centralized')
    assert simulate(found.fleet).target_ratio <= plan(found.fleet).target_ratio * (1 + 1e-9)
    assert found.target_ratio == approx(plan(found.fleet).target_ratio)
    assert found.ratio_with_one_lost > 1


def test_circling_is_taken_where_it_needs_fewer_and_a_mode_must_fit_the_fence():
    mild = site(1400, 400, [(380, 300, 320)], [(0.7, 1.6)], closed=True)
    assert (size(mild).mode, size(mild).on_fence) == ('circling', 6)
    assert size(mild, mode='centralized').on_fence == 8
    assert size(replace(mild, zones=()), mode='delivery').mode == 'delivery'
    with pytest.raises(InputError, match='circling is not possible: this fence is open'):
        size(SITE, mode='circling')
    with pytest.raises(InputError, match="mode is 'central'"):
        size(SITE, mode='central')


def test_a_refusal_names_the_cause_and_what_can_be_met():
    with pytest.raises(FencePatrolError, match=r'count allows 5 robots.* With 5 robots .* 1\.08'):
        size(replace(SITE, robots=[Robot('rover', 0.7, 1.6, count=5)]))
    with pytest.raises(
        FencePatrolError, match='180 s in zone z1 cannot be met: a robot needs 200'
    ):
        size(replace(SITE, robots=[Robot('rover', 0.7, 1.6, turnaround=100)]))


@pytest.mark.parametrize('mode', ['distributed', 'delivery', 'circling'])
def test_analyze_names_the_zone_that_one_period_misses_and_what_would_hold_it(
    mode, tmp_path, capsys
):
    speeds = [(1, 1.2), (0.7, 1.6), (0.5, 2.2)] if mode == 'distributed' else [(0.7, 1.6)] * 3
    fleet = site(600, 900, [(180, 0, 20), (800, 100, 120)], speeds, closed=mode == 'circling')
    save_fleet(replace(fleet, mode=mode), path := tmp_path / 'f.yaml')
    text = said(capsys, 'analyze', path)
    assert text[0].endswith('which misses the target of 180 s in zone z1.')
    advice = next(line for line in text if line.startswith('Advice'))
    assert advice.startswith('Advice: use --mode centralized, which meets every target')
    needed = 5 if mode == 'circling' else 7
    assert advice.endswith(f'in the mode {mode} that takes {needed} such robots.')
    found = json.loads(''.join(said(capsys, 'analyze', path, '--json')))
    assert (found['meets_target'], found['missed_zones']) == (False, ['z1'])
    assert found['target_ratio'] == approx(found['mode_idleness'] / 180)


def test_analyze_judges_the_partition_by_each_zone(tmp_path, capsys):
    assert said(capsys, 'analyze', 'solar_farm')[0].endswith('which meets every target.')
    save_fleet(site(1400, 900, [(180, 900, 960)], [(0.7, 1.6)] * 3), path := tmp_path / 'f.yaml')
    text = said(capsys, 'analyze', path)
    assert 'misses the target of 180 s in zone z1' in text[0]
    assert 'in the mode centralized that takes 4 such robots' in text[1]
