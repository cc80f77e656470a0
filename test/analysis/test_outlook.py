"""What `analyze`, `plan` and `size` say of a file's own mode and target."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx
from support.fleets import DEFAULT, closed, make_fleet, random_fleet

from fence_patrol import Disturbances, load_fleet, plan, save_fleet, simulate
from fence_patrol.model.times import times_text

DEPOT = load_fleet('depot')


def analyzed(cli, fleet, more=''):
    save_fleet(fleet, 'f.yaml')
    return cli(f'analyze f.yaml --json {more}')[0], cli(f'analyze f.yaml {more}')[0]


def test_it_leads_with_the_files_mode_and_advises_no_other(cli):
    result, text = analyzed(cli, DEPOT)
    assert (result['mode'], result['meets_target']) == ('circling', True)
    assert result['mode_idleness'] == approx(simulate(DEPOT, duration=6000).worst_idleness)
    assert result['verdict'] == 'does_not_converge'
    first, second, *rest = text.splitlines()
    assert first == (
        "In the file's mode, circling, this fleet holds an idleness of 9 min 12.6 s, which meets "
        'its target of 10 min.'
    )
    assert (second, rest[-1]) == ('Advice: run it as it is.', 'That cannot meet the target.')
    assert '--mode' not in text


@pytest.mark.parametrize(
    ('change', 'more', 'meets', 'advice'),
    [
        ({}, '--rule reverse', False, 'use --mode circling, which holds 9 min 12.6 s'),
        ({'mode': 'centralized'}, '', False, 'use --mode circling'),
        ({'target_idleness': 500}, '', False, 'no mode meets the target'),
        ({'disturbances': Disturbances(1, 0.2)}, '', False, 'no mode meets the target'),
        ({'robots': [replace(r, spares=2) for r in DEPOT.robots]}, '', None, 'add those spares'),
    ],
)
def test_what_keeps_a_fleet_from_its_target(cli, change, more, meets, advice):
    result, text = analyzed(cli, replace(DEPOT, **change), more)
    assert result['meets_target'] is meets and f'\nAdvice: {advice}' in text


@pytest.mark.parametrize('seed', range(8))
def test_a_mode_that_is_advised_meets_the_target(cli, seed):
    fleet = closed(random_fleet(seed, most=3))
    held = {mode: plan(fleet, mode).optimal_idleness for mode in ('centralized', 'circling')}
    target = sorted(held.values())[seed % 2] * 1.01
    _, text = analyzed(cli, replace(fleet, target_idleness=target, mode=max(held, key=held.get)))
    advised = re.findall(r'se --mode (\w+)', text)
    assert all(held[mode] <= target for mode in advised)
    assert bool(advised) == (max(held.values()) > target)


def test_bouncing_robots_may_miss_a_target_while_they_settle_or_be_the_only_way(cli):
    fleet = replace(make_fleet(DEFAULT, 10), target_idleness=8)
    result, text = analyzed(cli, fleet)
    assert result['meets_target'] and simulate(fleet).target_met is False
    assert text.splitlines()[1].startswith('Until the robots have settled they may miss it')
    bases = replace(load_fleet('turtlebot3'), mode='centralized')
    held = plan(bases, 'distributed').optimal_idleness
    assert (
        'Advice: use --mode distributed' in analyzed(cli, replace(bases, target_idleness=held))[1]
    )


def test_the_figures_for_real_bases_and_ideal_robots_are_named_apart(cli):
    line = (
        'The planned idleness, 16.5522 s, allows for the time that real bases lose; ideal robots '
        'reach 14.816 s.\n'
    )
    texts = [cli(f'{command} turtlebot3')[0] for command in ('plan', 'analyze', 'simulate')]
    assert all(line in text for text in texts)
    assert 'Planned idleness: 16.5522 s' in texts[0] and 'Optimal' not in texts[0]
    assert cli('plan turtlebot3 --json')[0]['optimal_idleness'] == approx(16.5522, abs=1e-4)
    assert 'lanned' not in cli('plan default')[0] + cli('simulate default')[0]


@pytest.mark.parametrize(
    ('times', 'texts'),
    [
        ((476.841, 715.8), ['7 min 56.8 s', '11 min 55.8 s']),
        ((600, 600.004), ['10 min', '10 min 0.004 s']),
        ((7200, 7200.3, 7200), ['2 h', '2 h 0.3 s', '2 h']),
        ((5, 5.000001), ['5 s', '5.000001 s']),
        ((600, 600 + 1e-10), ['10 min', '10 min']),
    ],
)
def test_times_side_by_side_have_one_form_and_show_how_they_differ(times, texts):
    assert times_text(*times) == texts


def test_size_shows_by_how_little_a_target_is_missed(cli):
    Path('f.yaml').write_text(
        'fence: {length: 1200.02}\nrobots: [{patrol_speed: 1, walk_speed: 2}]'
    )
    text, _ = cli('size f.yaml --idleness 10min')
    assert '7 min 30.01 s, for a target of 10 min' in text
    assert '10 min 0.01 s once the rest have spread out, which misses' in text


@pytest.mark.parametrize('mode', ['cirkling', 'circling'])
def test_a_mode_that_cannot_be_run_is_found_in_its_line(cli, mode):
    save_fleet(make_fleet(DEFAULT), 'f.yaml')
    Path('f.yaml').write_text(f'\n\nmode: {mode}\n' + Path('f.yaml').read_text())
    for command in ('simulate', 'plan', 'run', 'analyze'):
        assert 'f.yaml, line 3: ' in cli(f'{command} f.yaml', 2)[1]
    assert cli('simulate f.yaml --mode centralized --json')[0]['idleness']
    assert 'line' not in cli('simulate f.yaml --mode circling', 2)[1]
