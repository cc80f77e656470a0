"""The monitor on published states."""

import math
from operator import attrgetter

import pytest
from pytest import approx
from support.fleets import DEFAULT, make_fleet
from support.rig import Rig

from fence_patrol import simulate
from fence_patrol.model.state import Duty, State
from fence_patrol.model.status import Status
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.report import Report, make_report
from fence_patrol.monitor.traces.history import History
from fence_patrol.options import Options

FLEET = make_fleet(DEFAULT, 10)


@pytest.mark.slow
@pytest.mark.parametrize('lost', [slice(0, 30), slice(200, 201)], ids=['late', 'one change'])
def test_a_monitor_that_missed_something_says_so_until_it_knows_again(lost):
    rig = Rig.started(FLEET, speed=math.inf, duration=500)
    rig.finish()
    moving = [state for state in rig.states if all(state.velocities)]
    states = [b for a, b in zip([None, *moving], moving) if not a or a.velocities != b.velocities]
    del states[lost]
    observer, unknown = StateObserver(FLEET, states[0], dwell=3), 0
    for state in states[1:]:
        observer.see(state)
        report = make_report(observer, Status(), Options())
        if report.summary.idleness is None:
            unknown += 1
            assert report.summary.mean_age is report.summary.detection is None
            assert (report.level, 'history is short' in report.message) == ('WARN', True)
        elif not observer.meter.whole:
            figures = attrgetter('idleness', 'mean_age', 'detection')
            expected = simulate(FLEET, duration=state.time, dwell=3)
            assert figures(report.summary) == approx(figures(expected))
    assert 40 < unknown < 70
    assert (report.level, report.summary.worst_idleness) == ('OK', None)
    assert Report.from_json(report.to_json()) == report


def test_the_last_picture_shows_how_robots_moved_before_the_run_stopped_them():
    fleet, history = make_fleet([(1, 2)], 10), History()
    observer = StateObserver(fleet, State(0.0, [9.0], [-1.0], (Duty.WORKING,)), history)
    observer.see(State(2.0, [7.0], [0.0], (Duty.WORKING,)))
    observer.summary(0)
    assert history.last_moves().tolist() == [[2, 0, 7, -1]]
