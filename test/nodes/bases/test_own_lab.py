"""A lab that the test plays itself: under a Discovery Server, and on a clock that jumps back."""

import os
import shutil
import signal
import socket
import sys
from pathlib import Path

import pytest
from support.fleets import nav2_fleet
from support.marks import thorough
from support.ros import wait_until

from fence_patrol import Fence

pytestmark = [pytest.mark.slow, pytest.mark.alone]
FLEET = nav2_fleet(Fence(3), [2], scan=None)


@pytest.fixture
def _discovery_server(spawn, monkeypatch):
    """Make no probe under it: later ones in this process would then find nobody."""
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


@pytest.mark.usefixtures('_discovery_server')
@pytest.mark.parametrize('kind', ['PoseWithCovarianceStamped', thorough('Odometry')])
def test_a_latched_pose_is_heard_and_recorded_under_a_discovery_server(
    spawn, run, kind, tmp_path, namespace
):
    pytest.importorskip('rosbags')
    from support import standing_base

    spawn([sys.executable, standing_base.__file__, namespace, kind, 'world'])
    process, described = run(FLEET, record=tmp_path / 'bag'), tmp_path / 'bag' / 'metadata.yaml'
    wait_until(lambda: 'the check passes' in process.log, lambda: process.log)
    topics = [f'{namespace}/a/{key}' for key in ('cmd_vel', 'odom', 'pose')]
    wait_until(lambda: all(topic in described.read_text() for topic in topics))
    assert "is in the frame 'world'" in process.log


def test_a_clock_that_jumps_back_and_pauses_stops_the_base_and_fails_the_run(run, probe):
    from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
    from rosgraph_msgs.msg import Clock
    from support.standing_base import stand

    from fence_patrol.nodes.messages.basics import stamp

    clock, ticks = {'time': 50.0, 'step': 0.005}, probe.node.create_publisher(Clock, '/clock', 1)

    def tick():
        clock['time'] += clock['step']
        ticks.publish(Clock(clock=stamp(round(clock['time'] * 1e9))))

    probe.node.create_timer(0.02, tick)
    commands = stand(probe.node, lambda: clock['time'])
    diagnostics = probe.listen(DiagnosticArray, '/diagnostics')
    process = run(FLEET, '--use-sim-time', '--start')
    probe.until(lambda: commands and commands[-1].twist.linear.x)
    probe.until_report(lambda report: report['duration'])
    clock.update(time=0.01, step=0.0)
    probe.until_report(lambda r: r['phase'] == 'halted' and 'simulator was reset' in r['reason'])
    commands.clear()
    probe.until(lambda: len(commands) > 10)
    assert not commands[-1].twist.linear.x
    errors = [DiagnosticStatus.ERROR] * 2
    probe.until(lambda: diagnostics and [s.level for s in diagnostics[-1].status] == errors)
    assert 'simulator was reset' in process.finish(status=1, stop=signal.SIGINT)['fault']
    assert 'no clock' not in process.log.partition('was reset')[2]
