"""The terminal view and the RViz scene."""

from dataclasses import replace

import pytest
from support.fleets import make_fleet
from support.rig import Rig

from fence_patrol import load_fleet, simulate
from fence_patrol.monitor.report import make_report
from fence_patrol.views.rviz.scene import scene
from fence_patrol.views.text.results import headline
from fence_patrol.views.text.terminal import fence_view


@pytest.mark.parametrize('size', [4, 100])
def test_the_live_views_fit_any_fleet(size):
    fleet = make_fleet([(1, 2)] * size, size, incidents=[(1, 'remove', 'r1'), (1, 'stall', 'r4')])
    rig = Rig(fleet, mode='centralized', speed=5)
    rig.session.start(0.0)
    rig.run_until(lambda: rig.session.time > 2)
    report = make_report(rig.observer, rig.session.status(), rig.options)
    names, robots, ages, *_ = fence_view(fleet, report, 120).plain.splitlines()
    assert ('X' in robots, len(ages)) == (True, 119)
    assert len(names) < 120 and set(names.split()) <= set(fleet.names[1:])
    labels = [shape for shape in scene(rig.observer, report) if shape.group == 'names']
    assert len(labels) == min(size, 10)
    assert labels[0].hidden and not labels[1].hidden


@pytest.mark.parametrize(('apart', 'shown'), [(0.01, 4), (10, 10)])
def test_no_name_is_written_over_another(apart, shown):
    rig = Rig.started(make_fleet([(1, 2)] * 10, 100))
    rig.run(1)
    report = make_report(rig.observer, rig.session.status(), rig.options)
    report = replace(report, positions=[apart * i for i in range(10)])
    labels = [shape for shape in scene(rig.observer, report) if shape.group == 'names']
    assert sum(not label.hidden for label in labels) == shown


def test_no_ratio_is_shown_before_a_period_has_passed():
    fleet = load_fleet('default')
    assert headline(simulate(fleet, duration=3)) == 'recent idleness 3 s, in the first period'
    assert headline(simulate(fleet, duration=6)).endswith('1.052 x optimum 5.704 s')
