"""What is started, and what is shown, short of ROS itself."""

import math

import pytest
import yaml
from pytest import approx
from support.fleets import DEFAULT, make_fleet
from support.rig import Rig

from fence_patrol import Fence, InputError, load_fleet
from fence_patrol.bringup import environment, rviz
from fence_patrol.bringup.arguments import DEFAULTS, check_names, typed_for
from fence_patrol.bringup.node_list import node_list
from fence_patrol.monitor.report import make_report
from fence_patrol.options import Options
from fence_patrol.views.rviz_scene import scene
from fence_patrol.views.terminal import fence_view

RANGE = 'ROS_AUTOMATIC_DISCOVERY_RANGE'


def kinds(fleet, **options):
    return [
        spec.executable.removeprefix('fence_') for spec in node_list(fleet, Options(**options))
    ]


def test_each_mode_has_its_nodes():
    fleet = make_fleet(DEFAULT, external=[False, True, False, True])
    assert kinds(fleet) == ['world', 'monitor', 'robot', 'robot']
    assert kinds(fleet, mode='delivery') == ['world', 'monitor', 'planner', 'follower', 'follower']
    assert kinds(load_fleet('turtlebot4'), rehearse=True)[2:5] == ['testbed', 'driver', 'driver']
    assert kinds(make_fleet([(1, 2)] * 100))[2:] == ['crew'] * 4


def test_a_robot_is_told_nothing_but_its_speeds_its_direction_and_the_rule():
    told = node_list(make_fleet(DEFAULT), Options())[2].parameters
    assert told == {
        'patrol_speed': 1,
        'walk_speed': 1.2,
        'patrol_direction': 'left',
        'rule': 'reverse',
    }


def test_options_read_as_people_type_them_and_survive_the_way_to_a_node():
    typed = {'speed': 'Max', 'duration': '1/4', 'contacts': '1e3', 'start': 'True', 'wait': 2}
    options = Options.parse({**typed, 'namespace': 'lab/a/', 'timing': ''})
    assert options == Options(
        speed=math.inf, duration=0.25, contacts=1000, start=True, wait=2, namespace='/lab/a'
    )
    assert Options.parse(options.texts(*typed, 'namespace')) == options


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


def test_rviz_opens_when_it_is_installed_and_there_is_a_display(monkeypatch):
    monkeypatch.setattr(rviz.shutil, 'which', lambda name: name)
    monkeypatch.setattr(rviz.os, 'environ', {'DISPLAY': ':0'})
    assert (rviz.wants_rviz('auto'), rviz.wants_rviz('False')) == (True, False)
    with pytest.raises(InputError, match='true or false'):
        rviz.wants_rviz('maybe')
    monkeypatch.setattr(rviz.os, 'environ', {})
    assert not rviz.wants_rviz('auto')


def test_rviz_looks_at_the_middle_of_the_fence():
    config = yaml.safe_load(rviz.rviz_config(Fence(6, (1, -2), math.pi / 2), '/lab'))
    manager = config['Visualization Manager']
    assert manager['Displays'][0]['Topic']['Value'] == '/lab/fence/markers'
    assert manager['Views']['Current']['Focal Point'] == approx({'X': 1, 'Y': 1, 'Z': 0})


@pytest.mark.parametrize('size', [4, 100])
def test_the_live_views_fit_any_fleet(size):
    fleet = make_fleet([(1, 2)] * size, size, incidents=[(1, 'remove', 'r1'), (1, 'stall', 'r4')])
    rig = Rig(fleet, mode='centralized', speed=5)
    rig.session.start(0.0)
    rig.run_until(lambda: rig.session.time > 2)
    report = make_report(rig.observer, rig.session.status(), rig.options)
    names, robots, ages, *_ = fence_view(fleet, report, 120).plain.splitlines()
    assert ('X' in robots, len(ages)) == (True, 119)
    assert len(names) < 120 and set(names.split()) <= set(fleet.names[1:])
    labels = [shape for shape in scene(rig.observer, report) if shape.group == 'names']
    assert len(labels) == min(size, 10)
    assert labels[0].hidden and not labels[1].hidden


def test_a_misspelt_launch_argument_is_named_and_never_drives_a_real_base():
    words = ['ros2', 'launch', 'fence_patrol', 'a.launch.py', 'rehearsal:=true', 'start:=true']
    typed, bases = typed_for('/share/a.launch.py', words), load_fleet('turtlebot3')
    with pytest.raises(InputError, match="did you mean 'rehearse'") as caught:
        check_names(typed, DEFAULTS, bases, Options())
    assert check_names(typed, DEFAULTS, bases.simulated(), Options()) == [str(caught.value)]
    assert check_names(typed[1:], DEFAULTS, bases, Options()) == []


def test_the_arguments_of_a_launch_file_that_includes_ours_are_left_alone():
    ours = '/share/a.launch.py'
    assert typed_for(ours, ['ros2', 'launch', 'my_lab', 'a.launch.py', 'room:=2']) == []
    assert typed_for(ours, ['ros2', 'launch', ours, 'room:=2']) == ['room']
