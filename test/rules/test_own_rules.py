"""A user's rule: how it is found, what it is told, and what happens when it fails."""

import json
import sys
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import contacts_of, make_fleet, random_fleet
from support.rig import Rig

from fence_patrol import (
    Incident,
    InputError,
    Leg,
    Rule,
    RuleError,
    load_fleet,
    save_fleet,
    simulate,
)
from fence_patrol.cli.main import main
from fence_patrol.files.recording.label import Label
from fence_patrol.simulation import Simulation

TWO = make_fleet([(1, 2), (0.5, 3)], 4, start=[1, 3])
FILE = """from fence_patrol import Leg, Rule

class Mine(Rule):
    def react(self, touch):
        if touch.time < 2:
            return -touch.side * 1.0
        {}

    def say(self, touch):
        return {}
"""


class Away(Rule):
    def react(self, touch):
        return -touch.side * self.robot.speed_towards(-touch.side)


def test_what_a_rule_is_told():
    seen = {'r1': [], 'r2': []}

    class Noting(Away):
        def say(self, touch):
            return (int(self.robot.name[1]), touch.time)

        def react(self, touch):
            seen[self.robot.name].append(touch)
            self.velocity = super().react(touch) if touch.side else self.velocity
            return Leg(self.velocity, 0.25) if touch.side else self.velocity

    summary = simulate(TWO, rule=Noting, duration=2.05)
    assert [tuple(each) for each in seen['r1']] == [
        (0, 1, True, 0, None),
        (approx(0.25), 0, False, approx(-0.25), None),
        (approx(1), -1, True, approx(-1), None),
        (approx(1.125), 0, False, approx(-0.75), None),
        (approx(2), 1, True, approx(1), (2, approx(2))),
    ]
    assert seen['r2'][-1] == (approx(2), -1, True, approx(-1), (1, approx(2)))
    assert summary.contacts == 2


def test_a_contact_at_the_very_end_of_a_leg_comes_first_and_a_lift_adds_no_distance():
    seen = []

    class Exact(Rule):
        def react(self, touch):
            seen.append((touch.side, round(touch.odometer, 9)))
            return Leg(-touch.side * 0.7, 0.3)

    incidents = [(3 / 7 * 2.25, 'remove', 'r1'), (5, 'restore', 'r1')]
    simulate(make_fleet([(1, 2)], 0.3, incidents=incidents), rule=Exact, contacts=3)
    assert seen == [(1, 0), (-1, -0.3), (1, 0), (1, -0.075), (-1, -0.225)]


def test_a_rule_in_plain_python_has_the_contacts_of_its_built_in_twin():
    fleet = replace(
        random_fleet(2, bodies=True, rule='retreat'), incidents=[Incident(9, 'stall', 'r1')]
    )
    assert contacts_of(fleet, rule=Away, duration=40) == contacts_of(fleet, duration=40)


def test_a_velocity_is_capped_and_the_summary_says_so():
    class Racer(Rule):
        def react(self, touch):
            return -100 * touch.side

    fleet = make_fleet([(1, 2)], 4)
    assert [c.time for c in contacts_of(fleet, rule=Racer, contacts=2)] == [2, 4]
    assert 'for r1 were capped' in simulate(fleet, rule=Racer, contacts=2).notes[0]


@pytest.mark.parametrize(
    ('line', 'said', 'words'),
    [
        (
            'return 1 / 0',
            None,
            'ZeroDivisionError: division by zero (mine.py, line 7: return 1 / 0)',
        ),
        ('raise SystemExit', None, 'SystemExit (mine.py, line 7'),
        ('return Leg(1, -1)', None, 'a distance of 0 or more (mine.py, line 7'),
        ('return Leg(0, 1)', None, 'would never end; to stand still, return 0 (mine.py, line 7'),
        ('return "fast"', None, "react (mine.py, line 4) returned 'fast'"),
        ('return float("nan")', None, 'returned nan'),
        ('pass', None, 'returned None'),
        ('return Leg(-1, 0)', None, 'react (mine.py, line 4) returned 100 legs in a row'),
        ('return 1', '[1] * 65', 'say (mine.py, line 9) returned [1, 1'),
        ('return 1', '"hello"', 'not a tuple of up to 64 finite numbers'),
    ],
)
def test_a_failure_names_robot_time_and_line_and_keeps_the_run(
    line, said, words, tmp_path, capsys
):
    (tmp_path / 'mine.py').write_text(FILE.format(line, said))
    save_fleet(fleet := make_fleet([(1, 2)] * 2, 6, start=[1, 4]), tmp_path / 'f.yaml')
    spec, events = f'{tmp_path}/mine.py:Mine', tmp_path / 'e.csv'
    arguments = [str(tmp_path / 'f.yaml'), '--rule', spec, '--events', str(events), '--json']
    assert main(['simulate', *arguments]) == 1
    printed = capsys.readouterr()
    assert 'the rule Mine failed on r1 at 2.5 s: ' in printed.err and words in printed.err
    summary = json.loads(printed.out)
    assert (summary['duration'], summary['contacts']) == (approx(2.5), 2)
    assert len(events.read_text().splitlines()) == 3
    with pytest.raises(RuleError) as caught:
        simulate(fleet, rule=spec)
    assert caught.value.summary.worst_idleness == approx(2.5)


@pytest.mark.slow
def test_a_failure_passes_through_compiled_code():
    class Late(Away):
        def react(self, touch):
            return super().react(touch) / (touch.time < 50)

    simulation = Simulation(replace(TWO, rule=Late))
    simulation.compile()
    with pytest.raises(RuleError, match='ZeroDivisionError') as caught:
        simulation.run(100)
    assert 50 < caught.value.summary.duration < 55


def test_a_live_run_ends_with_the_same_message():
    class Late(Away):
        def react(self, touch):
            return super().react(touch) / (touch.time < 5)

    rig = Rig.started(replace(TWO, rule=Late), speed=10, duration=100)
    rig.finish()
    with pytest.raises(RuleError) as caught:
        simulate(TWO, rule=Late)
    assert (rig.session.phase, rig.session.reason) == ('failed', str(caught.value))


@pytest.mark.parametrize(
    ('text', 'spec', 'words'),
    [
        (None, 'mine.py:Mine', 'cannot read the rule in mine.py'),
        ('def (', 'mine.py:Mine', 'SyntaxError'),
        ('import nowhere', 'mine.py:Mine', '(mine.py, line 1: import nowhere)'),
        (FILE.format('pass', 0), 'mine.py', 'write mine.py:Mine'),
        (FILE.format('pass', 0), 'mine.py:mine', 'has no class mine; write mine.py:Mine'),
        ('class Mine: pass', 'mine.py:Mine', 'is not a subclass of fence_patrol.Rule'),
        ('import fence_patrol as f\nclass Mine(f.Rule): pass', 'mine.py:Mine', 'needs the method'),
        (None, 'crepe', "did you mean 'creep'"),
    ],
)
def test_a_rule_that_cannot_be_loaded(text, spec, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    if text:
        (tmp_path / 'mine.py').write_text(text)
    assert main(['simulate', '--rule', spec]) == 2
    assert words in capsys.readouterr().err


def test_neither_a_fleet_file_nor_a_recording_runs_code(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / 'mine.py').write_text('open("ran", "w").close()')
    text = 'fence: {length: 1}\nrule: mine.py:Mine\nrobots: [{patrol_speed: 1, walk_speed: 2}]'
    (tmp_path / 'f.yaml').write_text(text)
    assert main(['simulate', 'f.yaml']) == 2
    assert 'never runs code' in capsys.readouterr().err
    record = Label(replace(TWO, rule=Away), 'distributed').to_record()
    assert (record['rule'], Label.from_record(record, tmp_path).fleet) == ('Away', TWO)
    with pytest.raises(InputError, match='never runs code'):
        Label.from_record({**record, 'fleet': text}, tmp_path)
    with pytest.raises(InputError, match='cannot hold the class Away'):
        save_fleet(replace(TWO, rule=Away), 'g.yaml')
    assert not (tmp_path / 'ran').exists()


def test_an_installed_package_offers_a_rule_by_name(tmp_path, monkeypatch):
    (tmp_path / 'lab_rules.py').write_text(FILE.format('return -touch.side * 0.5', None))
    (about := tmp_path / 'lab_rules-1.dist-info').mkdir()
    (about / 'METADATA').write_text('Name: lab_rules\nVersion: 1\n')
    (about / 'entry_points.txt').write_text('[fence_patrol.rules]\nSlow = lab_rules:Mine\n')
    monkeypatch.syspath_prepend(tmp_path)
    save_fleet(replace(TWO, rule='slow'), tmp_path / 'f.yaml')
    found = contacts_of(load_fleet(tmp_path / 'f.yaml'), contacts=9)
    assert found == contacts_of(TWO, rule=sys.modules['lab_rules'].Mine, contacts=9)
    assert found != contacts_of(TWO, contacts=9)


@pytest.mark.parametrize(
    ('words', 'reason'),
    [
        ('onboard wall --robot tb1 --rule talk', 'no network to speak on'),
        ('onboard wall --rehearse --rule talk', 'no network to speak on'),
        ('simulate --mode delivery --rule creep', 'leave out rule'),
    ],
)
def test_a_rule_is_refused_where_it_cannot_work(words, reason, capsys):
    assert main(words.split()) == 2
    assert reason in capsys.readouterr().err
