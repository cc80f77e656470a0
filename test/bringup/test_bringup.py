"""What is started, short of ROS itself."""

import math
import os
from xml.etree import ElementTree

import pytest
import yaml
from pytest import approx
from support.fleets import DEFAULT, make_fleet

from fence_patrol import Fence, InputError, load_fleet
from fence_patrol.bringup import environment, rviz
from fence_patrol.bringup.arguments import DEFAULTS, check_names, full_namespace, typed_for
from fence_patrol.bringup.launch_end import LaunchEnd
from fence_patrol.bringup.shared_memory import clear_broken_ports
from fence_patrol.bringup.stages import stage_of
from fence_patrol.options import Options

RANGE = 'ROS_AUTOMATIC_DISCOVERY_RANGE'


def kinds(fleet, **options):
    nodes = stage_of(fleet, Options.parse(options)).nodes()
    return [spec.executable.removeprefix('fence_') for spec in nodes]


def test_each_mode_has_its_nodes():
    fleet = make_fleet(DEFAULT, external=[False, True, False, True])
    assert kinds(fleet) == ['world', 'monitor', 'robot', 'robot']
    assert kinds(fleet, mode='delivery') == ['world', 'monitor', 'planner', 'follower', 'follower']
    assert kinds(load_fleet('turtlebot4'), rehearse=True)[2:5] == ['testbed', 'driver', 'driver']
    assert kinds(make_fleet([(1, 2)] * 100))[2:] == ['crew'] * 4


def test_a_robot_is_told_nothing_but_its_speeds_its_direction_and_the_rule():
    told = stage_of(make_fleet(DEFAULT), Options()).nodes()[2].parameters
    assert told == {
        'patrol_speed': 1,
        'walk_speed': 1.2,
        'patrol_direction': 'left',
        'rule': 'reverse',
    }


@pytest.mark.parametrize(
    ('variables', 'network', 'expected'),
    [
        ({}, False, {RANGE: 'LOCALHOST'}),
        ({}, True, {RANGE: 'SUBNET'}),
        ({RANGE: 'SUBNET'}, False, {}),
        ({RANGE: 'SUBNET', 'ROS_DISTRO': 'jazzy'}, False, {RANGE: 'LOCALHOST'}),
        ({'ROS_DISTRO': 'humble'}, False, {'ROS_LOCALHOST_ONLY': '1'}),
    ],
)
def test_discovery_stays_local_unless_chosen(monkeypatch, variables, network, expected):
    monkeypatch.setattr(environment.os, 'environ', variables)
    assert environment.discovery(network) == expected


@pytest.mark.parametrize('theirs', [None, 'file:///lab.xml'])
def test_cyclone_on_humble_gets_room_for_every_process(monkeypatch, theirs):
    variables = {'ROS_DISTRO': 'humble', 'RMW_IMPLEMENTATION': 'rmw_cyclonedds_cpp'}
    monkeypatch.setattr(environment.os, 'environ', {**variables, 'CYCLONEDDS_URI': theirs})
    ours, *rest = environment.discovery(network=False)['CYCLONEDDS_URI'].split(',')
    assert int(ElementTree.fromstring(ours).findtext('*/Discovery/MaxAutoParticipantIndex')) > 32
    assert rest == [theirs] * bool(theirs)
    assert 'CYCLONEDDS_URI' not in environment.discovery(network=True)


@pytest.mark.parametrize(
    ('variables', 'local'),
    [
        ({}, True),
        ({'RMW_IMPLEMENTATION': 'rmw_zenoh_cpp'}, False),
        ({'ROS_DISCOVERY_SERVER': '127.0.0.1:11811'}, False),
    ],
)
def test_a_router_or_a_server_is_not_said_to_keep_discovery_local(monkeypatch, variables, local):
    monkeypatch.setattr(environment.os, 'environ', variables)
    assert environment.stays_local() == local


@pytest.mark.parametrize(
    ('texts', 'outruns'),
    [
        ({}, False),
        ({'use_sim_time': 'true'}, True),
        ({'rehearse': 'true', 'speed': '3'}, False),
        ({'gazebo': 'true'}, True),
    ],
)
def test_only_a_simulator_that_does_not_wait_is_ridden_out(texts, outruns):
    options = Options.parse({'fleet': 'turtlebot3', **texts})
    assert stage_of(load_fleet('turtlebot3'), options).may_outrun == outruns


def test_rviz_opens_when_it_is_installed_and_there_is_a_display(monkeypatch):
    monkeypatch.setattr(rviz.shutil, 'which', lambda name: name)
    monkeypatch.setattr(environment.os, 'environ', {'DISPLAY': ':0'})
    assert (rviz.wants_rviz('auto'), rviz.wants_rviz('False')) == (True, False)
    with pytest.raises(InputError, match='true or false'):
        rviz.wants_rviz('maybe')
    monkeypatch.setattr(environment.os, 'environ', {})
    assert not rviz.wants_rviz('auto')


def test_rviz_looks_at_the_middle_of_the_fence():
    config = yaml.safe_load(rviz.rviz_config(Fence(6, (1, -2), math.pi / 2), '/lab'))
    manager = config['Visualization Manager']
    assert manager['Displays'][0]['Topic']['Value'] == '/lab/fence/markers'
    assert manager['Views']['Current']['Focal Point'] == approx({'X': 1, 'Y': 1, 'Z': 0})


def test_a_misspelt_launch_argument_is_named_and_never_drives_a_real_base():
    words = ['ros2', 'launch', 'fence_patrol', 'a.launch.py', 'rehearsal:=true', 'start:=true']
    typed, bases = typed_for('/share/a.launch.py', words), load_fleet('turtlebot3')
    real, simulated = (stage_of(each, Options()).real for each in (bases, bases.simulated()))
    with pytest.raises(InputError, match="did you mean 'rehearse'") as caught:
        check_names(typed, DEFAULTS, real)
    assert check_names(typed, DEFAULTS, simulated) == [str(caught.value)]
    assert check_names(typed[1:], DEFAULTS, real) == []


def test_the_arguments_of_a_launch_file_that_includes_ours_are_left_alone():
    ours = '/share/a.launch.py'
    assert typed_for(ours, ['ros2', 'launch', 'my_lab', 'a.launch.py', 'room:=2']) == []
    assert typed_for(ours, ['ros2', 'launch', ours, 'room:=2']) == ['room']


@pytest.mark.parametrize(
    ('pushed', 'given', 'wanted'),
    [
        ('', '', ''),
        ('', 'a', '/a'),
        ('/lab', '', '/lab'),
        ('lab/', 'a', '/lab/a'),
        ('/lab', '/a', '/a'),
        ('/lab', '/', ''),
        ('/lab/a', 'a', '/lab/a'),
    ],
)
def test_a_pushed_namespace_counts(pushed, given, wanted):
    assert Options.parse({'namespace': full_namespace(pushed, given)}).namespace == wanted


@pytest.mark.parametrize('end_launch', [True, False])
def test_a_launch_ends_with_its_last_patrol_and_remembers_a_failure(end_launch):
    end = LaunchEnd()
    a, b = Options(namespace='/a', events='e.csv', end_launch=end_launch), Options(namespace='/b')
    end.join(a)
    with pytest.raises(InputError, match='the patrol in /a does'):
        end.check(Options(namespace='/b', events='./e.csv'))
    end.join(b)
    assert (end.leave(a, 'a jam'), end.leave(b, ''), end.failed) == (False, end_launch, True)


def test_only_ports_that_were_never_finished_are_cleared(tmp_path):
    kept = {'fastdds_port7000': b'\2\0\0\0', 'fastdds_port7000_el': b'', 'fastdds_1a2b': b''}
    broken = {'fastdds_port7001': b'', 'fastrtps_port7002': bytes(64), 'fastdds_port7003': b'\1'}
    for name, content in {**kept, **broken}.items():
        (tmp_path / name).write_bytes(content)
        os.utime(tmp_path / name, (0, 0))
    (new := tmp_path / 'fastdds_port7004').touch()
    os.utime(new, (2**32, 2**32))
    clear_broken_ports(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {*kept, new.name}
