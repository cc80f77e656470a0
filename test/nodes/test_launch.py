"""The launch files under `ros2 launch`, wherever that is installed and the package is built."""

import importlib.util
import json
import os
import shutil
import signal
from pathlib import Path

import pytest
from support.ros import running, wait_until

DURATIONS = {'north': 20, 'south': 200}
INCLUDE = """
  <group>
    <push_ros_namespace namespace="{namespace}/{name}"/>
    <include file="$(find-pkg-share fence_patrol)/launch/distributed.launch.py">
      <arg name="duration" value="{duration}"/>
      <arg name="speed" value="20"/>
      <arg name="rviz" value="false"/>
      <arg name="events" value="{name}.csv"/>
      <arg name="plot" value="{name}.png"/>
      <arg name="summary" value="{name}.json"/>
    </include>
  </group>"""


def two_patrols(folder, namespace, more=''):
    parts = (INCLUDE.format(namespace=namespace, name=n, duration=d) for n, d in DURATIONS.items())
    (folder / 'lab.launch.xml').write_text(f'<launch>{"".join(parts)}{more}</launch>')
    return folder / 'lab.launch.xml'


@pytest.fixture
def launch(spawn, namespace):
    if not (importlib.util.find_spec('launch_ros') and shutil.which('ros2')):
        pytest.skip(
            'launch_ros is not installed; it comes with a ROS 2 distribution, not from PyPI'
        )
    from ament_index_python.packages import get_packages_with_prefixes

    if 'fence_patrol' not in get_packages_with_prefixes():
        pytest.skip('build the package with colcon and source the workspace first')

    def start(name, *arguments):
        if isinstance(name, Path):
            return spawn(['ros2', 'launch', name, *arguments], cwd=name.parent)
        common = ['rviz:=False', f'namespace:={namespace}', *['wait:=100'] * (name != 'audit')]
        return spawn(['ros2', 'launch', 'fence_patrol', f'{name}.launch.py', *common, *arguments])

    return start


@pytest.mark.parametrize('name', ['distributed', 'centralized', 'delivery'])
def test_a_launch_reaches_the_optimum_and_ends_cleanly(launch, name):
    process = launch(name, 'speed:=MAX', 'duration:=500')
    process.finish()
    assert '5.70369 s over the last ten periods, 1.0000 times the optimum' in process.output
    assert '[ERROR]' not in process.output


def test_the_circling_launch(launch):
    process = launch('circling', 'speed:=max', 'duration:=500')
    process.finish()
    assert '36.25 s over the last ten periods' in process.output


@pytest.mark.alone
def test_the_onboard_launch_rehearses(launch):
    pytest.importorskip('mujoco')
    process = launch('onboard', 'rehearse:=true', 'start:=true', 'speed:=max', 'duration:=10')
    process.finish()
    assert 'Truly off the line' in process.output


def test_the_gazebo_launch_says_what_to_install(launch):
    if shutil.which('gz'):
        pytest.skip('Gazebo is installed')
    process = launch('gazebo', 'gui:=false')
    process.finish(status=1)
    assert 'sudo apt install ros-' in process.output


def test_the_audit_launch_reports_at_ctrl_c(launch, probe, tmp_path):
    from geometry_msgs.msg import PoseStamped

    poses, summary = probe.node.create_publisher(PoseStamped, 'a/pose', 10), tmp_path / 'a.json'
    process = launch('audit', 'site:=default', 'topics:=a/pose', 'reach:=1', f'summary:={summary}')
    probe.until_report(lambda report: poses.publish(PoseStamped()) or report['duration'] > 1)
    process.finish(stop=signal.SIGINT)
    assert 'the patrol is measured but not judged' in process.output
    assert json.loads(summary.read_text())['worst_idleness'] > 1


def test_a_launch_takes_a_rule(launch):
    process = launch(
        'distributed', 'fleet:=identical', 'rule:=creep', 'speed:=max', 'duration:=20min'
    )
    process.finish()
    assert '1.0000 times the optimum' in process.output


def test_included_patrols_each_run_to_their_own_end(launch, namespace, tmp_path):
    launch(two_patrols(tmp_path, namespace, '<executable cmd="sleep 1000"/>')).finish()
    for name, duration in DURATIONS.items():
        summary = json.loads((tmp_path / f'{name}.json').read_text())
        assert summary['duration'] == duration
        assert len((tmp_path / f'{name}.csv').read_text().splitlines()) == summary['contacts'] + 1
        assert (tmp_path / f'{name}.png').read_bytes().startswith(b'\x89PNG')


def test_a_parent_launch_can_outlive_its_patrols(launch, namespace, tmp_path):
    waiter = '<executable cmd="sh wait.sh" output="screen"/>'
    script = 'until [ -f south.json ]; do sleep 0.1; done; sleep 2; echo still here'
    (tmp_path / 'wait.sh').write_text(script)
    process = launch(two_patrols(tmp_path, namespace, waiter), 'end_launch:=false')
    process.finish()
    assert 'still here' in process.output


@pytest.mark.alone
def test_the_hardware_launch_rehearses(launch, probe):
    pytest.importorskip('mujoco')
    process = launch('hardware', 'rehearse:=true', 'start:=true')
    probe.until_report(lambda report: report['duration'] > 1)
    process.finish(stop=signal.SIGINT)
    assert 'Rehearsal: 0 collisions.' in process.output


@pytest.mark.parametrize('how', ['ctrl-c', 'sigterm', 'world dies'])
def test_every_ending_gives_a_summary_and_leaves_no_process(launch, probe, how):
    process = launch('distributed', 'speed:=20')
    probe.until_report(lambda report: report['contacts'] > 5)
    probe.close()
    nodes = list(process.children())
    if how == 'ctrl-c':
        for pid in (process.popen.pid, *nodes):
            os.kill(pid, signal.SIGINT)
    elif how == 'sigterm':
        process.popen.terminate()
    else:
        os.kill(process.node('fence_world')[0], signal.SIGKILL)
    process.popen.wait(100)
    assert 'Optimal idleness' in process.output
    assert 'Traceback' not in process.output + process.log
    assert how != 'ctrl-c' or process.popen.returncode == 0
    assert how != 'world dies' or (process.popen.returncode and 'the run failed' in process.output)
    wait_until(lambda: not any(map(running, nodes)))


@pytest.mark.parametrize(
    ('name', 'argument', 'cause'),
    [
        ('distributed', 'speed:=2,5', "speed is '2,5'"),
        ('distributed', 'rehearse:=true', 'nothing to rehearse'),
        ('hardware', 'rehearsal:=true', "did you mean 'rehearse'"),
    ],
)
def test_a_bad_argument_is_named(launch, name, argument, cause):
    process = launch(name, argument)
    process.finish(status=1)
    assert cause in process.output
