"""A sweep keeps its released rows, takes any rule, and lets each row be run again."""

import csv
from pathlib import Path

import pytest
from pytest import approx
from support.studies import without_rule

from fence_patrol import InputError, load_fleet, simulate, sweep

RELEASED = Path(__file__).parents[1] / 'released/6f134fd/sweep.csv'
SMALL = '--sizes 3 --fleets 2 --periods 20 --workers 1'


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_the_released_columns_keep_their_places_and_values(cli):
    cli(f'sweep --family monotone random --rules reverse,RETREAT --contact-loss 0 0.1 {SMALL}')
    for old, new in zip(rows_of(RELEASED), rows_of('sweep.csv'), strict=True):
        assert list(new)[: len(old)] == list(old)
        for key, text in old.items():
            assert new[key] == text or float(new[key]) == approx(float(text), rel=1e-9)


@pytest.mark.parametrize('starts', ['random', 'end'])
def test_any_row_runs_again_from_the_csv_file_alone(cli, starts):
    noise = '--speed-noise 0.1 --reaction-delay 0.05 --contact-loss 0.2 --seed 7'
    cli(f'sweep --family random --rules reverse creep --starts {starts} {noise} {SMALL}')
    for number, row in enumerate(rows_of('sweep.csv'), 1):
        again, _ = cli(f'sweep --again sweep.csv {number} --json', row['outcome'] == 'jammed')
        assert [str(again[key]) for key in ('duration', 'contacts')] == [
            row['duration'],
            row['contacts'],
        ]
        assert again['jam'] or again['idleness'] == float(row['idleness'])


def test_a_row_becomes_a_fleet_file_and_a_plot(cli):
    cli(f'sweep --speed-noise 0.1 --rule talk {SMALL}')
    cli('sweep --again sweep.csv 2 -o row.yaml --plot row.svg')
    row = rows_of('sweep.csv')[1]
    summary = simulate(load_fleet('row.yaml'), duration=float(row['duration']))
    assert summary.idleness == float(row['idleness'])
    assert '<svg' in Path('row.svg').read_text()


def test_a_rule_from_a_file_runs_beside_the_others_but_never_from_a_csv_file(cli):
    result, _ = cli(f'sweep --family random --rules retreat --rule mine.py:Away {SMALL} --json')
    ours, theirs = result['rows'][:2], result['rows'][2:]
    assert {row['rule'] for row in theirs} == {'mine.py:Away'}
    assert without_rule(ours) == without_rule(theirs)
    assert 'never runs code' in cli('sweep --again sweep.csv 3', 2)[1]
    again, messages = cli('sweep --again sweep.csv 3 --rule mine.py:Away -o row.yaml --json')
    assert again['idleness'] == theirs[0]['idleness']
    assert 'a fleet file cannot name mine.py:Away' in messages
    assert 'no row 5' in cli('sweep --again sweep.csv 5', 2)[1]
    assert 'CSV file of a sweep' in cli('sweep --again mine.py 1', 2)[1]


def test_the_figure_spans_the_10th_to_the_90th_percentile():
    study = sweep(family='identical', sizes=3, fleets=11, periods=20)
    ratios = sorted(row['ratio'] for row in study)
    axes = study.figure().axes[2]
    assert axes.lines[0].get_ydata() == approx([ratios[5]])
    assert axes.collections[0].get_segments()[0][:, 1] == approx([ratios[1], ratios[9]])
    assert study.trace(4).summary.ratio == study[4]['ratio']


@pytest.mark.parametrize(
    ('arguments', 'cause'),
    [
        ({'sizes': []}, 'sizes is empty'),
        ({'sizes': 2.5}, 'whole number'),
        ({'rules': 'crep'}, "did you mean 'creep'"),
        ({'rules': [int]}, 'not a subclass'),
        ({'fleets': 10**6}, 'past the limit'),
        ({'executor': 4}, 'concurrent.futures'),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        sweep(**arguments)
