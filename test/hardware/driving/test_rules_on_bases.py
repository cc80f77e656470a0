"""Rules with memory on bases under a world, judged by their true positions."""

from dataclasses import replace

import pytest
from support.fleets import lab_fleet, optimum
from support.lab import assert_sound, started

from fence_patrol import Fence, Fleet, Hardware, Leg, Robot, Rule


def identical(rule):
    robots = []
    for name, start in zip('abc', [0.4, 0.9, 2.2]):
        base = Hardware(f'{name}/cmd_vel', pose=f'{name}/pose', size=0.18)
        robots.append(Robot(name, 0.12, 0.21, start=start, body_length=0.36, hardware=base))
    return Fleet(Fence(3), robots, rule)


@pytest.mark.thorough
@pytest.mark.parametrize('rule', ['creep', 'talk'])
def test_identical_bases_settle_and_then_seldom_slow_down(rule):
    rig = started(identical(rule))
    period, slow = optimum(rig.fleet), []
    rig.run(14 * period)
    for _ in range(500):
        rig.run(period / 100)
        slow += [0 < abs(drive) < 0.12 for drive in rig.patrol.drives.values()]
    assert rig.truth.observer.summary(0).recent_idleness < 1.1 * period
    assert sum(slow) < 0.05 * len(slow)
    assert_sound(rig)


class Faulty(Rule):
    def react(self, touch):
        return Leg(-0.2, 0.1 / touch.side)


def test_all_bases_stop_when_a_rule_fails():
    rig = started(replace(lab_fleet(), rule=Faulty))
    rig.run_until(lambda: not rig.stopped(), 1)
    rig.run_until(lambda: rig.session.phase == 'failed', 2)
    assert rig.stopped() and 'the rule Faulty failed' in rig.session.reason
