"""`fence-patrol export`: what it prints, what it refuses, and that its advice works."""

import errno
import re
from pathlib import Path

import numpy as np
import pytest
from support.sites import surveyed

from fence_patrol import InputError, export, load_fleet
from fence_patrol.modes import MODES, Mode

SQUARE = [(0, 0), (100, 0), (100, 100), (0, 100)]
ROVER = 'patrol_speed: 0.5, walk_speed: 1.5, body_length: 1, turnaround: 3'


def write(*robots, more='', fence='closed: true', points=SQUARE):
    """A fleet file, f.yaml."""
    surveyed(Path(), points)
    listed = ', '.join(f'{{{each}}}' for each in robots or [f'name: r, count: 3, {ROVER}'])
    text = f'fence: {{file: site.geojson, {fence}}}\nrobots: [{listed}]\n{more}'
    Path('f.yaml').write_text(text, encoding='utf-8')


def edit(old, new):
    Path('f.yaml').write_text(Path('f.yaml').read_text().replace(old, new))


def refusal(cli, flags=''):
    out, err = cli(f'export f.yaml -o m {flags}', 2)
    assert not out and not Path('m').exists()
    return err


def test_it_prints_each_mission_and_what_to_know(cli):
    out, err = cli('export solar_farm -o deep/er')
    found, _ = cli('export solar_farm -o deep/er --json')
    planned, _ = cli('plan solar_farm --json')
    assert not err and (found['lasts'], found['warnings']) == (None, [])
    for mission, part in zip(found['robots'], planned['robots'], strict=True):
        assert mission['stretch'] == part['stretch'] and mission['period'] <= part['period']
        assert re.search(
            rf'{part["name"]} .* {mission["period"]:.1f} +\d+ +{mission["items"]} ', out
        )
    for words in 'No autopilot has', 'straight to its first', 'WP_RADIUS at 2 m', 'batteries':
        assert words in out


def test_px4_says_how_long_its_repeats_last(cli):
    out, _ = cli('export solar_farm -o m --firmware PX4 --waypoint-radius 1m')
    shortest = float(out.splitlines()[1].split()[3])
    assert f'65,535 times: about {int(65535 * shortest / 86400)} d.' in out
    assert 'NAV_ACC_RAD at 1 m' in out and 'RO_SPEED_LIMIT' in out


@pytest.mark.parametrize('mode', ['', 'mode: distributed', 'mode: centralized'])
def test_robots_that_need_no_clock_get_the_partition(mode, cli):
    write(f'name: r, count: 3, external: true, {ROVER}', more=mode)
    found, err = cli('export f.yaml -o m --json')
    assert [m['stretch'][1] for m in found['robots']] == pytest.approx([400 / 3, 800 / 3, 400])
    assert not err


@pytest.mark.parametrize('mode', ['circling', 'delivery'])
def test_a_mode_in_step_is_refused_with_two_ways_out(mode, cli):
    write(more=f'mode: {mode}\ntarget_idleness: 300')
    err, partition = refusal(cli), cli('plan f.yaml --mode centralized --json')[0]
    assert f'the mode {mode} needs robots that keep in step' in err and 'misses the target' in err
    assert f'{partition["optimal_idleness"]:.6g} s' in err
    assert 'add --mode centralized' in err and 'size --mode centralized, with a count' in err
    assert 'target is missed on 3 stretches' in cli('export f.yaml -o m --mode centralized')[1]
    edit('count: 3', 'count: 9')
    cli('size f.yaml --mode centralized -o sized.yaml')
    found, err = cli('export sized.yaml -o m --json')
    assert not err and len(found['robots']) == 4 and found['target_ratio'] < 1


def test_a_new_mode_is_taken_to_be_in_step(cli, monkeypatch):
    monkeypatch.setitem(MODES, 'staggered', type('Staggered', (Mode,), {'name': 'staggered'})())
    write()
    assert 'keep in step' in refusal(cli, '--mode staggered')


@pytest.mark.parametrize('fleet', ['default', 'compound'])
def test_a_fence_that_is_not_on_the_earth_is_refused(fleet, cli):
    assert 'not on the Earth; read it from a survey file' in cli(f'export {fleet} -o m', 2)[1]


@pytest.mark.parametrize(('firmware', 'limit'), [('ardupilot', 650), ('px4', 500)])
def test_too_many_items_are_refused_with_two_ways_out(firmware, limit, cli):
    x = np.arange(0, 2400, 2.0)
    noise = np.random.default_rng(1).normal(0, 0.1, len(x))
    write(points=np.column_stack([x, 30 * np.sin(x / 100) + noise]), fence='simplify: 0')
    err = refusal(cli, flag := f'--firmware {firmware}')
    assert f' is {limit}; drop corners with fence.simplify' in err
    most = int(re.search(r'--max-items (\d+)', err)[1])
    refusal(cli, f'{flag} --max-items {most - 1}')
    cli(f'export f.yaml -o m {flag} --max-items {most}')
    edit('simplify: 0', re.search(r'"(simplify: .*?)"', err)[1])
    cli(f'export f.yaml -o m {flag}')


@pytest.mark.parametrize(
    ('fence', 'least'),
    [('offset: -0.2', '0.5'), ('offset: 2, simplify: 5', '5.5'), ('offset: 5.5, simplify: 5', '')],
)
def test_an_offset_that_leaves_no_room_for_a_body_is_named(fence, least, cli):
    write(fence=f'closed: true, {fence}')
    out, err = cli('export f.yaml -o m')
    assert re.findall('can hit the fence.*at least (.*) m, and', err) == [least] * bool(least)
    assert 'fence.offset' not in out


def test_stretches_shorter_than_the_radius_allows_are_refused(cli):
    write(f'name: r, count: 60, {ROVER}')
    err = refusal(cli)
    assert 'too short for a waypoint radius of 2 m' in err and 'set WP_RADIUS to 1 ' in err
    assert not cli(f'export f.yaml -o m {re.search("--waypoint-radius .*", err)[0]}')[1]


def test_a_robot_in_the_way_is_refused(cli):
    write(fast := f'name: r, {ROVER}', f'name: slow, {ROVER}000')
    assert re.search('slow cannot turn twice.*take slow out of the fleet', refusal(cli))
    write(fast)
    cli('export f.yaml -o m')


def test_a_robot_without_a_stretch_gets_no_mission(cli):
    write(f'name: r, {ROVER}', 'name: slow, patrol_speed: 1, walk_speed: 2, turnaround: 1h')
    found, err = cli('export f.yaml -o m --json')
    assert found['unused'] == ['slow'] and 'no stretch for slow' in err and 'body' not in err
    assert sorted(p.name for p in Path('m').iterdir()) == [
        'r.plan',
        'r.waypoints',
        'stretches.geojson',
    ]


@pytest.mark.parametrize(
    ('old', 'new', 'words'),
    [
        ('body_length: 1', 'body_length: 0', 'no body_length is given for r1, r2 and r3'),
        ('turnaround: 3', 'turnaround: 0', 'leaves no time to brake and turn'),
        ('patrol_speed: 0.5', 'patrol_speed: 0.04', 'ignores a speed under 0.05 m/s'),
    ],
)
def test_it_warns_of_what_a_rover_cannot_do(old, new, words, cli):
    write()
    edit(old, new)
    (line,) = cli('export f.yaml -o m')[1].splitlines()
    assert words in line


def test_missions_of_an_earlier_export_are_kept_and_named(cli):
    write()
    cli('export f.yaml -o m')
    edit('count: 3', 'count: 2')
    assert 'm also holds r3.plan and r3.waypoints, not from' in cli('export f.yaml -o m')[1]
    assert Path('m/r3.plan').exists()


def test_names_become_file_names_unless_they_would_clash(cli):
    write(f'name: Jörg, {ROVER}', f'name: "007", {ROVER}')
    cli('export f.yaml -o odd')
    assert {path.stem for path in Path('odd').glob('*.plan')} == {'Jörg', '007'}
    write(f'name: ada, {ROVER}', f'name: Ada, {ROVER}')
    assert 'differ only in case' in refusal(cli)


def test_no_mission_replaces_the_survey_or_the_fleet(cli):
    write()
    Path('r2.plan').write_text(fleet := Path('f.yaml').read_text())
    assert 'r2.plan: this command already uses that file' in cli('export r2.plan -o .', 2)[1]
    survey = Path('site.geojson').rename('stretches.geojson').read_text()
    edit('site.', 'stretches.')
    with pytest.raises(InputError, match='already uses that file'):
        export(load_fleet('f.yaml'), '.')
    files = {path.name: path.read_text() for path in Path().iterdir() if path.name != 'f.yaml'}
    assert files == {'r2.plan': fleet, 'stretches.geojson': survey}


def test_a_full_disk_leaves_the_earlier_export_whole(cli, monkeypatch):
    write()
    cli('export f.yaml -o m')
    before, write_text = {p: p.read_text() for p in Path('m').iterdir()}, Path.write_text

    def fail_at_the_last(path, text, **more):
        if path.suffix == '.geojson':
            raise OSError(errno.ENOSPC, 'full')
        write_text(path, text, **more)

    edit('count: 3', 'count: 4')
    monkeypatch.setattr(Path, 'write_text', fail_at_the_last)
    assert 'cannot write m/stretches.geojson: No space' in cli('export f.yaml -o m', 1)[1]
    assert {path: path.read_text() for path in Path('m').iterdir()} == before


@pytest.mark.parametrize(
    ('flags', 'words'),
    [
        ('--firmware px5', "did you mean 'px4'"),
        ('--waypoint-radius=-1', 'waypoint_radius is -1; it must be from 0 to 100'),
        ('--waypoint-radius 3ft', "with the unit 'ft'"),
        ('--max-items 0', 'max_items is 0'),
        ('-o f.yaml', 'cannot write into the folder f.yaml: it is a file'),
    ],
)
def test_bad_flags_are_named(flags, words, cli):
    write()
    assert words in refusal(cli, flags)
