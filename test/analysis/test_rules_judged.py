"""A fleet is judged under its own rule, and one that does not settle is offered creep."""

from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, contacts_of, make_fleet

from fence_patrol import Rule, analyze, load_fleet, save_fleet, tune
from fence_patrol.analysis.creep_trial import try_creep
from fence_patrol.analysis.warning import warnings_for
from fence_patrol.cli.main import main
from fence_patrol.modes import DEFAULT_MODE
from fence_patrol.views.text.advice import analysis_text

IDENTICAL = load_fleet('identical')
CONVOY = make_fleet([(1, 2)] * 2, 3, body_length=0.5, turnaround=0.5, start=[2.25, 2.75])


class Idle(Rule):
    def react(self, touch):
        return -touch.side * self.robot.speed_towards(-touch.side) / 2


@pytest.fixture
def said(tmp_path, capsys):
    def analyzed(fleet, *words):
        save_fleet(fleet, tmp_path / 'f.yaml')
        assert main(['analyze', str(tmp_path / 'f.yaml'), *words]) == 0
        return capsys.readouterr().out

    return analyzed


@pytest.mark.parametrize('rule', ['creep', 'talk'])
def test_the_settling_time_is_that_of_a_run(rule):
    found = analyze(IDENTICAL, rule=rule)
    assert (found.verdict, found.evidence, found.rule) == ('converges', 'simulation', rule)
    assert (found.stable, found.stable_by, found.spectral_radius) == (None, None, None)
    contacts = contacts_of(IDENTICAL, rule=rule, duration=2 * found.seconds)
    last_miss = max(c.time for c in contacts if abs(c.position - round(c.position)) > 0.004)
    assert found.seconds == approx(last_miss + found.optimal_idleness)


def test_a_monotone_fleet_has_no_proof_under_a_rule_of_the_users():
    found = analyze(make_fleet(DEFAULT[:2], 10), rule=Idle)
    assert found.monotone and found.rule == 'Idle'
    assert (found.verdict, found.evidence) == ('does_not_converge', 'simulation')
    assert found.simulated_idleness == approx(2 * found.optimal_idleness)


def test_the_command_says_that_it_is_no_proof(said, tmp_path):
    text = said(IDENTICAL, '--rule=creep', f'--plot={tmp_path}/a.png')
    assert 'settles on the optimal' in text and 'simulation of this start, and is no proof' in text
    assert 'spectral' not in text and (tmp_path / 'a.png').exists()


def test_creep_is_offered_before_tune_and_was_tried(said):
    fleet = make_fleet([(1, 2)] * 2, 3, start=[0.5, 1])
    warning, text = warnings_for(fleet, DEFAULT_MODE)[0], said(fleet)
    for each in (warning, text):
        assert each.index('rule: creep') < each.index('odometer') < each.index('tune')
        assert '5% more idleness' in each
    assert f'settled in about {analyze(fleet, rule="creep").seconds:.0f} s' in text
    assert warnings_for(replace(fleet, rule='creep'), DEFAULT_MODE) == []


@pytest.mark.slow
def test_creep_is_not_offered_where_it_fails_too():
    with_creep = try_creep(CONVOY, found := analyze(CONVOY))
    assert with_creep.verdict == 'does_not_converge'
    assert 'creep' not in analysis_text(CONVOY, found, with_creep=with_creep)


def test_a_creep_speed_that_is_too_high_is_named(said):
    fleet = replace(make_fleet([(1, 2)] * 2, 3, 'creep', start=[0.5, 1]), creep_speed=2)
    assert 'Set rule: creep, with no creep_speed' in said(fleet)


def test_tune_leaves_a_fleet_alone_that_settles_by_its_rule():
    fleet = replace(IDENTICAL, rule='creep')
    assert tune(fleet).fleet == fleet
