"""`analyze` and `plan` say what the check before the start will say of the file."""

import json
from dataclasses import replace

import pytest
from support.fleets import changed, nav2_fleet
from support.rig import BaseRig

from fence_patrol import Fence, load_fleet
from fence_patrol.cli.main import main
from fence_patrol.files.fleet_writer import fleet_text
from fence_patrol.hardware.safety.file_check import Findings, check_file

PAST_ITS_START = [(0, 0), (3, 0), (3, 2), (0, 2), (0, 0), (0.4, 0)]


def on(points, closed=False, **more):
    return nav2_fleet(Fence(points=points, closed=closed), [1, 3.5], **more)


@pytest.fixture
def ask(tmp_path, capsys):
    def call(command, fleet, *more):
        (tmp_path / 'f.yaml').write_text(fleet_text(fleet, tmp_path))
        assert main([command, str(tmp_path / 'f.yaml'), *more]) == 0
        return capsys.readouterr().out

    return call


@pytest.mark.parametrize(
    ('fleet', 'words'),
    [
        (on(PAST_ITS_START), ['set closed: true']),
        (on(PAST_ITS_START, closed=True), ['(0.40, 0.00) is too sharp']),
        (on([(0, 0), (4, 0), (4, 1), (2, 1), (2, 0.1)]), ['Move the points there apart']),
        (
            changed(on([(0, 0), (2, 0), (0, 0.6), (2, 1.2)]), 0, body_length=0.2),
            ['raise body_length from 0.2 to 0.25', '(2.00, 0.00) is too sharp', '(0.00, 0.60) is'],
        ),
    ],
)
def test_they_name_all_that_the_check_refuses_and_how_to_mend_it(ask, fleet, words):
    rig = BaseRig(fleet)
    rig.run(1)
    refused = rig.interlock.start(rig.now)
    assert len(refused) == len(words) and all(map(str.__contains__, refused, words))
    for command in ('analyze', 'plan'):
        assert json.loads(ask(command, fleet, '--json'))['hardware_problems'] == refused
        text = ask(command, fleet)
        assert all(each in text for each in refused) and 'run it as it is' not in text


def test_the_mended_fence_and_the_bundled_fleets_pass(ask):
    assert check_file(on(PAST_ITS_START[:4], closed=True)) == Findings()
    for name in ('default', 'turtlebot3', 'turtlebot4', 'diff_drive', 'wall'):
        assert check_file(load_fleet(name)).problems == ()
    assert json.loads(ask('plan', load_fleet('default'), '--json'))['hardware_problems'] == []


def test_odometry_alone_gets_a_note(ask):
    fleet = on([(0, 0), (5, 0)], pose=None)
    assert 'Note: a, b: nothing corrects the drift' in ask('analyze', fleet)
    assert len(json.loads(ask('plan', fleet, '--json'))['hardware_notices']) == 1


def test_robots_on_board_are_held_to_their_own_check():
    fleet = load_fleet('wall')
    assert check_file(replace(fleet, fence=Fence(points=PAST_ITS_START))) == Findings()
    (problem,) = check_file(changed(fleet, 0, body_length=0.2)).problems
    assert problem.startswith('tb1: its margin is too small to stop before a neighbour')
