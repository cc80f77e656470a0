"""A lab that the test plays itself: under a Discovery Server, and on a clock that jumps back."""

import os
import shutil
import signal
import socket
import sys
import time
from pathlib import Path

import pytest
from support.fleets import nav2_fleet
from support.ros import Probe

from fence_patrol import Fence
from fence_patrol.hardware.sensing.samples import Sample
from fence_patrol.model.pose import Pose

pytestmark = [pytest.mark.slow, pytest.mark.alone]
FLEET = nav2_fleet(Fence(3), [2], scan=None)


class StandingBase:
    """Its odometry goes on, and its localiser has spoken once, on a latched topic."""

    def __init__(self, probe, kind, clock, frame='map'):
        from geometry_msgs.msg import TwistStamped
        from nav_msgs.msg import Odometry

        from fence_patrol.nodes.messages.basics import LATCHED
        from fence_patrol.nodes.messages.hardware import write_sensor

        def message(kind, x):
            return write_sensor(kind(), Sample(clock(), Pose(x, 0.0, 0.0)), 0)

        self.commands = probe.listen(TwistStamped, 'a/cmd_vel')
        odometry = probe.node.create_publisher(Odometry, 'a/odom', 10)
        probe.node.create_timer(0.03, lambda: odometry.publish(message(Odometry, 0.0)))
        fix = message(kind, 1.0)
        fix.header.frame_id = frame
        probe.node.create_publisher(kind, 'a/pose', LATCHED).publish(fix)


@pytest.fixture
def served_probe(spawn, namespace, monkeypatch):
    """A probe that, like every node started later, finds others only through a server."""
    path = f'{Path(sys.executable).parent}{os.pathsep}{os.environ["PATH"]}'
    if not (server := shutil.which('fast-discovery-server', path=path)):
        pytest.skip('the Discovery Server of Fast DDS is not installed')
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(('127.0.0.1', 0))
        port = free.getsockname()[1]
    # Fast DDS 3 wants the number that its `fastdds discovery` passes for a plain server.
    command = ['42'] * any(Path(server).resolve().parents[1].glob('lib/libfastdds.so*'))
    spawn([server, *command, '-i', '0', '-l', '127.0.0.1', '-p', port])
    monkeypatch.setenv('ROS_DISCOVERY_SERVER', f'127.0.0.1:{port}')
    spawn.probes.append(made := Probe(namespace))
    made.explain = lambda: '\n'.join(process.log + process.output for process in spawn.all)
    yield made
    made.close()


@pytest.mark.parametrize('kind', ['PoseWithCovarianceStamped', 'Odometry'])
def test_a_latched_pose_is_heard_and_recorded_under_a_discovery_server(
    served_probe, run, kind, tmp_path, namespace
):
    pytest.importorskip('rosbags')
    from fence_patrol.nodes.messages.hardware import POSE_TYPES

    probe, described = served_probe, tmp_path / 'bag' / 'metadata.yaml'
    StandingBase(probe, POSE_TYPES[kind], time.time, 'world')
    process = run(FLEET, record=described.parent)
    probe.until_report(lambda report: report['reason'].startswith('ready'))
    topics = [f'{namespace}/a/{key}' for key in ('cmd_vel', 'odom', 'pose')]
    probe.until(lambda: all(topic in described.read_text() for topic in topics))
    probe.until(lambda: "is in the frame 'world'" in process.log)


def test_a_clock_that_jumps_back_and_pauses_stops_the_base_and_fails_the_run(run, probe):
    from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
    from geometry_msgs.msg import PoseStamped
    from rosgraph_msgs.msg import Clock

    from fence_patrol.nodes.messages.basics import stamp

    clock, ticks = {'time': 50.0, 'step': 0.005}, probe.node.create_publisher(Clock, '/clock', 1)

    def tick():
        clock['time'] += clock['step']
        ticks.publish(Clock(clock=stamp(round(clock['time'] * 1e9))))

    probe.node.create_timer(0.02, tick)
    base = StandingBase(probe, PoseStamped, lambda: clock['time'])
    diagnostics = probe.listen(DiagnosticArray, '/diagnostics')
    process = run(FLEET, '--use-sim-time', '--start')
    probe.until(lambda: base.commands and base.commands[-1].twist.linear.x)
    probe.until_report(lambda report: report['duration'])
    clock.update(time=0.01, step=0.0)
    probe.until_report(lambda r: r['phase'] == 'halted' and 'simulator was reset' in r['reason'])
    base.commands.clear()
    probe.until(lambda: len(base.commands) > 10)
    assert not base.commands[-1].twist.linear.x
    errors = [DiagnosticStatus.ERROR] * 2
    probe.until(lambda: diagnostics and [s.level for s in diagnostics[-1].status] == errors)
    assert 'simulator was reset' in process.finish(status=1, stop=signal.SIGINT)['fault']
    assert 'no clock' not in process.log.partition('was reset')[2]
