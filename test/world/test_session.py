"""The world's logic on a virtual clock."""

import math
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, contacts_of, make_fleet, optimum, random_fleet
from support.rig import Rig

from fence_patrol import Disturbances, Incident, simulate
from fence_patrol.world.backpressure import Backpressure

FLEET = make_fleet(DEFAULT, 10)


@pytest.mark.parametrize('speed', [0.5, 30, math.inf])
@pytest.mark.parametrize('seed', range(4))
def test_lockstep_equals_simulate_at_any_speed_even_for_chaotic_fleets(seed, speed):
    fleet = random_fleet(seed, rule='retreat', mixed=True, bodies=seed % 2)
    fleet = replace(fleet, disturbances=Disturbances(seed, 0.1, 0.05 * (seed % 2), 0.2))
    actions = enumerate(['stall', 'restore', 'remove', 'restore'], 1)
    fleet = replace(fleet, incidents=[Incident(10 * i, action, 'r2') for i, action in actions])
    rig = Rig.started(fleet, speed=speed, duration=60)
    assert rig.finish().idleness == approx(simulate(fleet, duration=60).idleness, abs=1e-6)
    assert rig.contacts == contacts_of(fleet, duration=60)
    assert rig.log == []


def test_a_halt_pauses_lockstep_and_changes_no_result():
    rig = Rig.started(FLEET, speed=10, duration=100)
    rig.run(3)
    rig.session.halt('test', rig.now)
    rig.run(0.2)
    halted = rig.states[-1]
    rig.run(5)
    assert rig.states[-1] == halted
    assert not any(halted.velocities)
    rig.session.start(rig.now)
    assert rig.finish().idleness == approx(simulate(FLEET, duration=100).idleness, abs=1e-6)


def test_in_real_time_robots_stand_for_their_answers_and_a_halt_ages_the_fence():
    rig = Rig.started(FLEET, timing='realtime')
    rig.run(200)
    assert rig.session.time == approx(200, abs=0.1)
    assert 1.002 < rig.summary().ratio < 1.03
    rig.session.halt('test', rig.now)
    rig.run(30)
    rig.session.start(rig.now)
    rig.run(10)
    assert rig.summary().idleness == approx(30 + optimum(FLEET), rel=0.02)
    assert rig.observer.misses == 0


@pytest.mark.parametrize('mode', ['centralized', 'delivery'])
def test_followers_lose_nothing_in_real_time(mode):
    rig = Rig.started(FLEET, timing='realtime', mode=mode, duration=70)
    assert rig.finish().idleness == approx(optimum(FLEET), abs=1e-6)


def test_a_robot_that_never_shows_up_is_named():
    rig = Rig.started(FLEET, wait=8)
    rig.mute = {2}
    rig.finish()
    assert (rig.session.phase, rig.session.reason) == (
        'failed',
        'r3 did not show up within 8 s; raise the option wait',
    )
    assert rig.log == ['waiting for r3']


def test_only_a_few_of_many_absent_robots_are_named():
    rig = Rig.started(make_fleet([(1, 2)] * 50, 50), wait=8)
    rig.mute = set(range(50))
    rig.finish()
    assert rig.log == ['waiting for r1, r2, r3, r4, r5 and 45 more']


@pytest.mark.parametrize('mode', ['distributed', 'delivery'])
def test_a_silent_robot_is_stalled_and_taken_back(mode):
    rig = Rig.started(FLEET, speed=50, mode=mode, duration=900)
    rig.run(2)
    rig.mute = {1}
    rig.run(5)
    rig.mute = set()
    summary = rig.finish()
    assert [(i.action, i.robot) for i in summary.incidents] == [('stall', 'r2'), ('restore', 'r2')]
    assert summary.idleness == approx(optimum(FLEET), abs=1e-6)


def test_without_a_planner_the_robots_keep_their_schedules():
    rig = Rig.started(FLEET, speed=50, mode='centralized', duration=400)
    rig.run(1)
    rig.planner_alive = False
    for on_duty in (False, True):
        rig.session.set_on_duty(3, on_duty, rig.now)
        rig.run(5)
    assert rig.finish().idleness == approx(optimum(FLEET), abs=1e-6)
    assert 'the planner does not answer; the robots keep their schedules' in rig.log


def test_the_world_waits_for_a_monitor_that_is_behind_but_not_for_a_dead_one():
    backpressure = Backpressure(patience=3)
    backpressure.acknowledged(0, False, now=10)
    for stamp in range(1, 300):
        backpressure.published(stamp)
    assert backpressure.full(now=11)
    assert not backpressure.full(now=14)
    backpressure.acknowledged(200, False, now=14)
    assert not backpressure.full(now=14)


def test_at_the_end_the_world_waits_for_a_monitor_only_while_it_is_there():
    session = Rig.started(make_fleet(DEFAULT)).session
    session.backpressure.acknowledged(0, False, 0.0)
    session.end(0.0)
    assert not session.done(1.0)
    session.backpressure.monitor_left()
    assert session.done(1.0)


def test_the_wait_for_a_live_monitor_ends_with_its_summary_or_after_five_seconds():
    backpressure = Backpressure(patience=3)
    backpressure.acknowledged(0, False, now=14)
    assert not backpressure.may_exit(ended_at=10, now=14.5)
    assert backpressure.may_exit(ended_at=10, now=15.5)
    backpressure.acknowledged(0, True, now=14)
    assert backpressure.may_exit(ended_at=10, now=14.5)


def test_a_robot_that_was_stood_down_while_silent_stays_down():
    rig = Rig.started(replace(FLEET, incidents=[Incident(200, 'stall', 'r2')]), speed=50)
    rig.run(1)
    rig.mute = {1}
    rig.run_until(lambda: rig.session.time > 250)
    rig.mute = set()
    rig.run(2)
    assert [incident.action for incident in rig.summary().incidents] == ['stall']


def test_a_run_that_counts_contacts_ends_when_there_can_be_no_more():
    rig = Rig.started(
        make_fleet([(1, 2)], incidents=[(2.7, 'stall', 'r1')]), speed=50, contacts=100
    )
    assert rig.finish().contacts == 3


def test_followers_begin_exactly_at_their_places():
    fleet = make_fleet([(1, 3), (0.3, 0.5), (0.3, 0.5)], 10, turnaround=0.5)
    rig = Rig.started(fleet, mode='delivery', speed=50, duration=100)
    assert rig.finish().worst_idleness == approx(optimum(fleet), abs=1e-6)
