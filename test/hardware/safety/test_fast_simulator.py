"""A simulator that outruns the computer, and what is said of a fleet that a fault has halted."""

import pytest
from support.fleets import lab_fleet, nav2_fleet
from support.lab import assert_halts, assert_sound, of, started

from fence_patrol import Fence
from fence_patrol.model.status import STOP_REASON
from fence_patrol.monitor.report import make_report
from fence_patrol.views.text.results import summary_text


def under_way(rate):
    rig = started(nav2_fleet(Fence(3), [1, 2.4]), rate=rate)
    rig.run(1)
    return rig


def keep_waiting(rig, who, seconds):
    rig.kept_waiting, rig.world_alive = who - {'world'}, 'world' not in who
    rig.run(seconds)
    stopped = rig.stopped()
    rig.kept_waiting, rig.world_alive = set(), True
    return stopped


@pytest.mark.parametrize('who', [{0}, {0, 1}, {'world'}, {'world', 0, 1}])
def test_the_bases_stand_while_messages_are_late_and_then_go_on(who):
    rig = under_way(3)
    for seconds in (0.46, 1.2):
        assert keep_waiting(rig, who, seconds) == (len(who) < 3)
        rig.run(1)
        assert all(map(any, rig.commands.values()))
        assert_sound(rig)
    assert 'outran this computer 2 times' in rig.session.status().notes[0]
    assert sum('outrun' in line for line in rig.log) == 1


def test_a_real_lab_stays_halted():
    rig = under_way(None)
    keep_waiting(rig, {0}, 0.46)
    assert_halts(rig, 'a: its driver went silent')
    assert 'simulator' not in rig.session.reason


@pytest.mark.parametrize('rate', [3, 10])
def test_any_other_fault_still_halts_a_simulated_lab_at_once(rate):
    rig = under_way(rate)
    rig.spoil = of(1, 'scan', lambda scan: scan._replace(ranges=0 * scan.ranges.clip(0, 1)))
    assert_halts(rig, 'b: its lidar is dead')
    assert ('may be too fast' in rig.session.reason) == (rate == 10)


@pytest.mark.parametrize('rate', [1, 3])
def test_a_driver_that_stays_silent_is_a_halt(rate):
    rig = under_way(rate)
    keep_waiting(rig, {0}, 2.5)
    assert_halts(rig, 'a: its driver went silent')
    assert ('may be too fast' in rig.session.reason) == (rate > 1)


def test_one_that_is_late_again_and_again_is_too_fast_and_can_be_started_anew():
    rig = under_way(4)
    while rig.session.phase == 'running':
        keep_waiting(rig, {1}, 1.2)
        rig.run(0.5)
        assert rig.now < 20
    assert_halts(rig, 'the simulator is too fast for this computer, at 4.0 times real time')
    assert 'real_time_factor) to 2 or less' in rig.session.reason
    assert rig.interlock.start(rig.now) == []
    keep_waiting(rig, {1}, 1)
    rig.run(1)
    assert_sound(rig)


def test_bases_that_ran_into_each_other_meanwhile_do_not_go_on():
    rig = started(lab_fleet(), rate=5)
    rig.run_until(lambda: rig.commands[0][0] > 0.5 and rig.commands[1][0] < -0.3)
    keep_waiting(rig, {'world', 0, 1, 2}, 1.5)
    rig.run(0.2)
    assert rig.testbed.collisions
    assert_halts(rig, 'too fast')


def test_a_reset_is_named_though_the_jump_of_a_pose_came_first():
    rig = under_way(1)
    rig.interlock.halt('a: its pose jumped', rig.now)
    rig.interlock.wiring = ['the simulator was reset']
    assert_halts(rig, 'was reset')
    assert rig.interlock.start(rig.now) == ['the simulator was reset']


@pytest.mark.parametrize('reason', ['a: its pose is NaN', STOP_REASON])
@pytest.mark.parametrize('ending', ['duration', 'ctrl-c'])
def test_a_run_that_a_fault_has_halted_says_so_first_and_fails(reason, ending):
    rig, faulty = started(lab_fleet(), duration=2), reason != STOP_REASON
    rig.run(1)
    rig.interlock.halt(reason, rig.now)
    rig.run(0.2)
    report = make_report(rig.observer, rig.session.status(), rig.options)
    assert report.level == ('ERROR' if faulty else 'OK')
    if ending == 'ctrl-c':
        rig.session.end(rig.now)
    rig.run(1)
    report = make_report(rig.observer, rig.session.status(), rig.options)
    assert report.phase == ('failed' if faulty else 'finished')
    assert report.summary.fault == (reason if faulty else None)
    assert (reason in summary_text(report.summary).splitlines()[0]) == faulty
