"""A target is met only by a sound run that was seen whole. A miss stands in any run."""

from dataclasses import replace
from unittest.mock import Mock

import pytest
from support.fleets import DEFAULT, lab_fleet, make_fleet
from support.lab import started

from fence_patrol import Incident, Rule, RuleError, save_fleet, simulate
from fence_patrol.model.status import STOP_REASON, Status
from fence_patrol.model.summary import RehearsalReport
from fence_patrol.monitor.report import make_report
from fence_patrol.monitor.target_text import verdict_line
from fence_patrol.views.text.results import headline, summary_text

JAM = replace(make_fleet([(0.5, 2), (0.8, 1.5)], start=[0.5, 0.6]), target_idleness=10)
SOUND = replace(make_fleet(DEFAULT, 10), target_idleness=20)


def losing(*names, at=100, target=20):
    lost = [Incident(at, 'remove', name) for name in names]
    return replace(SOUND, incidents=lost, target_idleness=target)


def test_a_jam_is_not_judged_and_comes_first_in_the_text_and_the_plot(cli, monkeypatch):
    save_fleet(JAM, 'jam.yaml')
    result, _ = cli('simulate jam.yaml --duration 1min --json', status=1)
    assert (result['target_met'], result['not_judged']) == (None, 'the run failed')
    assert result['failure'].startswith('r1 and r2 jam at 0.333')
    monkeypatch.setattr('fence_patrol.views.pictures.save', save := Mock())
    text, _ = cli('simulate jam.yaml --duration 1min --plot p.png', status=1)
    title = save.call_args.args[0].texts[0].get_text()
    for first, second, *_ in (text.split('\n'), title.split('\n')):
        assert first.startswith('The run failed: r1 and r2 jam') and 'not judged' in second


@pytest.mark.parametrize(('target', 'met'), [(20, None), (7, False)])
def test_a_rule_that_raises(target, met):
    class Failing(Rule):
        def react(self, touch):
            return -touch.side * self.robot.speed_towards(-touch.side) / (touch.time < 100)

    with pytest.raises(RuleError) as caught:
        simulate(replace(SOUND, target_idleness=target), rule=Failing, duration=200)
    summary = caught.value.summary
    assert (summary.target_met, summary.failure) == (met, str(caught.value))
    assert summary_text(summary).startswith('The run failed: the rule Failing failed')


@pytest.mark.parametrize(
    ('fleet', 'limit', 'why'),
    [
        (SOUND, {'duration': 20}, 'the run is no longer than the target'),
        (SOUND, {'duration': 20.1}, None),
        (losing(*SOUND.names), {'duration': 101}, 'no robot is working'),
        (losing(*SOUND.names), {'contacts': 10**6}, 'all robots stand still'),
    ],
)
def test_a_run_that_proves_nothing(fleet, limit, why):
    summary = simulate(fleet, **limit)
    assert (summary.target_met, summary.not_judged) == (None if why else True, why)
    assert (why or 'no point went') in summary_text(summary).split('\n')[0]


@pytest.mark.parametrize(
    ('fleet', 'reachable'),
    [
        (losing('r1'), True),
        (losing('r1', 'r2', 'r3'), False),
        (replace(SOUND, incidents=[Incident(100, 'stall', 'r4')]), False),
    ],
)
def test_a_target_that_is_about_to_be_missed(fleet, reachable):
    summary = simulate(fleet, duration=101)
    assert (summary.target_met, summary.target_reachable) == (True, reachable)
    assert verdict_line(summary).endswith('cannot hold it') != reachable
    assert simulate(fleet, duration=1000).target_met is reachable


def test_halted_or_unheard_bases_are_not_judged_until_they_go_on():
    rig = started(replace(lab_fleet(), target_idleness=40))
    rig.run(45)

    def judged(status=None, **more):
        report = make_report(rig.observer, status or rig.session.status(), rig.options, **more)
        return report.summary.target_met, report.summary.failure, report.level

    assert judged() == (True, None, 'OK')
    assert judged(lost='there is no news') == (None, None, 'WARN')
    assert (
        judged(
            truth=RehearsalReport(
                collisions=0, true_idleness=41, true_off_line=0, believed_off_line=0
            )
        )[0]
        is None
    )
    rig.interlock.halt(STOP_REASON, rig.now)
    assert judged()[:2] == judged(rig.session.status().ended())[:2] == (None, None)
    rig.run(1)
    assert rig.interlock.start(rig.now) == []
    assert judged()[0] is True
    rig.interlock.halt('its pose is stale', rig.now)
    rig.session.end(rig.now)
    stored = Status.from_json(rig.session.status().to_json())
    assert judged(stored) == (None, 'halted: its pose is stale', 'ERROR')


def test_a_lasting_miss_is_told_from_one_that_is_over():
    lasting = verdict_line(simulate(losing('r1', 'r2', target=10), mode='centralized'))
    assert lasting.endswith('; it is still being missed, since these robots need 13.87 s')
    over = simulate(losing('r1', target=10), mode='centralized')
    assert over.target_met is False and 'still' not in summary_text(over)


def test_just_after_a_loss_nothing_beats_the_optimum():
    assert headline(simulate(losing('r1', 'r2'), duration=100.5)).endswith('just after a loss')
    assert '1.000 x optimum' in headline(simulate(losing('r1', 'r2'), duration=900))
