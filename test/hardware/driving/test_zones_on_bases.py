"""Bases under the plan for a fence with zones, judged by their true positions."""

from dataclasses import replace

import pytest
from pytest import approx
from support.marks import slow
from support.rig import BaseRig

from fence_patrol import Fence, Fleet, Hardware, Robot, Zone, plan
from fence_patrol.model.status import Status
from fence_patrol.monitor.report import make_report
from fence_patrol.options import Options

SQUARE = Fence(points=[(0, 0), (4, 0), (4, 4), (0, 4)], closed=True)


@pytest.mark.parametrize(('fence', 'gate'), [(Fence(16), (1, 2)), slow(SQUARE, (15, 1))])
def test_bases_keep_the_planned_ratio_and_walk_over_unguarded_ground(fence, gate):
    robots = [
        Robot(name, 0.3, 0.7, start=x, body_length=0.8, hardware=Hardware(f'{name}/v', pose=name))
        for name, x in (('a', 1.6), ('b', 15))
    ]
    zones = [Zone('gate', 30, *gate), Zone('river', None, 6, 10)]
    fleet = Fleet(fence, robots, target_idleness=100, zones=zones)
    planned, rig = plan(fleet), BaseRig(fleet, mode='centralized', start=True)
    rig.run(2.2 * planned.optimal_idleness)
    truth = rig.truth.report()
    assert (truth.collisions, truth.true_target_ratio) == (
        0,
        approx(planned.target_ratio, rel=0.1),
    )
    speeds = [-s.velocities[1] for s in rig.states if 7.5 < s.positions[1] < 8.5]
    assert max(speeds) > 0.5
    assert make_report(rig.observer, Status(), Options(), truth).summary.target_met is True
    assert rig.summary().measured[1].patrol_speed == approx(0.27, rel=0.1)
    missed = replace(truth, true_target_ratio=1.2)
    summary = make_report(rig.observer, Status(), Options(), missed).summary
    assert summary.not_judged == 'by their true positions, the target ratio is 1.2'
