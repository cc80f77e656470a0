"""Each rule's paired difference from the first rule."""

import json
import math

import pytest
from pytest import approx
from scipy import stats
from support.fleets import PILE_UP, make_fleet

from fence_patrol import compare, load_fleet
from fence_patrol.errors import StudyWarning
from fence_patrol.studies.differences import paired_difference

pytestmark = pytest.mark.filterwarnings('error::RuntimeWarning')
IDENTICAL = load_fleet('identical')
ENDS = '_difference', '_difference_low', '_difference_high', '_pairs'


def figures(row, key='ratio'):
    return [row[key + end] for end in ENDS]


def difference(own, baseline):
    runs = ([{'run': n, 'ratio': x} for n, x in enumerate(each)] for each in (own, baseline))
    return figures(paired_difference(*runs, 'ratio'))


def test_the_sleep_data_of_students_paper():
    first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
    second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
    margin = 2.262157 * math.sqrt(13.616 / 9 / 10)  # t from a table, and the sum of squares
    assert difference(second, first) == approx([1.58, 1.58 - margin, 1.58 + margin, 10])


@pytest.mark.parametrize(
    ('own', 'baseline', 'expected'),
    [
        pytest.param([3], [1], [2, None, None, 1], id='one run'),
        pytest.param([3, 4], [1, 2], [2, 2, 2, 2], id='no variance'),
        pytest.param([1 - 1e-13] * 2, [1, 1], [0, 0, 0, 2], id='rounding noise'),
        pytest.param([None, 5, 9], [1, 2, None], [3, None, None, 1], id='missing values'),
        pytest.param([1, None], [None, 1], [None, None, None, 0], id='no pair'),
    ],
)
def test_few_pairs_and_equal_ones(own, baseline, expected):
    assert difference(own, baseline) == expected


def test_runs_are_paired_by_their_number_when_a_worker_has_lost_some():
    own = [{'run': 1, 'ratio': 12}, {'run': 2, 'ratio': 50}]
    baseline = [{'run': 0, 'ratio': 1}, {'run': 1, 'ratio': 10}]
    assert figures(paired_difference(own, baseline, 'ratio')) == [2, None, None, 1]


def test_every_interval_ends_where_a_paired_t_test_of_the_runs_turns():
    study = compare(IDENTICAL, ['creep', 'talk'], runs=4, periods=50)
    noisy = compare(IDENTICAL, ['reverse', 'talk'], runs=4, periods=20)
    cases = [(study, 'settling_time'), *((noisy, k) for k in ('ratio', 'mean_age', 'detection'))]
    for each, key in cases:
        assert figures(each[0], key) == [None, None, None, 0]
        for place in 1, 2:
            first, own = ([run[key] for run in each.runs[n::3]] for n in (0, place))
            mean, low, high, pairs = figures(each[place], key)
            assert (mean, pairs) == approx(((sum(own) - sum(first)) / 4, 4)) and low < high
            for end in low, high:
                assert stats.ttest_rel([x - end for x in own], first).pvalue == approx(0.05)
    assert figures(noisy[1], 'settling_time') == [None, None, None, 0]  # reverse never settles
    assert 'Settles in (s)' in str(study) and 'Settles in (s)' not in str(noisy)
    assert max(map(len, f'{study}\n{noisy}'.splitlines())) <= 100


def test_the_table_gives_signs_except_to_what_rounds_to_zero():
    study = compare(IDENTICAL, ['reverse', 'talk'], runs=1, periods=20)
    study[1].update(zip([f'ratio{end}' for end in ENDS], [-1e-5, -0.25, 0.25, 7]))
    study[1].update(zip([f'settling_time{end}' for end in ENDS], [-1800, -3000, -600, 5]))
    head, talk, planner = str(study).split('\n\n')[2].splitlines()
    assert head.startswith('Minus reverse') and 'Settles in (min)' in head
    assert ' '.join(talk.split()) == 'talk 0.000 -0.250 to +0.250 7 -30.0 -50.0 to -10.0 5'
    assert planner.split()[2:] == ['-', '1', '-', '-', '0']


def test_a_first_rule_that_always_fails_or_jams_leaves_no_differences(cli):
    words = 'compare identical --rules mine.py:Typo talk --runs 2 --periods 20 --workers 1'
    result, _ = cli(f'{words} --json', 1)
    jammed = compare(
        make_fleet(PILE_UP), ['reverse', 'retreat'], runs=2, starts='file', periods=20
    )
    assert result['baseline'] == 'mine.py:Typo'
    assert [figures(row) for row in result['rows'] + jammed] == [[None, None, None, 0]] * 6
    assert 'no differences from reverse' in str(jammed)


def test_an_interrupted_study_pairs_the_runs_that_were_done():
    def interrupt(done):
        if done > 0.55:  # after the first two rules of the second start
            raise KeyboardInterrupt

    with pytest.warns(StudyWarning, match='5 of 9'):
        study = compare(IDENTICAL, ['reverse', 'talk'], runs=3, periods=20, progress=interrupt)
    assert [row['ratio_pairs'] for row in study] == [0, 2, 1]
    assert json.loads(json.dumps(study, allow_nan=False)) == study
