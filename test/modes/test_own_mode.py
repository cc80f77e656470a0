"""A mode is one class and one entry in a table."""

import ast
import json
import re
from pathlib import Path

import pytest
from pytest import approx
from support.fleets import THREE, make_fleet, optimum

import fence_patrol
from fence_patrol import InputError, plan, save_fleet, simulate
from fence_patrol.bringup.stages import stage_of
from fence_patrol.cli.main import main
from fence_patrol.modes import MODES, Mode
from fence_patrol.options import Options

ROOT = Path(fence_patrol.__file__).parent


class Alternating(Mode):
    """Every second robot sets off half a period late."""

    name = 'alternating'

    def check(self, fleet):
        if len(fleet.robots) < 2:
            raise InputError('alternating needs two robots')

    def phases(self, patrol_times, period):
        return [index % 2 * period / 2 for index in range(len(patrol_times))]


@pytest.fixture
def fleet(monkeypatch):
    monkeypatch.setitem(MODES, 'alternating', Alternating())
    return make_fleet(THREE)


def test_a_mode_of_our_own_is_planned_and_simulated(fleet):
    period = optimum(fleet)
    assert [r.phase for r in plan(fleet, 'alternating').robots] == approx([0, period / 2, 0])
    assert simulate(fleet, mode='alternating').idleness == approx(period)
    late, usual = (simulate(fleet, mode=mode) for mode in ('alternating', 'centralized'))
    assert late.transit_time != approx(usual.transit_time, rel=0.05)
    with pytest.raises(InputError, match='needs two robots'):
        simulate(make_fleet(THREE[:1]), mode='alternating')


def test_the_commands_and_the_node_list_know_it(fleet, tmp_path, capsys):
    save_fleet(fleet, path := tmp_path / 'fleet.yaml')
    for command, picture in (('simulate', 'run.html'), ('plan', 'plan.png')):
        words = [command, str(path), '--mode=alternating', f'--plot={tmp_path / picture}']
        assert main([*words, '--json']) == 0
        assert json.loads(capsys.readouterr().out)['optimal_idleness'] == approx(optimum(fleet))
    nodes = stage_of(fleet, Options.parse({'mode': 'alternating'})).nodes()
    assert (nodes[2].executable, nodes[2].parameters['mode']) == ('fence_planner', 'alternating')


def test_no_code_compares_the_name_of_a_mode_or_a_rule():
    names = {*MODES, 'reverse', 'retreat'}
    found = {
        path.name
        for path in ROOT.rglob('*.py')
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Compare)
        and any(isinstance(part, ast.Constant) and part.value in names for part in ast.walk(node))
    }
    assert found <= {'advice.py'}  # It offers the other rule.


def test_only_the_stages_read_the_flags_that_choose_one():
    flag = re.compile(r'\.(rehearse|watch)\b')
    found = [path for path in ROOT.rglob('*.py') if flag.search(path.read_text())]
    assert {path.parent for path in found} == {ROOT / 'bringup/stages'}
