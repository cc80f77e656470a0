"""Releases and stops on board, and what a watcher makes of them."""

from dataclasses import replace

import pytest
from support.fleets import changed, lab_fleet
from support.onboard_rig import OnboardRig

from fence_patrol import Rehearsal, load_fleet
from fence_patrol.hardware.onboard.onboard_status import OnboardStatus
from fence_patrol.hardware.onboard.watcher import Watcher
from fence_patrol.hardware.sensing.samples import Sample
from fence_patrol.model.state import Duty
from fence_patrol.options import Options


@pytest.mark.slow
def test_a_base_that_runs_low_is_released_and_patrols_again_once_charged():
    fleet = load_fleet('wall')
    base = replace(fleet.robots[1].hardware, battery='battery', release_below=0.8)
    rehearsal = Rehearsal(battery_life=150, dock_time=15)
    rig = OnboardRig(replace(changed(fleet, 1, hardware=base), rehearsal=rehearsal))
    controller = rig.controllers[1]
    rig.run(10)
    last = rig.sent[1]
    assert 4 < last[0] < 9 and last[1] == (0, 0)
    assert controller.status(rig.now).text.startswith('released: its charge of')
    assert controller.start(rig.now) and controller.take_back(rig.now)
    while controller.release.active:
        assert rig.sent[1] == last and rig.now < 80
        rig.step()
    rig.run(3)
    statuses = [each.status(rig.now) for each in rig.controllers]
    assert [(each.level, each.text) for each in statuses] == [('OK', 'patrolling')] * 3
    assert rig.sent[1][0] == rig.now
    assert rig.testbed.collisions == 0 and rig.truth.off_line < 0.15


def test_a_watcher_counts_a_stopped_robot_as_stalled_and_all_stopped_as_a_halt():
    fleet = lab_fleet()
    robots = [
        replace(r, hardware=replace(r.hardware, odom=None, pose=r.name)) for r in fleet.robots
    ]
    watcher = Watcher(replace(fleet, robots=robots), Options(), 0.0)
    steps = iter(range(1000))

    def after(*statuses):
        for robot, each in enumerate(statuses):
            watcher.on_status(robot, each)
        for _ in range(10):
            now = next(steps) / 20
            for robot in range(3):
                pose = fleet.fence.geometry.pose(1 + robot + 0.1 * now)
                watcher.see(robot, 'pose', Sample(now, pose), now)
            state = watcher.tick([], now, now)
        return watcher.status.phase, state.duties, [b.hold_text for b in watcher.status.bases]

    goes, starts = OnboardStatus('patrolling'), OnboardStatus('ready', 'about to start')
    stands = OnboardStatus('stopped', 'by its service')
    gone = OnboardStatus('released', 'on request')
    working, stalled = Duty.WORKING, Duty.STALLED
    assert after(goes, goes, starts) == ('running', (working,) * 3, [])
    assert after(goes, stands, gone) == (
        'running',
        (working, stalled, stalled),
        ['b is stopped: by its service', 'c is released: on request'],
    )
    assert after(stands)[0] == 'halted' and not watcher.status.fault
    assert after(goes, goes, goes) == ('running', (working,) * 3, [])
    assert after(stands)[1][0] == stalled and not watcher.notices()
