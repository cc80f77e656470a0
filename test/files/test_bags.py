"""What `ros2 bag record` leaves behind gives the run's figures, or says what is lacking."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx
from support.rig import Rig

from fence_patrol import load_fleet, save_fleet, simulate
from fence_patrol.cli.main import main
from fence_patrol.model.status import FINISHED, Status

pytest.importorskip('rosbags')
bags = pytest.importorskip('support.bags')

FLEET = load_fleet('default')
END = 300
both_formats = pytest.mark.parametrize('suffix', ['db3', 'mcap'])


@pytest.fixture(scope='module')
def rows():
    rig = Rig.started(FLEET, speed=100, duration=END)
    rig.finish()
    messages = [('/chatter', bags.text('hello'))]
    messages += [('/fence/state', bags.joints(state, FLEET.names)) for state in rig.states]
    end = Status(FINISHED, '', END, rig.patrol.world.contacts)
    messages.append(('/fence/status', bags.text(end.to_json())))
    return [(number, *message) for number, message in enumerate(messages)]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def replay(capsys):
    def call(path='bag'):
        """The JSON, or else the error. The bag is left as it was."""
        before = {file: file.read_bytes() for file in Path('bag').iterdir()}
        status = main(['replay', str(path), '--fleet', 'default', '--json'])
        assert {file: file.read_bytes() for file in Path('bag').iterdir()} == before
        out, err = capsys.readouterr()
        return err if status else json.loads(out)

    return call


def assert_true(result, whole=True):
    expected = simulate(FLEET, duration=result['duration'])
    assert (result['idleness'], result['worst_idleness']) == approx(
        (expected.idleness, expected.worst_idleness), abs=1e-6
    )
    if whole:
        assert (result['duration'], result['notes']) == (END, [])
        assert result['contacts'] == expected.contacts
    else:
        assert 'is cut off at' in ' '.join(result['notes'])


@both_formats
@pytest.mark.parametrize('release', ['humble', 'jazzy'])
def test_topics_may_have_several_qos_profiles(rows, replay, suffix, release):
    (file,) = bags.write_bag(rows, suffix, release=release)
    assert_true(replay())
    assert_true(replay(file))


@both_formats
@pytest.mark.parametrize(
    'metadata', [None, b'', b'\0' * 99, b'rosbag2_bagfile_information:\n  ver']
)
def test_a_bag_needs_no_metadata(rows, replay, suffix, metadata):
    bags.write_bag(rows, suffix, files=12)
    Path('bag/metadata.yaml').unlink()
    if metadata is not None:
        Path('bag/metadata.yaml').write_bytes(metadata)
    assert_true(replay())


@both_formats
def test_files_may_be_wholly_or_half_compressed_or_not_listed(rows, replay, suffix):
    files = bags.write_bag(rows, suffix, files=5)
    compressed = [
        bags.compress(files[0]),
        *(bags.compress(file, keep=True) for file in files[1:3]),
    ]
    bags.cut(compressed[1], 200)
    bags.cut(files[2], 200)
    bags.describe(compressed, 10)
    assert_true(replay())


@both_formats
def test_compressed_messages_are_put_in_order(rows, replay, suffix):
    compressed = [(nanos, topic, bags.zstandard.compress(data)) for nanos, topic, data in rows]
    compressed[50:56] = compressed[50:56][::-1]
    bags.write_bag(compressed, suffix)
    assert_true(replay())


@both_formats
@pytest.mark.parametrize(('lost', 'described'), [(0, False), (1, False), (1, True), (2, True)])
def test_a_missing_file_is_named(rows, replay, suffix, lost, described):
    file = bags.write_bag(rows, suffix, files=3)[lost]
    file.unlink()
    if not described:
        Path('bag/metadata.yaml').unlink()
    assert f'It lacks {file.name}, so' in ' '.join(replay()['notes'])


@both_formats
@pytest.mark.parametrize('compressed', [False, True])
@pytest.mark.parametrize('size', [0, 700])
def test_a_damaged_file_is_named(rows, replay, suffix, compressed, size):
    file = bags.write_bag(rows, suffix, files=3)[1]
    bags.cut(bags.compress(file) if compressed else file, size)
    result = replay()
    assert (result['duration'], result['worst_idleness']) == (END, None)
    assert f'{file.name} is damaged' in ' '.join(result['notes'])
    assert 'cut off' not in ' '.join(result['notes'])


def test_one_file_of_several_and_another_bags_file_are_named(rows, replay):
    files = bags.write_bag(rows, files=2)
    assert 'Only bag_0.db3 was read, and not bag_1.db3' in ' '.join(replay(files[0])['notes'])
    shutil.copy(files[0], 'bag/other_0.db3')
    result = replay()
    assert result['notes'] == ['Left out, as metadata.yaml is of another bag: other_0.db3.']
    assert_true(result | {'notes': []})


def test_a_bag_with_fewer_messages_than_it_counts_says_so(rows, replay):
    bags.describe(bags.write_bag(rows[1:]), len(rows))
    assert f'of the {len(rows):,} messages' in replay()['notes'][0]


def test_a_bag_that_has_the_end_but_not_the_last_states_is_cut_off(rows, replay):
    bags.write_bag(rows[:100] + rows[-1:])
    assert_true(replay(), whole=False)


def test_a_database_that_is_cut_anywhere_gives_true_figures_up_to_there(rows, replay):
    (file,) = bags.write_bag(rows)
    Path('bag/metadata.yaml').unlink()
    durations = set()
    for size in range(file.stat().st_size - 30, 0, -5003):
        bags.cut(file, size)
        if isinstance(result := replay(), str):
            assert 'cut off before its first message' in result
        else:
            assert_true(result, whole=False)
            durations.add(result['duration'])
    assert len(durations) > 5


@pytest.mark.parametrize(('journal', 'log'), [('WAL', '-wal'), ('DELETE', '-journal')])
def test_a_power_cut_in_a_write_leaves_all_that_was_committed(rows, replay, journal, log):
    Path('bag').mkdir()
    database = bags.open_db3('live.db3', journal=journal)
    database.execute('PRAGMA cache_size = 2')  # so that the unfinished write reaches the disk
    bags.insert(database, rows[:200])
    database.commit()
    bags.insert(database, rows[200:])
    for end in ('', log):
        shutil.copy(f'live.db3{end}', f'bag/bag_0.db3{end}')
    database.close()
    stamp = bags.STORE.deserialize_cdr(rows[199][2], bags.JOINTS).header.stamp
    assert_true(result := replay(), whole=False)
    assert result['duration'] == approx(stamp.sec + stamp.nanosec / 1e9)


def test_a_bag_without_its_files_and_a_file_of_something_else_are_named(rows, replay):
    bags.write_bag(rows)[0].unlink()
    assert 'it lacks bag_0.db3' in replay()
    assert 'no MCAP or SQLite file' in replay('bag/metadata.yaml')


@pytest.fixture
def long_files(monkeypatch):
    """Else sorting single messages would make up for files in the wrong order."""
    monkeypatch.setattr('fence_patrol.files.recording.reader._SHUFFLED', 3)


def renamed(files, name, described):
    files = [file.rename(f'bag/{name(n)}{file.suffix}') for n, file in enumerate(files)]
    bags.describe(sorted(files), 10) if described else Path('bag/metadata.yaml').unlink()
    return files


def lyrical(number):
    return f'{number}_patrol_2026_06_01-09_{33 + number // 2}_{(27 + 30 * number) % 60:02}'


@both_formats
@pytest.mark.parametrize('described', [False, True])
@pytest.mark.parametrize('name', [lyrical, lambda number: f'part_{number * 5 % 12}'])
@pytest.mark.usefixtures('long_files')
def test_files_are_put_in_order_by_what_they_hold(rows, replay, suffix, described, name):
    files = renamed(bags.write_bag(rows, suffix, files=12), name, described)
    bags.compress(files[3])
    assert_true(replay())


@both_formats
@pytest.mark.usefixtures('long_files')
def test_a_compressed_file_is_read_on_if_its_head_has_no_message(
    rows, replay, suffix, monkeypatch
):
    monkeypatch.setattr('fence_patrol.files.recording.order._HEAD', 1)
    monkeypatch.setattr('fence_patrol.files.recording.compression._BLOCK', 16)
    for file in renamed(bags.write_bag(rows, suffix, files=3), lambda n: f'b_{2 - n}', False):
        bags.compress(file)
    assert_true(replay())


@pytest.mark.parametrize('described', [False, True])
def test_lyricals_names_show_what_is_missing(rows, replay, described):
    files = renamed(bags.write_bag(rows, 'mcap', files=12), lyrical, described)
    assert f'and not {files[0].name}, {files[1].name}' in ' '.join(replay(files[2])['notes'])
    files[10].unlink()
    lost = files[10].name if described else '10_patrol_*.mcap'
    assert f'It lacks {lost}, so' in ' '.join(replay()['notes'])
    shutil.copy(files[0], 'bag/0_patrol_2026_06_02-10_00_00.mcap')
    words = 'another bag: 0_patrol_2026_06_02' if described else 'as several bags'
    assert words in ' '.join(replay()['notes'])


def test_a_bag_that_lacks_a_file_meets_no_target(rows, cli):
    save_fleet(replace(FLEET, target_idleness=20), 'f.yaml')
    files = bags.write_bag(rows)
    assert cli('replay bag --fleet f.yaml --json')[0]['target_met'] is True
    bags.describe([*files, Path('bag_1.db3')], len(rows))
    assert cli('replay bag --fleet f.yaml --json')[0]['target_met'] is None
