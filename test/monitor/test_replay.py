"""Replay of stored bags, with no ROS."""

import json
import random
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support.fleets import closed, make_fleet
from support.rig import Rig

from fence_patrol import Disturbances, load_fleet, save_fleet, simulate
from fence_patrol.cli.main import main
from fence_patrol.model.state import Duty, State

rosbag2 = pytest.importorskip('rosbags.rosbag2')
writer = pytest.importorskip('fence_patrol.files.recording.writer')
bags = pytest.importorskip('support.bags')

FLEET = load_fleet('default')
STORE, JOINTS, TEXT = bags.STORE, bags.JOINTS, bags.TEXT


@pytest.fixture(scope='module')
def states():
    rig = Rig.started(FLEET, speed=100, duration=200)
    rig.finish()
    return rig.states


@pytest.fixture
def replay(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(words, status=0):
        assert main(['replay', *words.split(), '--json']) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out)

    return call


def joints(state):
    return bags.joints(state, FLEET.names)


def foreign_bag(name, topics, storage='SQLITE3'):
    with rosbag2.Writer(name, version=8, storage_plugin=rosbag2.StoragePlugin[storage]) as bag:
        for topic, (kind, messages) in topics.items():
            connection = bag.add_connection(topic, kind, typestore=STORE)
            for number, data in enumerate(messages):
                bag.write(connection, number, data)


def own_bag(name, states, flush_every=50, dwell=None, fleet=FLEET):
    bag = writer.BagWriter(name, writer.Label(fleet, 'distributed', dwell=dwell))
    for number, state in enumerate(states, 1):
        bag.write(writer.Topic('/fence/state', JOINTS), number, joints(state))
        if not number % flush_every:
            bag.flush()
    bag.close()


@pytest.mark.parametrize('storage', ['SQLITE3', 'MCAP'])
def test_a_bag_of_our_topics_replays_given_the_fleet(replay, states, storage):
    foreign_bag('bag', {'/lab/fence/state': (JOINTS, map(joints, states))}, storage)
    assert 'name that with --fleet' in replay('bag', 2)
    assert 'of another fleet' in replay('bag --fleet algorithm2', 2)
    result, expected = replay('bag --fleet default'), simulate(FLEET, duration=200)
    assert (result['idleness'], result['worst_idleness']) == approx(
        (expected.idleness, expected.worst_idleness)
    )


def test_the_dwell_is_that_of_the_recording_unless_another_is_given(replay, states):
    own_bag('rec', states, dwell=2.0)
    for words, dwell in (('rec', 2), ('rec --fleet default', 2), ('rec --dwell 4', 4)):
        result, wanted = replay(words), simulate(FLEET, duration=200, dwell=dwell)
        assert [result['mean_age'], result['detection']] == approx(
            [wanted.mean_age, wanted.detection]
        )


def test_a_gap_is_named_and_no_figure_reaches_across_it(replay, states):
    foreign_bag('bag', {'/fence/state': (JOINTS, map(joints, states[:40] + states[60:]))})
    result = replay('bag --fleet default')
    assert result['worst_idleness'] is None and 'has a gap' in ' '.join(result['notes'])


def test_a_bag_of_something_else_or_of_two_patrols_is_named(replay, states):
    foreign_bag(
        'other', {'/chatter': (TEXT, [STORE.serialize_cdr(STORE.types[TEXT]('hi'), TEXT)])}
    )
    assert 'is not a bag of a patrol' in replay('other', 2) and '/chatter' in replay(
        'other --fleet default', 2
    )
    foreign_bag('two', {f'/{name}/fence/state': (JOINTS, map(joints, states)) for name in 'ab'})
    assert 'choose one with --namespace' in replay('two --fleet default', 2)
    assert replay('two --fleet default --namespace b')['duration'] == 200
    assert 'is not a recording' in replay('.', 2)


def test_a_long_recording_goes_on_in_new_files(replay, states, monkeypatch):
    monkeypatch.setattr(writer, '_FLUSHES_A_FILE', 2)
    own_bag('rec', states, flush_every=5)
    assert len(list(Path('rec').glob('*.mcap'))) > 10
    assert replay('rec')['worst_idleness'] == approx(simulate(FLEET, duration=200).worst_idleness)


def test_a_damaged_recording_gives_what_is_left_or_a_message(replay, states, capsys):
    own_bag('rec', states)
    whole, draw, durations = Path('rec/rec_0.mcap').read_bytes(), random.Random(1), set()
    for _ in range(60):
        at = draw.randrange(len(whole))
        rest = draw.choice([b'', draw.randbytes(2) + whole[at + 2 :]])
        Path('rec/rec_0.mcap').write_bytes(whole[:at] + rest)
        if main(['replay', 'rec', '--json']) == 0:
            durations.add(json.loads(capsys.readouterr().out)['duration'])
        else:
            assert 'rec' in capsys.readouterr().err
    assert len(durations) > 3


def test_a_recording_of_version_1_opens(replay):
    """It is `run bent --speed max --duration 150`, with r2 lifted at 60 s."""
    result = replay(str(Path(__file__).parents[1] / 'released/recording'))
    assert (result['contacts'], result['idleness']) == (22, approx(37.353383459))
    assert [incident['robot'] for incident in result['incidents']] == ['r2']


def test_a_recording_in_which_all_robots_are_lifted_gives_the_runs_summary(replay):
    """Release 6f134fd made it. Its empty states have 8 bytes too many."""
    folder = Path(__file__).parents[1] / 'released/6f134fd/lifted'
    result, wanted = replay(str(folder)), json.loads((folder / 'summary.json').read_text())
    assert len(wanted['incidents']) == 2
    for key in ('duration', 'contacts', 'idleness', 'worst_idleness', 'deliveries', 'notes'):
        assert result[key] == approx(wanted[key])
    assert [each['peak_idleness'] for each in result['incidents']] == approx([7.5, 11])


def test_our_fleet_is_found_although_the_first_file_is_lost(replay, states, monkeypatch):
    monkeypatch.setattr(writer, '_FLUSHES_A_FILE', 1)
    own_bag('rec', states)
    Path('rec/rec_0.mcap').write_bytes(b'')
    assert 'rec_0.mcap is damaged' in ' '.join(replay('rec')['notes'])


def test_a_recording_keeps_its_target_and_one_that_is_cut_off_cannot_meet_it(states, replay):
    for target in (10, 100):
        fleet = replace(FLEET, target_idleness=target)
        own_bag(f'bag{target}', states, fleet=fleet)
    missed = simulate(replace(FLEET, target_idleness=10), duration=200).to_dict()['target_missed']
    assert replay('bag10')['target_missed'] == approx(missed, abs=1e-5)
    assert (replay('bag10')['target_met'], replay('bag100')['target_met']) == (False, None)


def test_a_run_under_creep_replays_with_its_figures_and_shows_who_crept(replay):
    robots = [replace(robot, body_length=0.3, turnaround=0.2) for robot in FLEET.robots]
    fleet = replace(
        closed(FLEET),
        robots=robots,
        rule='creep',
        disturbances=Disturbances(1, 0.05, 0.1),
    )
    rig = Rig.started(fleet, speed=100, duration=60)
    rig.finish()
    own_bag('bag', rig.states, fleet=fleet)
    assert replay('bag --plot p.html')['mean_age'] == approx(simulate(fleet, duration=60).mean_age)
    run = json.loads(re.search('application/json">(.*?)</script>', Path('p.html').read_text())[1])
    speeds = [abs(move[3]) for frame in run['frames'] for move in frame['moves'] if move[4:]]
    assert speeds and all(0.94 < speed / fleet.least_range < 1.001 for speed in speeds)


def test_a_bag_in_which_robots_overtake_is_measured_right(replay):
    """Both patrol from 4 m to 0 and walk back. The quick one keeps passing the slow one."""
    fleet, states = make_fleet([(1, 2), (1, 2)], 4, start=[3, 4]), []
    tracks = (
        [(0, 3), (12, 0), (14, 4), (30, 0)],
        [(6 * (n // 2) + 4 * (n % 2), 4 - 4 * (n % 2)) for n in range(11)],
    )
    for time in range(31):
        now, later = ([np.interp(t, *zip(*each)) for each in tracks] for t in (time, time + 1))
        states.append(State(time, now, np.subtract(later, now), (Duty.WORKING,) * 2))
    save_fleet(fleet, 'two.yaml')
    foreign_bag('bag', {'/fence/state': (JOINTS, [bags.joints(s, fleet.names) for s in states])})
    result = replay('bag --fleet two.yaml')
    assert (result['worst_idleness'], result['deliveries']) == (approx(6), None)
    assert 'overtook' in result['notes'][0]
