"""Robots on board over DDS. How well they patrol, and how soon they stop, is in test/hardware."""

import os
import re
import signal
import sys

import pytest
from pytest import approx
from support.marks import thorough

from fence_patrol import load_fleet, plan
from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.bringup.processes import command_line
from fence_patrol.hardware.onboard.onboard_status import OnboardStatus


@pytest.fixture
def onboard(spawn, namespace):
    pytest.importorskip('mujoco')
    command = [sys.executable, '-m', 'fence_patrol', 'onboard', f'--namespace={namespace}']
    return lambda *words: spawn([*command, *words])


def commands(probe, topic):
    from geometry_msgs.msg import TwistStamped

    heard = probe.listen(TwistStamped, topic, 1000)
    return heard, lambda: bool(heard and (heard[-1].twist.linear.x or heard[-1].twist.angular.z))


@pytest.mark.alone
def test_the_fleet_patrols_with_no_world_and_no_word_between_robots(onboard, probe, namespace):
    process = onboard('--rehearse', '--start', '--speed=max', '--wait=100', '--json')
    period = plan(load_fleet('wall')).period
    probe.until_report(
        lambda r: r['duration'] > 5 * period and r['recent_idleness'] < 1.25 * period
    )
    assert 'fence_world' not in probe.node.get_node_names()
    for name in ('tb1', 'tb2', 'tb3'):
        topics = [
            {
                topic
                for topic, _ in probe.node.get_subscriber_names_and_types_by_node(node, namespace)
            }
            for node in (name, f'fence_onboard_{name}')
        ]
        own = {f'{namespace}/{name}/command', f'{namespace}/testbed/{name}/scan', '/clock'}
        assert topics == [{f'{namespace}/{name}/contact'}, own]
    for node in ('fence_monitor', 'fence_watcher'):
        topics = probe.node.get_publisher_names_and_types_by_node(node, namespace)
        assert not [topic for topic, _ in topics if '/tb' in topic]
    probe.call('tb2/stop')
    probe.until_report(lambda report: 'tb2 is ready; stopped by its service' in report['reason'])
    result = process.finish(stop=signal.SIGINT)
    assert re.search(r'tb2 stopped at [\d.]+ s: by its service\.', ' '.join(result['notes']))
    assert result['rehearsal']['collisions'] == 0 < result['rehearsal']['true_off_line'] < 0.15
    assert [base['patrol_speed'] for base in result['measured']] == approx(
        [0.16, 0.11, 0.07], rel=0.05
    )


@pytest.mark.parametrize(
    ('state', 'detail', 'level', 'text'),
    [
        ('patrolling', '', 'OK', 'patrolling'),
        ('patrolling', 'a notice', 'WARN', 'patrolling; a notice'),
        ('stopped', 'by its service', 'WARN', 'ready; stopped by its service'),
        ('ready', 'about to start', 'WARN', 'ready; about to start'),
        ('released', 'on request', 'WARN', 'released: on request'),
        ('fault', 'it lost the wall', 'ERROR', 'stopped: it lost the wall'),
        ('failed', 'the rule failed', 'ERROR', 'stopped for good: the rule failed'),
    ],
)
def test_a_status_is_sent_as_text_and_read_as_data(probe, state, detail, level, text):
    from fence_patrol.nodes.messages.diagnostics import on_board, read_on_board

    status, base = OnboardStatus(state, detail), load_fleet('wall').robots[0].hardware
    (message,) = on_board(probe.node, status, base, None).status
    assert (message.level, message.message) == (getattr(message, level), text)
    assert read_on_board(message) == status
    message.values = []  # as an older release sends it
    assert read_on_board(message) == status


def lone_robot(folder):
    """The file of one robot with a long way to go, and the testbed for it."""
    fleet = folder / 'one.yaml'
    base = '{cmd_vel: testbed/a/cmd_vel, scan: testbed/a/scan, wall: 0.35}'
    speeds = 'patrol_speed: 0.1, walk_speed: 0.2'
    robot = f'{{name: a, {speeds}, start: 90, body_length: 0.3, hardware: {base}}}'
    fleet.write_text(f'fence: {{length: 99}}\nrobots: [{robot}]')
    told = {'fleet': str(fleet), 'watch': 'true', 'use_sim_time': True}
    return fleet, NodeSpec('fence_testbed', None, told)


@pytest.mark.slow
def test_one_robot_sets_off_by_itself_with_start(onboard, spawn, probe, namespace, tmp_path):
    fleet, testbed = lone_robot(tmp_path)
    _, moving = commands(probe, 'testbed/a/cmd_vel')
    spawn(command_line(testbed, namespace))
    process = onboard(fleet, '--robot=a', '--use-sim-time', '--start')
    probe.until(moving)
    process.finish(stop=signal.SIGTERM)


@pytest.mark.jazzy
@pytest.mark.slow
@pytest.mark.parametrize('stop', [thorough(signal.SIGINT), signal.SIGTERM])
def test_one_robot_by_its_own_command_and_services(
    onboard, spawn, probe, namespace, tmp_path, stop
):
    from diagnostic_msgs.msg import DiagnosticArray

    fleet, testbed = lone_robot(tmp_path)
    (heard, moving), arrays = (
        commands(probe, 'testbed/a/cmd_vel'),
        probe.listen(DiagnosticArray, '/diagnostics'),
    )

    def says(words):
        probe.until(lambda: arrays and words in arrays[-1].status[0].message)

    process = onboard(fleet, '--robot=a', '--use-sim-time')
    says('there is no clock')
    spawn(command_line(testbed, namespace))
    says('ready; waiting for its start')
    assert not any(each.twist.linear.x for each in heard)
    probe.until(lambda: probe.call('a/start').success and probe.until(moving))
    probe.call('a/stop')
    probe.until(lambda: not moving())
    probe.until(lambda: probe.call('a/start').success)
    robot = process.node('a')[0]
    os.kill(robot, signal.SIGSTOP)
    says('node does not answer')
    probe.until(lambda: not moving())
    os.kill(robot, signal.SIGCONT)
    probe.until(lambda: probe.call('a/start').success and probe.until(moving))
    process.popen.send_signal(stop)
    probe.until(lambda: process.popen.poll() is not None and not moving())
    assert process.popen.returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize('whole', [True, False], ids=['a rehearsal', 'one robot'])
def test_a_rule_with_memory_drives_until_it_fails(
    onboard, spawn, probe, namespace, tmp_path, whole
):
    from std_srvs.srv import Trigger

    (tmp_path / 'bad.py').write_text(
        'from fence_patrol import Leg, Rule\n'
        'class Bad(Rule):\n'
        '    def react(self, touch):\n'
        '        return Leg(-0.1, 0.1 / (touch.odometer > -0.25))\n'
    )
    fleet = tmp_path / 'one.yaml'
    base = '{cmd_vel: testbed/a/cmd_vel, scan: testbed/a/scan, wall: 0.35}'
    robot = f'name: a, patrol_speed: 0.1, walk_speed: 0.2, body_length: 0.3, hardware: {base}'
    fleet.write_text(f'fence: {{length: 3}}\nrobots: [{{{robot}}}]')
    heard, moving = commands(probe, 'testbed/a/cmd_vel')
    if not whole:
        told = {'fleet': str(fleet), 'watch': 'true', 'use_sim_time': True}
        spawn(command_line(NodeSpec('fence_testbed', None, told), namespace))
    words = ['--rehearse', '--speed=2', '--wait=100'] if whole else ['--robot=a', '--use-sim-time']
    process = onboard(fleet, f'--rule={tmp_path}/bad.py:Bad', *words)
    probe.until(lambda: heard)  # The drive is short, and could be over before the probe is found.
    start = probe.node.create_client(Trigger, 'a/start')
    asking = probe.node.create_timer(0.5, lambda: start.call_async(Trigger.Request()))
    probe.until(moving)
    asking.cancel()
    probe.until(lambda: process.popen.poll() is not None and not moving())
    process.finish(status=1)
    assert re.search(r'the rule Bad failed on a at [\d.]+ s: Zero.*bad.py, line 4', process.log)
