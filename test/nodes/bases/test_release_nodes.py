"""Releases and batteries over DDS. How the fleet copes is checked in test/hardware."""

import signal
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import changed, lab_fleet

from fence_patrol import Rehearsal, load_fleet

pytestmark = [pytest.mark.alone, pytest.mark.slow]


def with_battery(fleet, **keys):
    base = replace(fleet.robots[1].hardware, battery='battery', **keys)
    return changed(fleet, 1, hardware=base)


def diagnostics(probe, namespace):
    """A function that gives the latest status of a name."""
    from diagnostic_msgs.msg import DiagnosticArray

    arrays = probe.listen(DiagnosticArray, '/diagnostics')

    def latest(name):
        statuses = (each for array in reversed(arrays) for each in array.status)
        return next((s.message for s in statuses if s.name == f'{namespace[1:]}/{name}'), '')

    return latest


@pytest.mark.parametrize('on_board', [False, True], ids=['under a world', 'on board'])
def test_a_rehearsed_release_and_return(run, probe, namespace, on_board):
    pytest.importorskip('mujoco')
    from geometry_msgs.msg import TwistStamped

    fleet = with_battery(load_fleet('wall') if on_board else lab_fleet())
    fleet, name = replace(fleet, rehearsal=Rehearsal(dock_time=8)), fleet.names[1]
    commands = probe.listen(TwistStamped, f'testbed/{name}/cmd_vel', 5000)
    says = diagnostics(probe, namespace)
    process = run(fleet, '--rehearse', '--start', *['--watch'] * on_board, speed='max', wait=100)

    def silences():
        stamps = [each.header.stamp.sec + each.header.stamp.nanosec / 1e9 for each in commands]
        return [c.twist for c, a, b in zip(commands, stamps, stamps[1:]) if b - a > 8]

    probe.until(lambda: commands and commands[-1].twist.linear.x)
    probe.until(lambda: says(f'fence_monitor: {name} battery').startswith('its charge is 8'))
    assert probe.call(f'{name}/release').success
    probe.until_report(lambda r: 'restore' in [each['action'] for each in r['incidents']])
    probe.until(lambda: silences() and commands[-1].twist.linear.x)
    assert [(each.linear.x, each.angular.z) for each in silences()] == [(0, 0)]
    result = process.finish(stop=signal.SIGINT)
    assert 'remove' in [each['action'] for each in result['incidents']]
    assert result['rehearsal']['collisions'] == 0 < result['rehearsal']['true_off_line'] < 0.15
    assert 'all bases stopped' not in process.log


@pytest.mark.jazzy
def test_a_latched_low_charge_releases_a_base_that_then_hears_nothing(run, probe, namespace):
    from geometry_msgs.msg import TwistStamped
    from sensor_msgs.msg import BatteryState

    from fence_patrol.nodes.messages.basics import LATCHED

    says = diagnostics(probe, namespace)
    commands, others = (probe.listen(TwistStamped, f'{name}/cmd_vel') for name in 'bc')
    battery = probe.node.create_publisher(BatteryState, 'battery', LATCHED)
    battery.publish(BatteryState(percentage=55.0))
    process = run(with_battery(lab_fleet(), release_below=0.2))
    probe.until(lambda: commands and says('fence_monitor: b battery') == 'its charge is 55%')
    battery.publish(BatteryState(percentage=12.0))
    why = 'b is released: its charge of 12% is below release_below, 20%'
    probe.until(lambda: why in says('fence_monitor: run'))

    def silent():
        count, wanted = len(commands), len(others) + 25
        probe.until(lambda: len(others) >= wanted)
        return len(commands) == count

    probe.until(silent)
    assert probe.report['bases'][0]['charge'] == approx(0.12)
    assert 'no pose on b/pose' in probe.call('b/on_duty', data=True).message
    count = len(commands)
    probe.call('fence/stop')
    process.popen.send_signal(signal.SIGINT)
    probe.until(lambda: process.popen.poll() is not None)
    assert len(commands) == count
