"""Fleets in a real Gazebo, judged by their true positions. `make test-gazebo` runs these."""

import os
import re
import shlex
import signal
import subprocess
import uuid
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support.docs import ROOT
from support.ros import wait_until

from fence_patrol import Fence, Fleet, Hardware, Rehearsal, Robot, load_fleet, plan, save_fleet
from fence_patrol.bringup.environment import ros_program
from fence_patrol.cli.main import main
from fence_patrol.hardware.testbed.site import Site

pytestmark = pytest.mark.gazebo

# What a second Gazebo with one of our worlds sends, on the default partition.
OTHER_CLOCK = """
import time, gz.transport
from gz.msgs.clock_pb2 import Clock
node = gz.transport.Node()
publisher = node.advertise('/world/map/clock', Clock)
print('advertised', flush=True)
for second in range(1000, 13000):
    publisher.publish(Clock(sim={'sec': second}))
    time.sleep(0.02)
"""


@pytest.fixture(autouse=True)
def truth(tmp_path, monkeypatch):
    """Put Gazebo and our bridge where ROS 2 has them, and return the file of true poses."""
    if not (prefix := os.environ.get('GAZEBO_PREFIX')):
        pytest.skip('make test-gazebo installs Gazebo and runs this')
    bridge = tmp_path / 'ros/lib/ros_gz_bridge/parameter_bridge'
    bridge.parent.mkdir(parents=True)
    words = shlex.join([f'{prefix}/bridge/bin/python', str(ROOT / 'test/support/gz_bridge.py')])
    unset = 'unset _ROS_WHEELS_BOOTSTRAP_COMPLETE LD_LIBRARY_PATH AMENT_PREFIX_PATH'
    bridge.write_text(f'#!/bin/sh\n{unset}\nexec {words} "$@"\n')
    gz = tmp_path / 'bin/gz'
    gz.parent.mkdir()
    gz.write_text(f'#!/bin/sh\n{unset}\nPATH="{prefix}/bin:$PATH" exec gz "$@"\n')
    for program in (bridge, gz):
        program.chmod(0o755)
    monkeypatch.setenv('PATH', str(gz.parent), os.pathsep)
    monkeypatch.setenv('AMENT_PREFIX_PATH', str(tmp_path / 'ros'), os.pathsep)
    for name, value in {
        'HOME': tmp_path,
        'GZ_IP': '127.0.0.1',
        'GZ_PARTITION': uuid.uuid4().hex,
        'OGRE2_RESOURCE_PATH': f'{prefix}/lib/OGRE-Next',
        'GZ_BRIDGE_TRUTH': tmp_path / 'truth.txt',
    }.items():
        monkeypatch.setenv(name, str(value))
    return tmp_path / 'truth.txt'


class Judge:
    """Works from Gazebo's poses and the fence's points alone."""

    def __init__(self, fleet, path):
        rows = [line.split() for line in path.read_text().splitlines()[:-1]]
        own = [
            np.array([r[1:4] for r in rows if r[0].removesuffix('-robot') == name], float)
            for name in fleet.names
        ]
        self.fleet = fleet
        self.times = np.arange(max(p[0, 0] for p in own), min(p[-1, 0] for p in own), 0.05)
        self.paths = [np.interp(self.times, p[:, 0], p[:, 1] + 1j * p[:, 2]) for p in own]
        self.marks = np.arange(0.0025, fleet.fence.length, 0.005)
        self.line = fleet.fence.geometry.xy(self.marks) @ [1, 1j]

    def off_line(self):
        return max(abs(path[:, None] - self.line).min(axis=1).max() for path in self.paths)

    def least_gap(self, site):
        """Between two bases, or a base and a wall or a post. All bases are of one size."""
        size = self.fleet.robots[0].hardware.size
        gaps = [abs(a - b).min() - size for a, b in combinations(self.paths, 2)]
        for path in self.paths:
            gaps += [abs(path - complex(x, y)).min() - r - size / 2 for x, y, r in site.discs]
            for a, b in site.walls @ [1, 1j]:
                nearest = a + (b - a) * np.clip(((path - a) / (b - a)).real, 0, 1)
                gaps.append(abs(path - nearest).min() - size / 2)
        return min(gaps)

    def idleness(self, seconds):
        """The largest age in the last so many seconds."""
        fence, covered = self.fleet.fence, np.zeros((len(self.times), len(self.marks)), bool)
        for robot, path in zip(self.fleet.robots, self.paths):
            along = self.marks[abs(path[:, None] - self.line).argmin(axis=1)]
            along = np.unwrap(along, period=fence.length) if fence.closed else along
            speed = robot.direction * (np.roll(along, -3) - np.roll(along, 3)) / 0.3
            away = along[:, None] - self.marks
            if fence.closed:
                away = (away + fence.length / 2) % fence.length - fence.length / 2
            patrols = speed > 0.1 * robot.patrol_speed
            covered |= patrols[:, None] & (abs(away) <= robot.body_length / 2 + 0.02)
        times = self.times[:, None]
        ages = times - np.maximum.accumulate(np.where(covered, times, 0.0))
        return ages[self.times > self.times[-1] - seconds].max()


def under_motion_capture(points, closed, starts):
    robots = [
        Robot(
            name,
            *speeds,
            start=start,
            body_length=0.5,
            hardware=Hardware(f'/{name}/cmd_vel', name == 'on', pose=f'/{name}/pose', size=0.2),
        )
        for name, speeds, start in zip(['on', 'world'], [(0.3, 0.36), (0.2, 0.45)], starts)
    ]
    return Fleet(Fence(points=points, closed=closed), robots)


@pytest.mark.parametrize(
    ('fleet', 'mode', 'periods'),
    [
        (under_motion_capture([(0, 0), (2.5, 0), (2.5, 1.5)], False, [1, 3.5]), 'distributed', 6),
        (
            under_motion_capture([(0, 0), (2, 0), (2, 1.5), (0, 1.5)], True, [1, 4.5]),
            'circling',
            3,
        ),
        (load_fleet('wall'), 'distributed', 8),
    ],
    ids=['bouncing', 'circling', 'wall'],
)
def test_a_fleet_comes_near_its_plan_with_no_collision(run, truth, fleet, mode, periods):
    planned = plan(fleet, mode).optimal_idleness
    process = run(
        fleet, '--gazebo', '--gui=false', '--start', mode=mode, duration=periods * planned
    )
    result = process.finish(patience=600)
    judge = Judge(fleet, truth)
    site = Site.of(fleet, on_board=bool(fleet.robots[0].hardware.wall))
    assert judge.idleness(1.5 * planned) == approx(planned, rel=0.15)
    assert judge.least_gap(site) > 0.01
    assert judge.off_line() < 0.15
    assert result['recent_idleness'] == approx(planned, rel=0.15)


@pytest.mark.thorough
def test_identical_bases_on_board_settle_by_creeping(run, truth):
    fleet = load_fleet('identical_wall')
    planned = plan(fleet).optimal_idleness
    run(fleet, '--gazebo', '--gui=false', '--start', duration=14 * planned).finish(patience=1200)
    judge = Judge(fleet, truth)
    assert judge.idleness(3 * planned) < 1.2 * planned
    assert judge.least_gap(Site.of(fleet, on_board=True)) > 0.01
    assert judge.off_line() < 0.15


def with_everything():
    """Each sensor, each thing in a room, and names that other parts of a world might have."""
    fleet = load_fleet('wall')
    robots = [
        replace(robot, name=name, hardware=replace(robot.hardware, bumper=f'{name}/bumper'))
        for robot, name in zip(fleet.robots, ['sun', 'steps', 'world'])
    ]
    return replace(fleet, robots=robots, rehearsal=Rehearsal(obstacles=[(1, -0.6)]))


@pytest.mark.parametrize('fleet', [load_fleet('diff_drive'), with_everything()])
def test_a_world_is_valid_sdf(fleet, tmp_path):
    save_fleet(fleet, path := tmp_path / 'fleet.yaml')
    assert main(['gazebo', str(path), '-o', str(tmp_path)]) == 0
    words = ['gz', 'sdf', '-k', tmp_path / 'world.sdf']
    checked = subprocess.run(words, capture_output=True, text=True, timeout=120)
    assert (checked.returncode, checked.stdout, checked.stderr) == (0, 'Valid.\n', '')


def test_written_files_serve_a_run_on_odometry_that_a_bumper_turns(run, spawn, truth, namespace):
    base = Hardware('cmd_vel', odom='odom', bumper='bumper', size=0.2)
    robot = Robot('7', 0.3, 0.4, start=2.5, body_length=0.5, hardware=base)
    fleet = Fleet(Fence(3, (1, 1), 2), [robot])
    obstacle = fleet.fence.geometry.pose(1.0)[:2]
    fleet = replace(fleet, rehearsal=Rehearsal(obstacles=[obstacle], obstacle_size=0.6))
    save_fleet(fleet, path := truth.with_name('fleet.yaml'))
    assert main(['gazebo', str(path), '-o', str(truth.parent)]) == 0
    spawn(['gz', 'sim', '-s', '-r', truth.with_name('world.sdf')])
    config = f'config_file:={truth.with_name("bridge.yaml")}'
    bridge = ros_program('ros_gz_bridge', 'parameter_bridge')
    spawn([bridge, '--ros-args', '-p', config, '-r', f'__ns:={namespace}'])
    events = truth.with_name('events.csv')
    run(fleet, '--use-sim-time', '--start', contacts=3, events=events).finish()
    places = [float(row.split(',')[3]) for row in events.read_text().splitlines()[1:]]
    assert places == approx([1.15, 3, 1.15], abs=0.08)  # Its margin is 0.15 m into the obstacle.


@pytest.mark.parametrize('victim', ['', 'world.sdf'])
def test_a_run_ignores_another_gazebo_and_leaves_nothing_after_ctrl_c_or_the_death_of_its_own(
    run, spawn, probe, victim, monkeypatch
):
    monkeypatch.delenv('GZ_PARTITION')
    other = spawn(
        [f'{os.environ["GAZEBO_PREFIX"]}/bin/python', '-I', '-c', OTHER_CLOCK],
        env={name: value for name, value in os.environ.items() if name != 'LD_LIBRARY_PATH'},
    )
    wait_until(lambda: other.output, lambda: other.log)
    process = run('turtlebot4', '--gazebo', '--gui=false', '--start')
    probe.until_report(lambda report: report['duration'] > 1)
    assert not [topic for topic, _ in probe.node.get_topic_names_and_types() if topic[:3] == '/tb']
    children = process.children()
    environments = b''.join(environment_of(Path(f'/proc/{pid}')) for pid in children)
    (mark,) = set(re.findall(rb'GZ_PARTITION=\w+', environments))
    assert environments.count(mark) == len(children) and other.popen.poll() is None
    if victim:
        os.kill(
            next(pid for pid, words in children.items() if victim in ' '.join(words)),
            signal.SIGINT,
        )
    process.finish(status=1 if victim else 0, stop=None if victim else signal.SIGINT)
    assert ('the run failed: gazebo ended' in process.log) == bool(victim)
    wait_until(lambda: not [p for p in Path('/proc').glob('[0-9]*') if mark in environment_of(p)])


def environment_of(process):
    try:
        return (process / 'environ').read_bytes()
    except OSError:
        return b''
