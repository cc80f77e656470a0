"""The world and the bridge's file, short of Gazebo itself."""

import json
import sys
from xml.etree import ElementTree

import pytest
import yaml
from pytest import approx

from fence_patrol import Fence, Fleet, Hardware, Robot, load_fleet, save_fleet
from fence_patrol.bringup.environment import reserve
from fence_patrol.bringup.stages import stage_to_launch
from fence_patrol.cli.main import main
from fence_patrol.errors import FencePatrolError
from fence_patrol.options import Options

BRIDGE = 'lib/ros_gz_bridge/parameter_bridge'


def install(program, status=0):
    program.parent.mkdir(parents=True, exist_ok=True)
    program.write_text(f'#!/bin/sh\nexit {status}\n')
    program.chmod(0o755)


def stage_of(name, **options):
    options = Options(name, gazebo=True, gui=False, **options)
    return stage_to_launch(load_fleet(name), options, False)


@pytest.fixture
def write(tmp_path, capsys):
    def files(fleet):
        assert main(['gazebo', str(fleet), '-o', str(tmp_path / 'new/lab'), '--json']) == 0
        paths = json.loads(capsys.readouterr().out)
        with open(paths['bridge']) as bridge:
            return ElementTree.parse(paths['world']).find('world'), yaml.safe_load(bridge)

    return files


@pytest.mark.parametrize('name', ['turtlebot3', 'turtlebot4', 'diff_drive', 'wall'])
def test_each_base_has_a_model_at_its_start_and_each_topic_a_bridge(write, name):
    fleet, (world, bridge) = load_fleet(name), write(name)
    topics = {'/clock'}
    for robot, start in zip(fleet.robots, fleet.starts()):
        model, base = world.find(f'model[@name="{robot.name}"]'), robot.hardware
        assert (model is None) == (base is None)
        if base:
            x, y, *_, yaw = map(float, model.findtext('pose').split())
            assert (x, y, yaw) == approx(fleet.fence.geometry.pose(start))
            assert float(model.findtext('.//visual[@name="collar"]//radius')) == base.size / 2
            assert (model.find('.//lidar') is not None) == bool(base.scan)
            topics |= set(base.topics.values())
    assert {entry['ros_topic_name'] for entry in bridge} == topics
    assert world.find('.//uri') is None
    for parent in world.iter():
        names = [e.get('name') for e in parent if e.get('name') and e.tag != 'plugin']
        assert len(set(names)) == len(names)
    assert len(world.findall('model[@name="the-walls"]//visual//cylinder')) == 2 * (name == 'wall')


def test_names_stay_text(write, tmp_path):
    names = ['on', 'null', '1e3', 'world']
    robots = [
        Robot(name, 1, 2, start=x, hardware=Hardware(topic, False, odom=f'o{name}'))
        for x, (name, topic) in enumerate(zip(names, ['on', 'null', 'yes', 'N']))
    ]
    save_fleet(Fleet(Fence(4), robots), tmp_path / 'odd.yaml')
    world, bridge = write(tmp_path / 'odd.yaml')
    commands = [entry for entry in bridge if entry['direction'] == 'ROS_TO_GZ']
    assert [entry['ros_topic_name'] for entry in commands] == ['on', 'null', 'yes', 'N']
    assert {entry['ros_type_name'] for entry in commands} == {'geometry_msgs/msg/Twist'}
    models = [model.get('name') for model in world.findall('model')][3:]
    assert models == ['on', 'null', 'robot_1e3', 'world-robot']


def test_a_fleet_without_bases_is_refused(tmp_path, capsys):
    assert main(['gazebo', 'default', '-o', str(tmp_path / 'lab')]) == 2
    assert 'no robot has a hardware block' in capsys.readouterr().err
    assert not (tmp_path / 'lab').exists()


@pytest.mark.parametrize('name', ['turtlebot3', 'wall'])
def test_a_launch_names_what_to_install_and_uses_no_real_topic(name, tmp_path, monkeypatch):
    stage = stage_of(name)
    monkeypatch.setenv('PATH', str(tmp_path))
    monkeypatch.setenv('AMENT_PREFIX_PATH', str(tmp_path))
    for missing, program in (('command gz', 'gz'), ('ros_gz_bridge', BRIDGE)):
        with pytest.raises(FencePatrolError, match=f'{missing}.* not found.*apt install ros-'):
            stage.programs(tmp_path)
        install(tmp_path / program)
    assert [each.executable for each in stage.programs(tmp_path)] == ['gazebo', 'ros_gz_bridge']
    _, *bridged = yaml.safe_load((tmp_path / 'bridge.yaml').read_text())
    assert all(entry['ros_topic_name'].startswith('gazebo/tb') for entry in bridged)
    drivers = [n for n in stage.nodes() if n.executable in ('fence_driver', 'fence_onboard')]
    assert [(n.parameters['gazebo'], n.parameters['use_sim_time']) for n in drivers] == [
        ('True', True)
    ] * 3


@pytest.mark.parametrize(
    ('release', 'advice'),
    [
        ('humble', 'repository.* ros-humble-ros-gzharmonic '),
        ('kilted', ' ros-kilted-ros-gz,'),
        ('', 'install and source ROS 2, .* or rehearse'),
    ],
)
def test_a_gz_that_cannot_simulate_gets_the_advice_for_its_release(
    release, advice, tmp_path, monkeypatch
):
    install(tmp_path / 'gz', status=255)
    install(tmp_path / BRIDGE)
    monkeypatch.setenv('PATH', str(tmp_path))
    monkeypatch.setenv('AMENT_PREFIX_PATH', str(tmp_path))
    monkeypatch.setenv('ROS_DISTRO', release)
    with pytest.raises(FencePatrolError, match=f'gz sim .* not found.*{advice}'):
        stage_of('wall').programs(tmp_path)


def test_each_run_has_a_partition_of_its_own_unless_the_user_set_one(monkeypatch):
    for name in ('GZ_PARTITION', 'GZ_IP'):
        monkeypatch.delenv(name, raising=False)
    first, second = (stage_of('wall').variables() for _ in range(2))
    assert first['GZ_PARTITION'] != second['GZ_PARTITION'] and first['GZ_IP'] == '127.0.0.1'
    monkeypatch.setenv('GZ_PARTITION', 'mine')
    assert stage_of('wall').variables()['GZ_PARTITION'] == 'mine'


@pytest.mark.skipif(sys.platform != 'linux', reason='names are reserved only on Linux')
def test_two_runs_cannot_share_the_clock_of_one_domain(monkeypatch):
    first, second = (stage_of('wall', namespace=name) for name in ('/first', '/second'))
    monkeypatch.setenv('ROS_DOMAIN_ID', '201')  # No other test holds a name there.
    with first.claim():
        assert reserve('topic /clock') is None  # So a world gives way.
        with pytest.raises(FencePatrolError, match=r'/clock.*ROS_DOMAIN_ID'), second.claim():
            pass
        monkeypatch.setenv('ROS_DOMAIN_ID', '202')
        with second.claim():
            pass
