"""How real bases start and stop, played by MuJoCo on a virtual clock."""

import math

import pytest
from pytest import approx
from support.fleets import changed, lab_fleet
from support.lab import started
from support.marks import slow
from support.rig import BaseRig


def test_nothing_moves_until_the_start():
    rig = BaseRig(lab_fleet(mixed=True))
    for _ in range(400):
        rig.step()
        assert rig.stopped()
    assert rig.states[-1].positions == approx([1, 2, 3], abs=1e-3)
    assert rig.interlock.start(rig.now) == []
    rig.run_until(lambda: not rig.stopped(), 1)


@pytest.mark.parametrize(
    ('fleet', 'sense', 'words'),
    [
        (lab_fleet(), lambda pose: None, 'b: no pose on b/pose'),
        (lab_fleet(), lambda pose: pose._replace(x=pose.x + 0.4), 'b: it is off the line by 0.26'),
        (lab_fleet(), lambda p: p._replace(x=p.x - 1.15, y=p.y - 0.97), 'b: it is out of order'),
        (
            changed(lab_fleet(), 2, body_length=0.3),
            lambda pose: pose,
            'c: its margin is too small',
        ),
    ],
)
def test_the_check_says_what_is_wrong_by_robot(fleet, sense, words):
    rig = BaseRig(fleet, start=True, wait=2)
    rig.sense = lambda robot, pose: sense(pose) if robot == 1 else pose
    rig.run(3)
    assert rig.session.phase == 'failed'
    assert words in rig.session.reason
    assert rig.stopped()


def spoil(how):
    return lambda rig: setattr(rig, 'sense', lambda robot, p: how(p) if robot == 1 else p)


@pytest.mark.parametrize(
    ('provoke', 'reason'),
    [
        (spoil(lambda pose: None), 'b: its pose on b/pose is stale'),
        (spoil(lambda p: p._replace(x=p.x + 0.23, y=p.y + 0.19)), 'b: its pose jumped'),
        (spoil(lambda pose: pose._replace(yaw=math.nan)), 'b: its pose is NaN'),
        (lambda rig: setattr(rig, 'world_alive', False), 'silent'),
        (lambda rig: rig.interlock.halt('fence/stop', rig.now), 'fence/stop'),
    ],
)
@pytest.mark.parametrize('mode', ['distributed', slow('delivery')])
def test_every_base_stops_within_half_a_second_and_waits_for_a_start(provoke, reason, mode):
    rig = started(lab_fleet(), mode=mode)
    rig.run(9)
    rig.run_until(lambda: all(forward for forward, _ in rig.commands.values()))
    provoke(rig)
    rig.run(0.46)
    assert rig.stopped()
    rig.sense, rig.world_alive = lambda robot, pose: pose, True
    for _ in range(150):
        rig.step()
        assert rig.stopped()
    assert reason in rig.session.reason
    assert rig.interlock.start(rig.now) == []
    contacts = rig.patrol.world.contacts
    rig.run_until(lambda: rig.patrol.world.contacts > contacts + 10, 30)
    assert rig.testbed.collisions == 0


def test_every_base_stops_when_one_strays_off_the_line():
    rig = started(lab_fleet())
    rig.pushed = {1: (0.3, 2.0)}
    rig.run_until(lambda: abs(rig.true_pose(1).y) > 0.15, 5)
    rig.run(0.46)
    assert rig.stopped()
    assert 'b: it is off the line' in rig.interlock.start(rig.now)[0]


@pytest.mark.parametrize('mode', ['distributed', 'centralized'])
def test_a_base_whose_node_does_not_answer_is_stopped(mode):
    rig = started(lab_fleet(), mode=mode)
    rig.run(8)
    rig.mute = {1}
    rig.run_until(lambda: 1 in rig.patrol.questions)
    rig.run(0.1 if mode == 'distributed' else 0.46)
    for _ in range(750):
        rig.step()
        assert rig.commands[1] == (0, 0)
    assert rig.testbed.collisions == 0
    rig.mute = set()
    rig.run_until(lambda: any(rig.commands[1]), 5)


def test_a_bumper_is_a_contact():
    rig = started(lab_fleet())
    rig.run(0.5)
    assert (rig.patrol.world.contacts, rig.commands[0][0]) == (0, approx(-0.6))
    rig.spoil = lambda robot, key, reading: key == 'bumper' or reading
    rig.run(0.2)
    assert (rig.patrol.world.contacts, rig.commands[0][0]) == (1, approx(0.65))


def test_a_restarted_driver_on_odometry_has_lost_its_place():
    rig = started(lab_fleet())
    rig.run(1)
    robot = rig.fleet.robots[0]
    rig.drivers[0] = type(rig.drivers[0])(rig.fleet.fence, robot, robot.hardware)
    rig.run(1)
    assert rig.stopped()
    assert 'lost its place' in rig.interlock.start(rig.now)[0]


def test_odometry_that_was_reset_forbids_a_start_until_it_comes_back():
    rig = started(lab_fleet())
    rig.run(1.3)
    rig.sense = lambda robot, pose: pose._replace(x=pose.x + 0.9) if robot == 0 else pose
    rig.run(5)
    assert 'a: its pose jumped' in rig.interlock.start(rig.now)[0]
    rig.sense = lambda robot, pose: pose
    rig.run(1)
    assert rig.interlock.start(rig.now) == []


def test_a_frozen_pose_with_fresh_stamps_stops_every_base():
    rig = started(lab_fleet())
    frozen = rig.testbed.pose(1)
    rig.sense = lambda robot, pose: frozen if robot == 1 else pose
    rig.run_until(lambda: rig.session.phase == 'halted', 1.2)
    assert 'b: its pose does not follow its commands' in rig.session.reason


def test_a_node_that_answers_wrongly_cannot_ram_its_neighbour():
    rig = started(lab_fleet())
    rig.session.set_on_duty(0, False, rig.now)
    carry_out = rig.patrol.answer
    rig.patrol.answer = lambda robot, v, *leg: carry_out(robot, -0.36 if robot == 1 else v, *leg)
    rig.run(15)
    assert (rig.testbed.collisions, rig.commands[1]) == (0, (0, 0))


def test_a_follower_that_bumps_stands_until_its_next_leg():
    rig = started(lab_fleet(), mode='centralized')
    rig.run(10)
    rig.run_until(lambda: rig.commands[0][0] > 0)
    rig.run_until(lambda: rig.commands[0][0] < 0)
    rig.run(0.8)
    rig.drivers[0].see('bumper', True, rig.now)
    rig.run(0.1)
    assert rig.run_until(lambda: rig.commands[0][0]) > 0.3
    assert rig.commands[0][0] > 0


def test_a_start_waits_for_every_node_and_a_halted_run_still_ends():
    rig = BaseRig(lab_fleet(), duration=3)
    rig.mute = {1}
    rig.run(1)
    assert rig.interlock.start(rig.now) == ['b: its node has not shown up']
    rig.mute = set()
    assert rig.interlock.start(rig.now) == []
    rig.run(1)
    rig.sense = lambda robot, pose: None
    rig.run(3)
    assert (rig.session.phase, 'stale' in rig.session.reason) == ('failed', True)
