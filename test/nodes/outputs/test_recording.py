"""Recordings of real runs."""

import json
import os
import shutil
import signal
import subprocess
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, changed, lab_fleet, make_fleet
from support.marks import thorough
from support.ros import running, wait_until

from fence_patrol import Incident, load_fleet, simulate
from fence_patrol.cli.main import main

reader = pytest.importorskip('mcap.reader')
rosbag2 = pytest.importorskip('rosbags.rosbag2')


@pytest.fixture
def replay(capsys):
    def call(folder, *more):
        assert main(['replay', str(folder), '--json', *map(str, more)]) == 0
        return json.loads(capsys.readouterr().out)

    return call


def close_to(value):
    if isinstance(value, dict):
        return {key: close_to(each) for key, each in value.items()}
    if isinstance(value, list):
        return [close_to(each) for each in value]
    return approx(value, abs=1e-6) if isinstance(value, float) else value


def topics_in(folder):
    with (folder / f'{folder.name}_0.mcap').open('rb') as file:
        bag = reader.make_reader(file, validate_crcs=True)
        found = {channel.topic: schema for schema, channel, _ in bag.iter_messages()}
        count = bag.get_summary().statistics.message_count
    with rosbag2.Reader(folder) as described:
        assert (described.message_count, set(described.topics)) == (count, set(found))
    return found


@pytest.mark.jazzy
@pytest.mark.slow
def test_a_replay_equals_the_run_and_other_readers_open_it(run, replay, namespace, tmp_path):
    folder = tmp_path / 'new' / 'rec'
    result = run('leave_and_return', speed='max', duration=3000, dwell=2, record=folder).finish()
    assert result['detection'] == approx(2 / result['optimal_idleness'])
    assert len(result['incidents']) == 2
    assert replay(folder, '--plot', tmp_path / 'p.png') == close_to(result)
    topics = topics_in(folder)
    assert b'float64[] velocity' in topics[f'{namespace}/fence/state'].data
    assert {f'{namespace}/fence/{name}' for name in ('markers', 'path', 'idleness')} < set(topics)
    before = {file: file.read_bytes() for file in folder.iterdir()}
    assert main(['run', '--record', str(folder)]) == 2
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


@pytest.mark.slow
def test_a_run_that_is_killed_replays_up_to_the_cut(run, probe, replay, tmp_path):
    process = run('compound', mode='circling', speed=100, record=tmp_path / 'rec')
    safe = probe.until_report(lambda report: report['duration'] > 100)['duration']
    count = len(probe.reports)
    probe.until(lambda: len(probe.reports) > count + 15)  # They come ten times a second at most.
    probe.close()
    for pid in (nodes := [*process.children(), process.popen.pid]):
        os.kill(pid, signal.SIGKILL)
    wait_until(lambda: not any(map(running, nodes)))
    result = replay(tmp_path / 'rec')
    assert result['duration'] >= safe and 'is cut off at' in result['notes'][0]
    expected = simulate(load_fleet('compound'), mode='circling', duration=result['duration'])
    assert result['idleness'] == approx(expected.idleness, abs=1e-6)


@pytest.mark.thorough
def test_a_run_in_which_all_robots_are_lifted_replays(run, replay, tmp_path):
    fleet = replace(
        make_fleet(DEFAULT[:1]),
        incidents=[Incident(5, 'remove', 'r1'), Incident(8, 'restore', 'r1')],
    )
    result = run(fleet, speed='max', duration=20, record=tmp_path / 'rec').finish()
    assert len(result['incidents']) == 2
    assert replay(tmp_path / 'rec') == close_to(result)


@pytest.mark.slow
@pytest.mark.parametrize('ending', [thorough('gives up'), 'Ctrl-C', thorough('killed monitor')])
def test_a_run_that_never_sets_off_leaves_its_folder_as_it_was(run, tmp_path, ending):
    folder, fleet = tmp_path / 'rec', changed(make_fleet(DEFAULT[:1]), 0, external=True)
    if there := ending == 'Ctrl-C':
        folder.mkdir()
    process = run(fleet, record=folder, wait=3 if ending == 'gives up' else 100)
    if ending != 'gives up':
        wait_until((folder / 'metadata.yaml').exists)
    if ending == 'killed monitor':
        os.kill(process.node('fence_monitor')[0], signal.SIGKILL)
    process.finish(*(130, signal.SIGINT) if there else (1,))
    assert folder.exists() == there and not list(folder.glob('*'))


@pytest.mark.slow
def test_with_bases_it_has_their_poses_and_commands(run, replay, namespace, tmp_path):
    pytest.importorskip('mujoco')
    result = run(
        lab_fleet(), '--rehearse', '--start', speed=2, duration=8, record=tmp_path / 'r'
    ).finish()
    assert replay(tmp_path / 'r') == close_to(result)
    wanted = {
        f'{namespace}/testbed/{name}' for name in ('a/odom', 'a/cmd_vel', 'b/pose', 'b/cmd_vel')
    }
    assert wanted < set(topics_in(tmp_path / 'r'))


@pytest.mark.thorough
def test_a_full_disk_ends_the_recording_and_not_the_patrol(run, tmp_path):
    (tmp_path / 'small').mkdir()
    script = f'mount -t tmpfs -o size=48k none "{tmp_path}/small" && exec "$@"'
    prefix = ['unshare', '--mount', 'sh', '-c', script, 'sh']
    if not shutil.which('unshare') or subprocess.run([*prefix, 'true']).returncode:
        pytest.skip('mounting a small disk takes root')
    process = run(
        make_fleet(DEFAULT), prefix=prefix, speed='max', contacts=5000, record=tmp_path / 'small/r'
    )
    result = process.finish()
    assert result['contacts'] == 5000 and 'The recording ended early' in result['notes'][0]
    assert 'The patrol goes on' in process.log


@pytest.mark.slow
@pytest.mark.parametrize('how', [{}, {'rule': 'talk'}], ids=str)
def test_batteries_in_a_run_and_its_replay_are_those_of_simulate(run, replay, how, tmp_path):
    depot = load_fleet('depot')
    fleet = replace(depot, robots=[replace(robot, spares=2) for robot in depot.robots])
    result = run(fleet, speed='max', duration='6h', record=tmp_path / 'rec', **how).finish()
    expected = simulate(fleet, duration=6 * 3600, **how).to_dict()
    keys = 'reliefs', 'short_handed', 'short_handed_idleness', 'worst_idleness', 'target_met'
    assert {key: result[key] for key in keys} == approx({key: expected[key] for key in keys})
    assert result['reliefs'] >= 2 and result['short_handed'] > 3600
    assert replay(tmp_path / 'rec', '--plot', tmp_path / 'p.html') == close_to(result)
    assert (tmp_path / 'p.html').read_text().count('a spare relieves rover') == result['reliefs']
