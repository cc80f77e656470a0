"""The page, the plots and RViz share their colours."""

import json
import re

from matplotlib.colors import to_hex
from support.fleets import make_fleet
from support.rig import Rig

from fence_patrol.monitor.report import make_report
from fence_patrol.monitor.traces.history import History
from fence_patrol.simulation import Simulation
from fence_patrol.views.page.document import document
from fence_patrol.views.plots.figure import new_figure
from fence_patrol.views.plots.space_time import name_robots
from fence_patrol.views.rviz.scene import scene


def test_a_robot_has_one_colour_everywhere():
    fleet = make_fleet([(1, 2)] * 6, 6)
    rig = Rig.started(fleet, mode='delivery', speed=5)
    rig.run(1)
    report = make_report(rig.observer, rig.session.status(), rig.options)
    assert {'patrolling', 'walking'} <= set(report.activities)
    in_rviz = [to_hex(s.colour) for s in scene(rig.observer, report) if s.group == 'robots']
    Simulation(fleet, history=(history := History())).run(1)
    axes = new_figure(4, 4).subplots()
    axes.set_ylim(0, 6)
    name_robots(axes, fleet, history)
    content = json.loads(re.search('application/json">(.*?)</script>', document({}))[1])
    assert in_rviz == [to_hex(t.get_color()) for t in axes.texts] == content['palette']['robots']
    assert len(set(in_rviz)) == 6
