"""Results show as tables in a notebook."""

import pickle
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from fence_patrol import (
    Fence,
    Fleet,
    Robot,
    Summary,
    Zone,
    audit,
    compare,
    load_fleet,
    plan,
    simulate,
    size,
    sweep,
)
from fence_patrol.model.summary import Jam
from fence_patrol.views.text.plans import plan_text
from fence_patrol.views.text.results import summary_text
from fence_patrol.views.text.sizing import sizing_text

PAIR = Fleet(Fence(4), [Robot('a', 1, 2), Robot('b', 0.5, 3)], target_idleness=9)
NAME = '<i>$x$ & y'
ZONED = replace(PAIR, zones=[Zone(NAME, 5, from_=1, to=2)])
WALK = {NAME: [(0, 0), (4, 4), (8, 0), (12, 4)]}


def parsed(result):
    return ElementTree.fromstring(result._repr_html_().replace('<br>', '\n'))


def rows(result):
    return [[cell.text or '' for cell in row] for row in parsed(result).iter('tr')]


def words(lines):
    return [' '.join(line).split() for line in lines]


def printed(text):
    return [line.split() for line in text.splitlines()]


def test_a_summary_and_a_sizing_have_the_rows_of_their_commands():
    summary, sizing = simulate(ZONED, duration=60), size(ZONED)
    assert words(rows(summary)) == printed(summary_text(replace(summary, notes=())))
    assert words(rows(sizing)) == printed(sizing_text(sizing))


@pytest.mark.parametrize(
    ('name', 'mode'), [('default', 'delivery'), ('compound', 'circling'), ('wall', 'distributed')]
)
def test_a_plan_has_the_robots_of_its_command(name, mode):
    found = plan(fleet := load_fleet(name), mode)
    table = printed(plan_text(fleet, found).partition('\n\n')[0])
    assert words(rows(found))[-len(table) :] == table
    assert rows(found)[1] == ['Idleness', f'{found.optimal_idleness:.6g} s']


def test_a_plan_names_the_robot_in_the_way():
    slow = Robot('slow', 1, 2, body_length=0.5, turnaround=100)
    shown = dict(rows(plan(replace(PAIR, robots=[*PAIR.robots, slow])))[:3])
    assert 'since slow cannot turn' in shown['Idleness']
    assert shown['Without slow'] == f'{plan(PAIR).optimal_idleness:.6g} s'


def test_an_audit_has_its_verdict_lapses_zones_and_guards():
    found = audit(ZONED, WALK)
    assert parsed(found)[0].text.startswith('Target missed')
    tables = [[row[0].text for row in table.iter('tr')] for table in parsed(found).iter('table')]
    numbers = [str(number + 1) for number in range(len(found.lapses))]
    assert tables == [['Lapse', *numbers], ['Zone', NAME, '(rest of fence)'], ['Guard', NAME]]


def test_a_failure_comes_first_and_the_notes_last():
    summary = Summary(1, 2, None, None, 3, Jam(1, 0, ('a', 'b')), notes=('Mind this.',))
    first, _, last = parsed(summary)
    assert 'a and b jam' in first.text and last.text == 'Mind this.'


@pytest.mark.parametrize('make', [plan, simulate, size, lambda fleet: audit(fleet, WALK)])
def test_names_are_escaped_and_a_copy_shows_the_same(make):
    result = make(ZONED)
    before = set(vars(result))
    assert NAME in ''.join(parsed(result).itertext())
    assert not {'i', 'style'} & {each.tag for each in parsed(result).iter()}
    assert pickle.loads(pickle.dumps(result))._repr_html_() == result._repr_html_()
    assert set(vars(result)) == before


def test_long_tables_are_cut_short():
    names = [row[0] for row in rows(plan(Fleet(Fence(9), [Robot('r', 1, 2, count=500)])))]
    assert names[-12:-9] == ['r20', '... 470 more', 'r491'] and len(names) < 40
    laps = [(4 * turn, 4 * (turn % 2)) for turn in range(200)]
    found = audit(Fence(4), {'a': laps}, idleness=7)
    assert f'20 worst of {len(found.lapses)}' in found._repr_html_() and len(rows(found)) < 30


def test_a_study_has_the_cells_of_its_command(monkeypatch):
    monkeypatch.setenv('FENCE_PATROL_COMPILE', '0')
    swept, compared = sweep(sizes=2, fleets=1, periods=20), compare(PAIR, runs=1, periods=20)
    assert words(rows(swept)) == printed(str(swept))
    assert rows(swept)[1][:2] == ['monotone, rule reverse', '2']
    assert rows(compared)[0][:3] == ['Rule', 'Idleness', '10% to 90%']
    assert ' '.join(parsed(compared).itertext()).split() == str(compared).split()


def test_a_result_loads_its_view_only_when_it_is_shown():
    script = (
        'import sys; from fence_patrol.model.summary import Summary; '
        'assert "fence_patrol.views" not in sys.modules; '
        'assert "<table" in Summary(1, 2, 3, 4, 5)._repr_html_(); '
        'print({"IPython", "pandas", "matplotlib"} & set(sys.modules))'
    )
    assert subprocess.check_output([sys.executable, '-c', script], text=True) == 'set()\n'
