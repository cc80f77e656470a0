"""Times with units, typed and shown."""

import pytest

from fence_patrol import load_fleet, save_fleet
from fence_patrol.errors import FleetError, InputError
from fence_patrol.files import values
from fence_patrol.files.fleet_reader import parse_fleet
from fence_patrol.files.recording.label import Label
from fence_patrol.model.times import time_text
from fence_patrol.options import Options

SITE = """
target_idleness: 10min
fence: {length: 100}
robots: [{patrol_speed: 1, walk_speed: 2, turnaround: 500ms}]
incidents: [{at: 1h 30min, stall: r1}]
"""


@pytest.mark.parametrize(
    'text',
    ['5400', '5400 s', '5.4e3', '5.4e3s', '90min', '90 Minutes', '1.5h', '3/2 h', '1h30min'],
)
def test_a_time_is_read_in_any_unit(text):
    assert values.seconds('duration', text) == 5400


@pytest.mark.parametrize(
    ('text', 'advice'),
    [
        ('10m', 'metres or minutes; for minutes write 10min'),
        ('1h 30 m', 'write 30min'),
        ('2 weeks', 'use ms, s, min, h or d'),
        ('1,5h', 'decimal point'),
        *((text, '1h 30min') for text in ('1:30', '1h30', 'h', '5s 1h', '1h -5min', 'nan', '')),
    ],
)
def test_what_is_no_time_is_refused(text, advice):
    with pytest.raises(FleetError, match=f'^duration is .*{advice}'):
        values.seconds('duration', text)


def test_long_times_are_shown_as_people_read_them_and_can_be_typed_again():
    shown = {
        599.5: '599.5 s',
        600: '10 min',
        758.24: '12 min 38.2 s',
        3599.99: '1 h',
        6000.4: '1 h 40 min',
        86_400: '24 h',
        612_000: '7 d 2 h',
    }
    for value, text in shown.items():
        assert time_text(value) == text
        assert values.seconds('at', text) == pytest.approx(value, rel=1e-4)


def test_files_and_options_take_units_and_the_target_is_kept(tmp_path):
    fleet = parse_fleet(SITE, 'site.yaml')
    assert (fleet.target_idleness, fleet.incidents[0].at) == (600, 5400)
    assert fleet.robots[0].turnaround == 0.5
    save_fleet(fleet, tmp_path / 'site.yaml')
    assert load_fleet(tmp_path / 'site.yaml') == fleet
    assert Label.from_record(Label(fleet, 'centralized').to_record(), tmp_path).fleet == fleet
    assert Options.parse({'duration': '24h', 'wait': '2 min'}) == Options(duration=86400, wait=120)
    with pytest.raises(InputError, match='line 2: target_idleness is 0; it must be above zero'):
        parse_fleet(SITE.replace('10min', '0min'), 'site.yaml')
