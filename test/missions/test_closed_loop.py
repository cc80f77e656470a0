"""Size the solar farm, export it, drive the missions, and audit the logs."""

import numpy as np
import pymap3d
import pytest
from pytest import approx
from support import rover
from support.logs import NOON
from support.marks import slow

pytest.importorskip('pymavlink')

HOUR = 3600


@pytest.mark.parametrize(
    ('firmware', 'radius'), [slow('ardupilot', 0), ('ardupilot', 2), slow('px4', 0.5)]
)
def test_every_zone_is_met(firmware, radius, cli, tmp_path):
    _, logs = rover.solar_farm(tmp_path, firmware=firmware, radius=radius)
    rover.save_logs(logs, 'logs')
    exported, _ = cli(f'export sized.yaml -o missions --firmware {firmware} --json')
    reach = exported['reach'] + 4 * 0.5  # standard deviations of the noise
    found, _ = cli(f'audit sized.yaml logs --reach {reach} --json')
    assert [zone['target_met'] for zone in found['zones']] == [True, True, None]
    assert (found['target_met'], found['lapses'], found['duration']) == (True, [], 3 * HOUR)
    assert found['target_ratio'] == approx(exported['target_ratio'], rel=0.1)


def test_a_rover_that_stops_for_an_hour_leaves_its_stretch_unwatched(cli, tmp_path):
    _, logs = rover.solar_farm(tmp_path, stopped={'rover2': (HOUR, 2 * HOUR)})
    rover.save_logs(logs, 'logs')
    mission = cli('export sized.yaml -o missions --json')[0]['robots'][1]
    found, _ = cli('audit sized.yaml logs --json')
    (low, high), period, lapses = mission['stretch'], mission['period'], found['lapses']
    assert found['target_met'] is False
    assert [zone['target_met'] for zone in found['zones']] == [True, True, None]
    for lapse in lapses:
        assert low < lapse['from_position'] < lapse['to_position'] < high
        assert HOUR - period < lapse['time'] - lapse['idleness'] - NOON < HOUR
        assert 2 * HOUR < lapse['time'] - NOON < 2 * HOUR + period
    # The rover still sees 10 m each way, and each neighbour sees into its stretch.
    overdue = sum(lapse['to_position'] - lapse['from_position'] for lapse in lapses)
    assert high - low - 40 < overdue < high - low - 20


def test_the_rover_keeps_to_its_limits_and_takes_about_the_printed_period(cli, tmp_path):
    _, logs = rover.solar_farm(tmp_path, HOUR, noise=0, acceleration=0.5)
    for mission in cli('export sized.yaml -o missions --json')[0]['robots']:
        _, lat, lon = logs[mission['name']].T
        east, north, _ = pymap3d.geodetic2enu(lat, lon, 0 * lat, *mission['first_waypoint'], 0)
        speeds = abs(np.diff(east + 1j * north))
        assert speeds.max() == approx(1.6, abs=0.01) and abs(np.diff(speeds)).max() < 0.55
        starts = np.flatnonzero(np.diff((np.hypot(east, north) > 5).astype(int)) > 0)
        assert 0 < np.diff(starts).mean() - mission['period'] < 20
