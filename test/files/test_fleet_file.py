"""Fleet files as people write them."""

import dataclasses
import random
import re
from contextlib import suppress

import pytest

from fence_patrol import Fence, Fleet, InputError, Robot, load_fleet, save_fleet, simulate
from fence_patrol.files.bundled import bundled_fleets, locate
from fence_patrol.files.fleet_schema import FLEET as FLEET_SCHEMA
from fence_patrol.files.fleet_schema import Schema

CLEAN = """\
fence:  # Zaun für Übungen
  length: 12
robots:
  - name: a
    patrol_speed: 0.5
    walk_speed: 2
  - name: b
    patrol_speed: 0.25
    walk_speed: 3
    patrol_direction: right
"""
FLEET = Fleet(Fence(12), [Robot('a', 0.5, 2), Robot('b', 0.25, 3, 'right')])
BOMB = 'a0: &a0 [x, x]\n' + ''.join(f'a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n' for i in range(60))


@pytest.fixture
def read(tmp_path):
    def load(content):
        path = tmp_path / 'my fleet.yaml'
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_fleet(path)

    return load


@pytest.mark.parametrize('newline', ['\n', '\r\n', '\r'])
@pytest.mark.parametrize(
    'encoding', ['utf-8', 'utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be', 'utf-32', 'cp1252']
)
def test_any_encoding_and_line_end_reads_the_same(read, encoding, newline):
    assert read(CLEAN.replace('\n', newline).encode(encoding)) == FLEET


@pytest.mark.parametrize(
    ('old', 'new'),
    [
        ('0.5', '"0.5"'),
        ('0.5', '5e-1'),
        ('0.5', '+.5'),
        ('0.5', '0.5 m/s'),
        ('0.25', '1/4'),
        ('0.25', "' 1 / 4 '"),
        ('12', '012'),
        ('12', '1.2E1'),
        ('right', 'RIGHT'),
        ('walk_speed', 'Walk_Speed'),
        ('  ', '\u00a0\u00a0'),
        ('robots:', 'incidents:\nrobots:'),
        ('fence:', '---\nfence:'),
    ],
)
def test_other_spellings_read_the_same(read, old, new):
    assert read(CLEAN.replace(old, new)) == FLEET


@pytest.mark.parametrize('name', ['on', '7', '012', 'null', 'No', '1e3'])
def test_names_stay_text(read, name, tmp_path):
    text = CLEAN.replace('name: a', f'name: {name}') + f'incidents: [{{at: 1, stall: {name}}}]'
    fleet = read(text)
    assert fleet.names == [name, 'b']
    save_fleet(fleet, tmp_path / 'again.yaml')
    assert load_fleet(tmp_path / 'again.yaml') == fleet


def test_anchors_and_merges_share_settings(read):
    robots = '- &same {patrol_speed: 1, walk_speed: 2}\n- {<<: *same, walk_speed: 3}\n- *same\n'
    fleet = read(f'fence: {{length: 1}}\nrobots:\n{robots}')
    assert [(r.name, r.walk_speed) for r in fleet.robots] == [('r1', 2), ('r2', 3), ('r3', 2)]


@pytest.mark.parametrize(
    ('old', 'new', 'line', 'words'),
    [
        ('walk_speed: 3', 'wlak_speed: 3', 9, "robot b: .*'wlak_speed'.*mean 'walk_speed'"),
        ('robots:', 'robot:', 3, "did you mean 'robots'"),
        ('walk_speed: 3', 'Patrol_Speed: 3', 9, r'repeated \(first on line 8\)'),
        ('name: b', 'name: a', 7, "'a' is used twice"),
        ('name: b', 'name: my robot', 7, "ROS cannot use.*'my_robot'"),
        ('name: b', 'name: end', 7, 'reserved'),
        ('    walk_speed: 3', '\twalk_speed: 3', 9, 'tab.*spaces'),
        ('0.25', '.nan', 8, "robot b: patrol_speed is '.nan', which is not a number"),
        ('0.25', 'NaN', 8, 'not a number'),
        ('0.25', '1e999', 8, 'not a finite number'),
        ('0.25', '1/0', 8, 'not a finite number'),
        ('0.25', '0', 8, 'robot b: patrol_speed is 0; it must be above zero'),
        ('0.25', '3', 9, r'walk_speed is 3; it must be above patrol_speed \(3\)'),
        ('0.25', '0,25', 8, "'0,25'; write a decimal point"),
        ('0.25', '25 cm/s', 8, "unit 'cm/s'; convert it to m/s"),
        ('0.25', '', 8, 'no value'),
        ('0.25', '[1]', 8, 'single value'),
        ('12', '1:30', 2, 'not a number'),
        ('12', '1 200', 2, 'not a number'),
        ('12', '0x10', 2, 'unit'),
        ('\n  length: 12', '\n  {length: 12,5}', 2, "length is '12,5'; write a decimal point"),
        ('length: 12', 'length: 12\n  origin: [0,5, 1]', 3, 'two numbers'),
        ('length: 12', 'length: 12\n  heading: 90', 3, 'heading is 90.*radians'),
        ('length: 12', 'length:12', 1, 'with the space'),
        ('length: 12', '{length:12}', 2, 'put a space after the colon'),
        ('right', 'rihgt', 10, "did you mean 'right'"),
        ('    walk_speed: 3\n', '', 7, 'robot b: .*lacks walk_speed'),
        ('right', 'right\n    start: 3', 4, 'robot a: start is missing'),
        ('right', 'right\n    body_length: 12', 11, 'does not fit'),
        ('walk_speed:', 'start: 13\n    walk_speed:', 6, 'from 0 to 12'),
        ('walk_speed:', 'start: 3\n    body_length: 1\n    walk_speed:', 11, 'overlaps that of a'),
        ('right', 'right\n    hardware: {cmd_vel: /v}', 11, 'either odom or pose'),
        ('right', 'right\n    hardware: {cmd_vel: /v, odom: /o}', 11, 'odom needs start'),
        ('right', 'right\nincidents:\n- {at: 1, remove: c}', 12, 'no such robot'),
        ('right', 'right\nincidents:\n- {at: 1, restore: a}', 12, 'already on duty'),
        ('right', 'right\ndisturbances: {contact_loss: 20}', 11, 'write 20%'),
        ('right', 'right\ndisturbances: {contact_loss: 95%}', 11, 'from 0 to 0.9'),
        ('right', 'right\nlength: 3', 11, 'belongs under fence'),
        ('right', 'right\n    rule: retreat', 11, 'belongs at the top'),
        ('  length: 12', '', 1, 'fence lacks length'),
        ('right', 'right\n---\nfence: 1', 12, 'second document'),
        ('12', '!!python/object:os.system 1', 2, 'tag'),
        ('12', '&me [*me]', 2, 'alias'),
        ('12', '\x07', 2, 'control character'),
        pytest.param('12', '[' * 100_000, 2, 'nesting', id='deep'),
        pytest.param('fence:', BOMB + 'fence:', 18, 'aliases expanded', id='aliases'),
    ],
)
def test_a_fault_gets_one_message_with_its_line_and_fix(read, old, new, line, words):
    with pytest.raises(InputError) as caught:
        read(CLEAN.replace(old, new))
    assert re.fullmatch(rf'.*my fleet\.yaml, line {line}: .*{words}.*', str(caught.value))


def test_limits_and_missing_files_are_named(read):
    with pytest.raises(InputError, match='limit of 8 MiB'):
        read('#' * 9 * 2**20)
    with pytest.raises(InputError, match='limit of 20000'):
        read('fence: {length: 1}\nrobots:\n' + '- {}\n' * 20_001)
    with pytest.raises(InputError, match='empty'):
        read('# nothing\n')
    with pytest.raises(InputError, match="did you mean 'default'"):
        load_fleet('defualt')


@pytest.mark.parametrize('name', bundled_fleets())
def test_bundled_fleets_are_written_back_unchanged(name, tmp_path):
    save_fleet(load_fleet(name), tmp_path / 'copy.yaml')
    assert load_fleet(tmp_path / 'copy.yaml') == load_fleet(name)


def fields_without_a_key(schema):
    names = (field.name.rstrip('_') for field in dataclasses.fields(schema.record))
    yield from (name for name in names if name not in schema.keys)
    for part in schema.keys.values():
        if isinstance(part, Schema):
            yield from fields_without_a_key(part)


def test_saving_loses_no_field_of_the_model():
    # Reading sets the first three. An incident is written as `action: robot`.
    found = list(fields_without_a_key(FLEET_SCHEMA))
    assert found == ['mode_source', 'survey', 'warnings', 'action', 'robot']


def mutate(draw, data):
    bits = [*(bytes([c]) for c in b'\0\t\n \xff"\'[]{},:-*&!#%?|>/.e09'), b'<<: ', b'1e308', b'~']
    lines = data.split(b'\n')
    for _ in range(draw.randint(1, 3)):
        line, place = draw.randrange(len(lines)), draw.randrange(60)
        head, tail = lines[line][:place], lines[line][place:]
        lines[line] = draw.choice(
            [head + draw.choice(bits) + tail, head + tail[2:], head, draw.choice(lines)]
        )
    return b'\n'.join(lines)


def fuzz(read, seeds):
    samples = [locate(name).read_bytes() for name in bundled_fleets()]
    accepted = 0
    for seed in seeds:
        draw, fleet = random.Random(seed), None
        with suppress(InputError):
            fleet = read(mutate(draw, draw.choice(samples)))
        if fleet:
            assert simulate(fleet, contacts=10).contacts <= 10
            accepted += 1
    return accepted


@pytest.mark.slow
def test_a_mangled_file_runs_or_is_refused_but_never_crashes(read):
    assert 200 < fuzz(read, range(2000)) < 1800


@pytest.mark.parametrize(
    ('key', 'hint'),
    [
        *((key, "'walk_speed'") for key in ('top_speed', 'maxSpeed', 'v_max', 'travel_speed')),
        *((key, "'patrol_speed'") for key in ('search_speed', 'patrl_speed', 'patrolling_speed')),
        *((key, "'patrol_speed' or 'walk_speed'") for key in ('speed', 'robot_speed')),
        ('patrol_speed: 1, other_speed', "'walk_speed'"),
        ('turn_time', "'turnaround'"),
        ('angular_velocity', "'turn_speed', under a robot's hardware"),
        ('hardware: {top_speed: 1}, start', "'walk_speed', in an entry of robots"),
    ],
)
def test_a_hint_names_the_key_that_is_meant(read, key, hint):
    more = ', patrol_speed: 1, walk_speed: 2' * key.startswith('hardware')
    with pytest.raises(InputError, match=f'did you mean {hint}[?]'):
        read(f'fence: {{length: 1}}\nrobots: [{{{key}: 1{more}}}]')
