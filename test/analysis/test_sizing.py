"""A sized fleet meets its target for a day, and no smaller one could."""

import itertools
import json
import math
import random
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.docs import ROOT, save_files

from fence_patrol import (
    Disturbances,
    Fence,
    FencePatrolError,
    Fleet,
    Hardware,
    InputError,
    Robot,
    load_fleet,
    plan,
    save_fleet,
    simulate,
    size,
)
from fence_patrol.analysis.inventory import Inventory
from fence_patrol.analysis.mixes import Goal
from fence_patrol.cli.main import main
from fence_patrol.files.values import seconds

DAY = 86_400
ROVER = Robot('rover', 0.8, 1.5, endurance=4 * 3600, recharge=2 * 3600)


def random_site(seed, bases=False, most=None):
    draw = random.Random(seed)
    wide, high = draw.uniform(100, 500), draw.uniform(50, 300)
    corners = [(0, 0), (wide, 0), (wide, high), (wide / 2, 1.5 * high), (0, high)]
    robots = []
    for name in ('ant', 'bee2', 'cat')[: draw.randint(1, 3)]:
        patrol, endurance = draw.uniform(0.3, 1.2), draw.choice([None, draw.uniform(2000, 20_000)])
        base = Hardware(f'/{name}/cmd_vel', pose=f'/{name}/pose', reverses=draw.random() < 0.5)
        robot = Robot(
            name,
            patrol,
            patrol * draw.uniform(1.1, 3),
            draw.choice(['left', 'left', 'right']),
            body_length=draw.choice([0, 1.2, 8]) + 0.6 * bases,
            turnaround=draw.choice([0, 4, 90]),
            hardware=base if bases else None,
            count=most or draw.choice([None, None, draw.randint(1, 4)]),
            endurance=endurance,
            recharge=endurance and draw.uniform(500, 9000),
        )
        robots.append(robot)
    fence = Fence(points=corners, closed=draw.random() < 0.5)
    return Fleet(fence, robots), draw.uniform(300, 1200)


def check_for_a_day(fleet, target, path):
    try:
        sizing = size(fleet, target)
    except FencePatrolError as error:  # Then the idleness that it offers instead must hold.
        target = seconds('target', re.search(r', ([^,]*) can be met$', str(error))[1])
        sizing = size(fleet, target)
    save_fleet(sizing.fleet, path)
    written = load_fleet(path)
    assert written == sizing.fleet and (written.mode, written.target_idleness) == (
        sizing.mode,
        target,
    )
    summary = simulate(written, duration=DAY)
    assert summary.target_met
    assert summary.worst_idleness <= min(target, sizing.idleness) * (1 + 1e-9)
    assert (summary.short_handed, len(written.robots)) == (0, sizing.on_fence)
    return sizing


@pytest.mark.parametrize(
    ('closed', 'answer'),
    [
        (True, (3, 2, 'circling', 500, 375, 750)),
        (False, (4, 2, 'centralized', 575, 460, 2300 / 3)),
    ],
)
def test_the_known_answers(closed, answer):
    found = size(Fleet(Fence(1200, closed=closed), [ROVER]), 600)
    figures = found.idleness, found.with_one_more, found.with_one_lost
    assert (found.on_fence, found.spares, found.mode, *figures) == approx(answer)
    assert size(found.fleet, answer[3]).fleet.robots == found.fleet.robots


@pytest.mark.parametrize('seed', range(8))
def test_a_random_site_meets_its_target_for_a_day(seed, tmp_path):
    check_for_a_day(*random_site(seed, bases=seed % 4 == 3), tmp_path / 'sized.yaml')


def close_offer(seed):
    """Three kinds that hold about as much as each other, so that many mixes compete."""
    draw, kinds = random.Random(seed), []
    for name in 'abc':
        patrol = draw.uniform(0.7, 1.1)
        kind = Robot(name, patrol, patrol * draw.uniform(2, 4), count=4, turnaround=2)
        battery = {'endurance': draw.choice([7200, 28_800]), 'recharge': draw.uniform(3e3, 9e3)}
        kinds.append(replace(kind, body_length=draw.choice([0, 8]), **battery))
    return Fleet(Fence(draw.uniform(400, 900), closed=seed % 2 == 0), kinds), 180


def every_choice(fleet, target):
    """The robots on the fence, the spares and the idleness of each mix that holds the target."""
    kinds = list({r.kind: replace(r, name=r.kind, kind=None) for r in fleet.robots}.values())
    kinds.sort(key=lambda kind: -kind.patrol_speed)
    for counts in list(itertools.product(range(5), repeat=len(kinds)))[1:]:
        robots = [replace(kind, count=count) for kind, count in zip(kinds, counts) if count]
        mix = replace(fleet, robots=robots)
        modes = ['centralized', 'circling'][: 1 + fleet.fence.closed]
        if (held := min(plan(mix, mode).optimal_idleness or math.inf for mode in modes)) <= target:
            shares = (r.count * r.recharge / r.endurance for r in robots if r.endurance)
            yield sum(counts), sum(map(math.ceil, shares)), held


@pytest.mark.parametrize(
    'offer',
    [
        *(random_site(100 + seed, bases=seed > 7, most=4) for seed in range(10)),
        *map(close_offer, range(16)),
    ],
)
def test_no_other_mix_would_be_better(offer):
    if not (choices := list(every_choice(*offer))):
        with pytest.raises(FencePatrolError, match='cannot be met'):
            size(*offer)
        return
    found, in_all = size(*offer), size(*offer, fewest_in_all=True)
    assert (found.on_fence, found.spares, found.idleness) == approx(min(choices))
    least = min(choices, key=lambda choice: (choice[0] + choice[1], choice))
    assert (in_all.on_fence, in_all.spares, in_all.idleness) == approx(least)
    assert found.fewer_in_all == (None if least == min(choices) else in_all)


def test_a_mix_that_no_order_of_the_kinds_gives_saves_a_spare():
    a = Robot('a', 0.75, 2.04, turnaround=2, endurance=28_800, recharge=6000, count=5)
    b = Robot('b', 1.11, 3.98, turnaround=2, endurance=7200, recharge=6000, count=2)
    assert size(Fleet(Fence(500), [a, b]), 180).kinds == [
        {'name': 'b', 'count': 1, 'spares': 1},
        {'name': 'a', 'count': 4, 'spares': 1},
    ]


@pytest.mark.parametrize('goal', Goal)
def test_hundreds_of_robots_of_three_kinds_match_a_brute_force(goal):
    speeds, recharges, length = (0.9, 0.97, 1.13), (1100, 1700, 3300), 30_011
    kinds = [
        Robot(name, speed, 2 * speed, count=150, endurance=7200, recharge=recharge)
        for name, speed, recharge in zip('abc', speeds, recharges)
    ]
    found = size(Fleet(Fence(length), kinds), 180, goal is Goal.IN_ALL)
    counts = np.indices((151, 151, 151), np.int32).reshape(3, -1).T
    counts = counts[counts @ (120 * np.array(speeds)) >= length]
    first, second = goal.cost(counts.sum(1), -(-counts * recharges // 7200).sum(1))
    best = first.min(), second[first == first.min()].min()
    assert goal.cost(found.on_fence, found.spares) == best


def test_the_command_names_the_choice_with_fewer_in_all_and_takes_it(tmp_path, capsys):
    kinds = [Robot('wired', 0.8, 1.5), Robot('racer', 1.1, 2, endurance=3600, recharge=10_800)]
    save_fleet(Fleet(Fence(1200), kinds, target_idleness=600), tmp_path / 'f.yaml')

    def printed(*flags):
        assert main(['size', str(tmp_path / 'f.yaml'), *flags]) == 0
        return capsys.readouterr().out

    assert re.search('In all +12 x racer.*4 x wired.*add --fewest-in-all', printed(), re.S)
    other = json.loads(printed('--json'))['fewer_in_all']
    assert other['kinds'] == [{'name': 'wired', 'count': 4, 'spares': 0}]
    assert 'in all' not in printed('--fewest-in-all', '-o', str(tmp_path / 'sized.yaml'))
    assert [robot.kind for robot in load_fleet(tmp_path / 'sized.yaml').robots] == ['wired'] * 4


@pytest.mark.parametrize(
    ('closed', 'noise', 'words'),
    [
        (False, 0, 'centralized, 15 min can be met'),  # 12e6 m / (20,000 * 2/3 m/s)
        (True, 0, 'circling, 10 min can be met'),
        (False, 0.2, 'centralized, 18 min 45 s may be met'),
    ],
)
def test_too_many_robots_are_refused_without_a_plan(closed, noise, words, monkeypatch):
    monkeypatch.delattr(Inventory, 'idleness')
    fence, disturbances = Fence(12e6, closed=closed), Disturbances(1, noise)
    with pytest.raises(FencePatrolError, match=f'limit of 20,000 .* With 20,000 .* {words}'):
        size(Fleet(fence, [Robot('a', 1, 2)], disturbances=disturbances), 60)


def test_of_two_kinds_that_need_as_many_the_one_with_fewer_spares_is_chosen():
    slower = replace(ROVER, name='slow', patrol_speed=0.7, recharge=600)
    found = size(Fleet(Fence(1200, closed=True), [ROVER, slower]), 600)
    assert found.kinds == [{'name': 'slow', 'count': 3, 'spares': 1}]


@pytest.mark.slow
def test_corners_cost_real_bases_a_robot(tmp_path):
    base = Robot('b', 0.2, 0.3, start=1, body_length=0.5, hardware=Hardware('/b/v', odom='/b/o'))
    stairs = [(2 * ((step + 1) // 2), 2 * (step // 2)) for step in range(11)]
    straight, bent = (
        check_for_a_day(Fleet(fence, [base]), 90, tmp_path / 'f.yaml')
        for fence in (Fence(20), Fence(points=stairs))
    )
    assert (straight.on_fence, bent.on_fence) == (2, 3)
    assert [r.hardware.odom for r in bent.fleet.robots] == ['/b1/o', '/b2/o', '/b3/o']


@pytest.mark.parametrize('closed', [True, False])
def test_noise_is_allowed_for(closed, tmp_path):
    fleet = Fleet(Fence(1200, closed=closed), [ROVER], disturbances=Disturbances(1, 0.2))
    assert check_for_a_day(fleet, 600, tmp_path / 'f.yaml').on_fence > 4 - closed


@pytest.mark.parametrize(
    ('change', 'words'),
    [
        ({'count': 3}, 'count allows 3 robots, enough for 939.13 m.* 12 min 47 s can be'),
        ({'body_length': 601, 'patrol_speed': 0.1}, 'more robots than fit on the fence.* can be'),
        ({'turnaround': 400}, '13 min 20 s for its two turnarounds alone.* can be met'),
    ],
)
def test_a_target_out_of_reach_says_why_and_what_can_be_met(change, words):
    with pytest.raises(FencePatrolError, match=f'10 min cannot be met: .*{words}'):
        size(Fleet(Fence(1200), [replace(ROVER, **change)]), 600)


def test_spares_past_the_limit_are_named_as_the_cause():
    kinds = [replace(ROVER, endurance=1, recharge=1e6), Robot('wired', 0.5, 1)]
    with pytest.raises(FencePatrolError, match='4 of rover would need 4,000,000 spares'):
        size(Fleet(Fence(1200), kinds), 600)
    assert size(Fleet(Fence(1200), kinds), 600, fewest_in_all=True).on_fence == 6


def test_the_manual_arrives_at_the_bundled_site(tmp_path):
    save_files(ROOT / 'docs/how-to/sites.md', tmp_path)
    sized, depot = size(load_fleet(tmp_path / 'offer.yaml'), 600).fleet, load_fleet('depot')
    assert sized.fence.points == depot.fence.points
    assert replace(sized, fence=depot.fence) == depot
    save_fleet(sized, tmp_path / 'sized.yaml')
    assert 'recharge: 1 h 40 min' in (tmp_path / 'sized.yaml').read_text()


def test_without_a_target():
    with pytest.raises(InputError, match='--idleness 10min'):
        size(Fleet(Fence(1200), [ROVER]))


def test_the_command_writes_a_file_that_runs_in_its_mode(tmp_path, monkeypatch, capsys):
    def printed(line):
        assert main([*line.split(), '--json']) == 0
        return json.loads(capsys.readouterr().out)

    monkeypatch.chdir(tmp_path)
    (tmp_path / 'site.yaml').write_text(  # More are on offer than fit on the fence.
        'fence: {length: 1203, closed: true}\ntarget_idleness: 10min\n'
        'robots: [{name: rover, count: 5000, patrol_speed: 0.8, walk_speed: 1.5, body_length: 1}]'
    )
    found = printed('size site.yaml -o sized.yaml')
    assert (found['on_fence'], found['spares'], found['mode']) == (3, 0, 'circling')
    assert printed('simulate sized.yaml --duration 24h')['worst_idleness'] == approx(500)
    assert printed('simulate sized.yaml --duration 1h --mode distributed')['contacts']
    assert main(['size', 'site.yaml', '-o', 'site.yaml']) == 2


def test_plan_gives_the_longest_fence_for_the_mode_that_it_advises(tmp_path, capsys):
    save_fleet(Fleet(Fence(1200, closed=True), [replace(ROVER, count=4)]), tmp_path / 'f.yaml')
    words = ['plan', str(tmp_path / 'f.yaml'), '--idleness', '600']
    assert main(words) == 0
    assert capsys.readouterr().out.endswith('holds 1920 m of fence in the mode circling.\n')
    assert main([*words, '--json']) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data['longest_fence'], data['recommended_longest_fence']) == approx((28800 / 23, 1920))
