"""A comparison is fair, and its figures are those of its runs."""

import csv
import statistics
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support.fleets import PILE_UP, make_fleet
from support.studies import without_rule

from fence_patrol import Disturbances, Fence, Fleet, Robot, compare, load_fleet, simulate

IDENTICAL = load_fleet('identical')


def test_identical_robots_settle_only_with_memory_or_a_plan(cli):
    words = '--rules reverse creep talk --runs 3 --periods 100 --workers 1 -o t.csv --each r.csv'
    result, _ = cli(f'compare identical {words} --json')
    reverse, creep, talk, planner = rows = result['rows']
    assert [row['rule'] for row in rows] == ['reverse', 'creep', 'talk', 'planner']
    assert reverse['ratio'] > 1.5 and max(creep['ratio'], talk['ratio']) < 1.01
    assert (reverse['settled'], reverse['settling_time'], creep['settled']) == (0, None, 1)
    assert planner['settling_time'] < min(creep['settling_time'], talk['settling_time'])
    best = result['optimal_idleness']
    assert [planner[key] for key in ('ratio', 'mean_age', 'detection')] == approx(
        [1, best / 2, 0.5]
    )
    table, runs = (
        list(csv.DictReader(Path(f).read_text().splitlines())) for f in ('t.csv', 'r.csv')
    )
    ratios = [float(run['ratio']) for run in runs if run['rule'] == 'reverse']
    low, *_, high = statistics.quantiles(ratios, n=10, method='inclusive')
    found = [float(table[0][key]) for key in ('ratio_p10', 'ratio', 'ratio_p90')]
    assert found == approx([low, statistics.median(ratios), high])


def test_all_rules_get_the_same_starts_noise_and_incidents():
    fleet = load_fleet('leave_and_return')
    robots = [replace(robot, body_length=2) for robot in fleet.robots]
    fleet = replace(fleet, robots=robots, disturbances=Disturbances(3, speed_noise=0.02))
    fleet = replace(fleet, incidents=[replace(each, at=each.at / 20) for each in fleet.incidents])
    study = compare(fleet, ['retreat', 'mine.py:Away'], runs=2, periods=20)
    assert without_rule(study.runs[0::3]) == without_rule(study.runs[1::3])
    assert len({(*run['start_positions'], run['disturbance_seed']) for run in study.runs}) == 2
    again = study.trace(3)
    assert (again.fleet.names, len(again.summary.incidents)) == (fleet.names, 2)
    assert simulate(again.fleet, duration=again.summary.duration).ratio == study.runs[3]['ratio']
    assert compare(fleet, 'retreat', runs=2, periods=20, seed=1)[0] != study[0]


def test_the_time_to_settle_is_when_an_age_last_passed_the_limit():
    # Both start at the right end, and the left one patrols at 1 m/s: 0 is reached after 1 s.
    fleet = Fleet(Fence(1), [Robot('a', 1, 2), Robot('b', 1 / 2, 3)])
    settling = compare(fleet, 'reverse', runs=1, starts='file', periods=30)[0]['settling_time']
    ratios = [
        simulate(fleet, duration=settling + 10 * 21 / 23 + step).ratio for step in (-1e-6, 1e-6)
    ]
    assert ratios[0] > 1.05 >= ratios[1]


def test_jams_are_counted_and_left_out_of_the_figures():
    study = compare(make_fleet(PILE_UP), ['reverse', 'retreat'], runs=1, starts='file', periods=20)
    assert [(row['jammed'], row['ratio'] is None) for row in study] == [
        (1, True),
        (0, False),
        (0, False),
    ]
    labels = [label.get_text() for label in study.figure().axes[1].get_yticklabels()]
    assert labels == ['reverse (100% jammed)', 'retreat', 'planner']


def test_on_a_closed_fence_circling_is_measured_against_the_same_partition():
    ring = Fence(points=[(0, 0), (3, 0), (3, 3), (0, 3)], closed=True)
    study = compare(Fleet(ring, [Robot(n, 1, 2) for n in 'abc']), 'creep', runs=1, periods=40)
    ratios = {row['rule']: row['ratio'] for row in study[1:]}
    assert ratios == approx({'planner': 1, 'planner, circling': 4 / 6})
    assert 'best partition' in str(study)


@pytest.mark.parametrize(('name', 'line'), [('FailsLater', 13), ('Typo', 17)])
def test_a_rule_that_fails_costs_only_its_own_runs(cli, name, line):
    words = f'compare identical --rules mine.py:{name} talk --runs 2 --periods 20 --workers 1'
    result, messages = cli(f'{words} --json', 1)
    assert [row['failed'] for row in result['rows']] == [1, 0, 0]
    assert f'mine.py:{name} failed in 2' in messages and f'line {line}' in messages


def test_long_times_are_shown_in_minutes_and_hours():
    fleet = replace(IDENTICAL, fence=Fence(1000 * IDENTICAL.fence.length))
    study = compare(fleet, 'talk', runs=1, periods=20)
    assert 'which is 4 h 2 min 25 s' in str(study) and '2 h 1 min 13 s' in str(study)
    mean_age = study.figure().axes[3]
    assert mean_age.get_xlabel() == 'mean age (min)'
    assert mean_age.lines[-1].get_xdata() == approx([study[-1]['mean_age'] / 60])


@pytest.mark.parametrize(
    ('words', 'cause'),
    [
        ('compare --runs 1e9', '5,000,000,000 runs'),
        ('compare --periods 1e9', '500,000,000,000 contacts'),
        ('sweep --sizes 20000 --fleets 5000', '100,000,000 robots'),
    ],
)
def test_an_absurd_study_is_refused_before_it_starts(cli, words, cause):
    out, messages = cli(words, 2)
    assert not out and cause in messages and 'past the limit' in messages
    assert [path.name for path in Path().iterdir()] == ['mine.py']


def test_classes_of_one_name_stay_apart():
    from fence_patrol.rules.retreat import Retreat

    twins = [type('Mine', (Retreat,), {}) for _ in range(2)]
    study = compare(IDENTICAL, [*twins, twins[0]], runs=1, periods=20)
    assert [row['rule'] for row in study] == ['Mine', 'Mine 2', 'planner']


@pytest.mark.parametrize('size', [None, 3.5])
def test_the_figure_holds_its_text_and_needs_no_colour(size):
    figure = compare(IDENTICAL, runs=1, periods=20).figure(size)
    lines = figure.axes[0].lines
    assert len({line.get_marker() for line in lines}) == len(lines) == 5
    figure.canvas.draw()
    box, inches = figure.get_tightbbox(figure.canvas.get_renderer()), figure.get_size_inches()
    assert np.all(box.min >= 0) and np.all(box.max <= inches)
