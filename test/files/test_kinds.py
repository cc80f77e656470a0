"""`count`, `kind`, the keys of a battery, and a fleet's own mode."""

from dataclasses import replace
from pathlib import Path

import pytest

from fence_patrol import Fence, Fleet, InputError, Robot, load_fleet, simulate
from fence_patrol.bringup.stages import stage_to_launch
from fence_patrol.cli.main import main
from fence_patrol.files.fleet_reader import parse_fleet
from fence_patrol.files.fleet_writer import fleet_text
from fence_patrol.files.recording.label import Label
from fence_patrol.options import Options

BATTERY = 'endurance: 3h, recharge: 100 min, spares: 3'


def text_of(*entries, top=''):
    robots = ''.join(f'  - {{patrol_speed: 0.7, walk_speed: 1.6, {each}}}\n' for each in entries)
    return f'fence: {{length: 60, closed: true}}  # the yard\nrobots:\n{robots}{top}'


def fleet_of(*entries, top=''):
    return parse_fleet(text_of(*entries, top=top), 'f.yaml')


def test_a_count_numbers_its_robots():
    fleet = fleet_of(f'name: rover, count: 2, {BATTERY}', 'count: 2', 'turnaround: 1')
    assert fleet.names == ['rover1', 'rover2', 'r3', 'r4', 'r5']
    rover = Robot('rover', 0.7, 1.6, count=2, endurance=10_800, recharge=6000, spares=3)
    assert fleet.robots[:2] == Fleet(Fence(60), [rover]).robots


def test_from_a_start_they_stand_nose_to_tail_and_each_base_has_its_own_topics():
    base = 'hardware: {cmd_vel: /tb/cmd_vel, odom: /odom, scan: scan}'
    second = fleet_of(f'name: tb, count: 2, start: 1, body_length: 0.5, {base}').robots[1]
    assert second.start == 1.5
    assert list(second.hardware.topics.values()) == ['/tb2/cmd_vel', '/tb2/odom', 'tb2/scan']


@pytest.mark.parametrize(
    ('entries', 'counts'),
    [
        ([f'name: rover, count: 12, {BATTERY}', 'name: dog, count: 1'], 2),
        (['name: tb, count: 2, hardware: {cmd_vel: /tb/v, pose: /p}'], 1),
        ([f'count: 3, {BATTERY}', f'count: 2, {BATTERY}'], 0),
    ],
)
def test_a_saved_or_recorded_fleet_reads_back(entries, counts):
    fleet = fleet_of(*entries, top='mode: circling')
    text = fleet_text(fleet, Path())
    assert (parse_fleet(text, 'f.yaml'), text.count('count:')) == (fleet, counts)
    assert Label.from_record(Label(fleet, 'circling').to_record(), Path()).fleet == fleet


def test_tuned_robots_still_share_their_spares(tmp_path):
    (tmp_path / 'f.yaml').write_text(text_of(f'name: rover, count: 3, {BATTERY}'))
    assert main(['tune', str(tmp_path / 'f.yaml'), '-o', str(tmp_path / 't.yaml')]) == 0
    tuned = load_fleet(tmp_path / 't.yaml')
    assert len({robot.speeds for robot in tuned.robots}) > 1
    assert {(robot.kind, robot.spares) for robot in tuned.robots} == {('rover', 3)}
    assert '# the yard' in (tmp_path / 't.yaml').read_text()
    assert simulate(tuned, duration=7300).reliefs == 2


@pytest.mark.parametrize(
    ('entries', 'words'),
    [
        (['count: 0'], 'count is 0; write a whole number from 1 to 20,000'),
        (['count: 2.5'], 'count is 2.5; write a whole'),
        (['count: 1e12'], 'from 1 to 20,000'),
        (['count: 2', 'count: 19999'], 'line 4: .*count adds up to 20,001 robots'),
        (['endurance: 1h, recharge: 1, spares: -1'], 'spares is -1; .* from 0 to 1,000,000'),
        (['spares: 1'], 'spares needs endurance'),
        (['recharge: 1h'], 'recharge needs endurance'),
        (['endurance: 1h'], 'endurance needs recharge'),
        (['endurance: 0, recharge: 1'], 'endurance is 0; it must be above zero'),
        (['name: a, count: 2', 'name: a2'], "line 4: robot a2: name 'a2' is used twice"),
        ([f'kind: a, {BATTERY}', 'kind: a'], 'line 4: .*endurance differs from that of r1'),
    ],
)
def test_what_is_refused(entries, words):
    with pytest.raises(InputError, match=words):
        fleet_of(*entries)


def test_the_fleets_mode_reaches_the_nodes_unless_another_is_typed():
    fleet = fleet_of('count: 2', top='mode: Circling')
    for typed, mode in (('', 'circling'), ('distributed', 'distributed')):
        stage = stage_to_launch(fleet, Options.parse({'mode': typed}), on_board=False)
        assert [node.parameters['mode'] for node in stage.nodes()[:2]] == [mode, mode]
    with pytest.raises(InputError, match="fleet's mode is 'circle'; did you mean 'circling'"):
        simulate(replace(fleet, mode='circle'))


def test_a_live_run_says_that_it_ignores_the_endurance_of_a_real_base():
    fleet = fleet_of(f'name: tb, hardware: {{cmd_vel: v, pose: p}}, body_length: 1, {BATTERY}')
    warnings = stage_to_launch(fleet, Options(), on_board=False).warnings()
    assert 'endurance is ignored for tb' in warnings[0]
