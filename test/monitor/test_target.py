"""The verdict on a target idleness."""

import math
from dataclasses import astuple, replace

import pytest
from pytest import approx
from support import oracle
from support.fleets import DEFAULT, closed, make_fleet, random_fleet
from support.rig import Rig

from fence_patrol import Incident, simulate
from fence_patrol.model.status import Status
from fence_patrol.model.summary import Miss, Summary
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.report import make_report
from fence_patrol.options import Options
from fence_patrol.views.text.results import summary_text

ALONE = make_fleet([(1, 2)], 400)  # It patrols from 400 m to 0, and is back after 600 s.
PAUSED = replace(
    make_fleet(DEFAULT, 10, incidents=[(40, 'stall', 'r1'), (70, 'restore', 'r1')]),
    target_idleness=20,
)


def aiming(fleet, target):
    return replace(fleet, target_idleness=target)


def test_a_target_that_is_just_reached_is_met():
    summary = simulate(aiming(ALONE, 600), duration=86_400)
    assert (summary.target_met, summary.target_missed) == (True, None)
    first = ' '.join(summary_text(summary).split('\n')[0].split())
    assert first == 'Target met 10 min: no point went unpatrolled for more than 10 min'
    assert simulate(ALONE, duration=100).target_met is None


def test_of_equal_misses_the_first_is_named_and_one_that_is_still_open_counts():
    summary = simulate(aiming(ALONE, 599), duration=6100)
    assert summary.target_met is False
    assert astuple(summary.target_missed) == approx((600, 600, 400, 599, 6100))
    assert Summary.from_dict(summary.to_dict()) == summary
    stalled = replace(ALONE, incidents=[Incident(700, 'stall', 'r1')], target_idleness=900)
    summary = simulate(stalled, duration=7200)
    assert summary.target_missed == Miss(7100, 7200, 300, 1000, 7200)
    first, second, *_ = summary_text(summary).split('\n')
    assert first.startswith('Target missed')
    assert first.endswith('300.0 m went unpatrolled for 1 h 58 min 20 s, until t = 2 h')
    assert second.endswith('first at 16 min 40 s, and still at the end')


@pytest.mark.parametrize('seed', range(12))
def test_the_oracle_finds_that_wait_at_that_place_and_time(seed):
    fleet = random_fleet(seed, bodies=seed % 2, rule='retreat', most=3)
    end = 6 * simulate(fleet, duration=1).optimal_idleness
    who, length = fleet.names[0], fleet.fence.length
    pause = [Incident(0.3 * end, 'stall', who), Incident(0.6 * end, 'restore', who)]
    fleet = replace(fleet, incidents=pause[: seed % 3])
    passes = oracle.ExactRun(fleet).run(until=end).passes
    worst, tick = oracle.idleness(passes, length, 0, end), 1e-5
    assert simulate(aiming(fleet, worst + tick), duration=end).target_met is True
    target = 0.85 * worst
    miss = simulate(aiming(fleet, target), duration=end).target_missed
    assert miss.idleness == approx(worst)
    there = oracle.idleness(passes, length, miss.time - tick, miss.time, at=miss.position)
    assert there == approx(worst)
    assert oracle.idleness(passes, length, 0, miss.time - tick) < worst
    assert oracle.idleness(passes, length, 0, miss.since) == approx(target)
    assert oracle.idleness(passes, length, miss.until - tick, end) > target
    if miss.until + tick < end:
        assert oracle.idleness(passes, length, miss.until + tick, end) <= target


@pytest.mark.parametrize('mode', ['distributed', 'centralized', 'circling'])
def test_the_monitor_of_a_live_run_gives_the_verdict_of_a_simulation(mode):
    fleet = aiming(closed(PAUSED), 6)
    rig = Rig.started(fleet, mode=mode, speed=math.inf, duration=90)
    rig.finish()
    live = make_report(rig.observer, Status(), Options()).summary.target_missed
    simulated = simulate(fleet, mode=mode, duration=90).target_missed
    assert astuple(live) == approx(astuple(simulated), abs=1e-5)


@pytest.fixture(scope='module')
def states():
    rig = Rig.started(PAUSED, speed=math.inf, duration=160)
    rig.finish()
    return rig.states


def report_on(states, **options):
    observer = StateObserver(PAUSED, states[0])
    for state in states[1:]:
        observer.see(state)
    return make_report(observer, Status(), Options(**options))


def test_a_short_history_proves_a_miss_but_never_success(states):
    def without(start, end):
        return report_on([state for state in states if not start <= state.time < end]).summary

    assert without(0, 100).target_met is None
    assert without(30, 100).target_met is None
    assert 'history is short' in summary_text(without(0, 100)).split('\n')[0]
    assert without(0, 45).target_met is False
    assert 'at least' in summary_text(without(0, 45)).split('\n')[0]
    assert without(100, 110).target_missed == report_on(states).summary.target_missed


def test_the_target_is_the_alarms_default_and_the_message_leads_with_the_verdict(states):
    def until(time, **options):
        report = report_on([state for state in states if state.time < time], **options)
        return report.level, report.message.split(':')[0]

    assert until(40) == ('OK', 'target of 20 s met')
    assert until(80) == ('WARN', 'target of 20 s missed')
    assert until(80, warn_idleness=100) == ('OK', 'target of 20 s missed')
    assert until(80, error_idleness=25) == ('ERROR', 'target of 20 s missed')
    assert until(160) == ('OK', 'target of 20 s missed')
