"""Rules with memory on board, where a distance is the base's own reckoning."""

import random
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import optimum
from support.marks import thorough
from support.onboard_rig import OnboardRig

from fence_patrol import Leg, Rehearsal, Rule, load_fleet
from fence_patrol.hardware.onboard.watcher import Watcher
from fence_patrol.options import Options
from fence_patrol.rules.runner import runners_of
from fence_patrol.world.rule_server import RuleServer

IDENTICAL = load_fleet('identical_wall')
ALONE = replace(IDENTICAL, robots=[replace(IDENTICAL.robots[0], start=1.5)])


def settled_ratio(seed, rule='creep'):
    """The idleness over the plan in the last three of at most 24 periods."""
    draw = random.Random(seed)
    robots = [replace(r, start=r.start + draw.uniform(-0.25, 0.25)) for r in IDENTICAL.robots]
    rig = OnboardRig(replace(IDENTICAL, robots=robots, rule=rule, rehearsal=Rehearsal(seed)))
    period, ratios = optimum(IDENTICAL), []
    while len(ratios) < 5 or (max(ratios[-3:]) > 1.2 and len(ratios) < 24):
        rig.run(period)
        ratios.append(rig.summary().recent_idleness / period)
    assert rig.testbed.collisions == 0 and rig.truth.off_line < 0.15
    return max(ratios[-3:])


@pytest.mark.slow
@pytest.mark.parametrize('seed', [thorough(1), 2, *map(thorough, range(3, 21))])
def test_identical_bases_settle_by_creeping(seed):
    assert settled_ratio(seed) < 1.2


class Shuttle(Rule):
    """Goes 0.4 m to the left, and then 0.2 m back."""

    def react(self, touch):
        return Leg(-0.1, 0.4) if touch.side else Leg(0.1, 0.2) if touch.odometer < -0.3 else 0.0


def test_a_leg_ends_where_the_base_has_truly_got_to():
    rig, places = OnboardRig(replace(ALONE, rule=Shuttle)), []
    for _ in range(100):
        rig.run(0.12)
        places.append(rig.testbed.pose(0).x)
    assert (min(places), places[-1]) == approx((1.1, 1.3), abs=0.03)
    assert list(rig.contacts[0].values()) == ['right_front']  # That is the start.


def test_a_node_that_restarts_begins_anew_and_the_base_goes_on():
    rig = OnboardRig(replace(ALONE, rule=Shuttle))
    rig.run(3)
    rig.servers = list(map(RuleServer, runners_of(rig.fleet)))
    rig.run(9)
    assert rig.testbed.pose(0).x == approx(1.3, abs=0.03)


class Faulty(Rule):
    def react(self, touch):
        return Leg(-0.1, 0.1 / touch.side)


def test_a_rule_that_fails_stops_its_base_for_good_and_ends_a_watch():
    rig = OnboardRig(replace(ALONE, rule=Faulty))
    rig.run(6)
    controller = rig.controllers[0]
    assert rig.testbed.pose(0).x == approx(1.4, abs=0.03) and rig.commands == [(0, 0)]
    assert controller.start(rig.now) and not controller.armed
    watcher = Watcher(rig.fleet, Options(), 0.0)
    watcher.on_status(0, controller.status(rig.now))
    assert watcher.status.phase == 'failed'
    assert watcher.status.reason.startswith('the rule Faulty failed on tb1 at 2.')
    assert 'test_onboard_rules.py, line' in watcher.status.reason
