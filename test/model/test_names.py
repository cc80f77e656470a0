"""Every name that the docs allow works in each file that we write."""

import csv
import json
import re
from xml.etree import ElementTree

import pytest
from support.fleets import ODD_NAMES, lab_fleet, make_fleet, renamed

from fence_patrol import Robot, load_fleet, save_fleet
from fence_patrol.cli.main import main
from fence_patrol.errors import FleetError


@pytest.mark.parametrize(
    ('name', 'in_ros'),
    [
        ('Müller', 'Muller'),
        ('Mu\u0308ller', 'Muller'),
        ('Łøß_Æ', 'Loss_AE'),
        ('_a', 'robot_a'),
        ('a__b', 'a_u005fb'),
        ('7', 'robot_7'),
        ('\u03b1', 'u03b1'),
        ('राम', 'u0930u093eu092e'),
    ],
)
def test_ros_gets_a_name_that_it_can_use(name, in_ros):
    assert (Robot(name, 1, 2).name, Robot(name, 1, 2).ros_name) == (name, in_ros)


def test_long_names_stay_short_and_different_in_ros():
    names = {Robot('巡' * 63 + last, 1, 2).ros_name for last in 'ab'}
    assert len(names) == 2 and all(re.fullmatch(r'\w{64}', name, re.ASCII) for name in names)


@pytest.mark.parametrize(
    ('name', 'words'),
    [
        ('Herr Müller', "such as 'Herr_Müller'"),
        ('a-b', "such as 'a_b'"),
        *((name, "such as 'r1'") for name in ('', '\u0308', '$', '🤖')),
        ('ü' * 65, 'up to 64'),
        ('fénce', 'reserved'),
        ('Muller', "'Müller' and 'Muller' are both 'Muller' in ROS"),
    ],
)
def test_other_names_are_refused_with_advice(name, words):
    with pytest.raises(FleetError, match=words):
        renamed(make_fleet([(1, 2)] * 2), ['Müller', name])


@pytest.mark.filterwarnings('error')
def test_names_reach_the_files_unchanged(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fleet = renamed(make_fleet([(1, 2), (0.5, 3), (0.25, 4)]), ODD_NAMES)
    save_fleet(fleet, 'f.yaml')
    assert load_fleet('f.yaml') == fleet
    for plot in ('p.html', 'p.png'):
        assert main(['simulate', 'f.yaml', '--contacts=20', '--events=e.csv', '--plot', plot]) == 0
    rows = csv.DictReader((tmp_path / 'e.csv').read_text('utf-8').splitlines())
    assert {row['left'] for row in rows} == {'end', *ODD_NAMES}
    assert all(json.dumps(name) in (tmp_path / 'p.html').read_text('utf-8') for name in ODD_NAMES)


def test_gazebo_gets_names_that_it_can_use(tmp_path):
    lab = renamed(lab_fleet(), ['Müller', '__a__', '巡'])
    save_fleet(lab, tmp_path / 'f.yaml')
    assert main(['gazebo', str(tmp_path / 'f.yaml'), '-o', str(tmp_path)]) == 0
    models = ElementTree.parse(tmp_path / 'world.sdf').iter('model')
    assert [each.get('name') for each in models][-3:] == ['Muller', 'robot_u005fa_u005f', 'u5de1']
    assert all((tmp_path / name).read_bytes().isascii() for name in ('world.sdf', 'bridge.yaml'))
