"""The files, as pymavlink and a JSON reader see them."""

import itertools
import json

import pytest
from pytest import approx
from support import rover

from fence_patrol import export, load_fleet

mavlink = pytest.importorskip('pymavlink.dialects.v20.common')

FIRMWARES = {
    'ardupilot': (mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA, -1, 1, 0),
    'px4': (mavlink.MAV_AUTOPILOT_PX4, 65535, 0, 1),
}


@pytest.fixture(params=FIRMWARES)
def exported(request, tmp_path):
    """Each mission with its rows and its plan, and what the firmware should have got."""
    found = export(load_fleet('solar_farm'), tmp_path, firmware=request.param)
    assert sorted(found.files) == sorted(tmp_path.iterdir()) and len(found.files) == 13
    paths = (
        (m, tmp_path / f'{m.name}.waypoints', tmp_path / f'{m.name}.plan') for m in found.missions
    )
    missions = [(m, rover.load(text), json.loads(plan.read_text())) for m, text, plan in paths]
    return missions, *FIRMWARES[request.param]


def params(row):
    return [row.param1, row.param2, row.param3, row.param4, row.x, row.y, row.z]


def test_the_plan_has_the_same_items(exported):
    missions, autopilot, _, _, without_home = exported
    for mission, (home, *rows), plan in missions:
        own = plan['mission']
        assert (plan['fileType'], plan['version'], own['version']) == ('Plan', 1, 2)
        assert (own['firmwareType'], own['vehicleType']) == (
            autopilot,
            mavlink.MAV_TYPE_GROUND_ROVER,
        )
        assert own['plannedHomePosition'] == [home.x, home.y, 0] == [*mission.first_waypoint, 0]
        assert own['items'] == [
            {
                **{'type': 'SimpleItem', 'autoContinue': True, 'doJumpId': row.seq},
                **{'command': row.command, 'frame': row.frame, 'params': params(row)},
            }
            for row in rows
        ]
        assert mission.items == 1 + len(rows) - without_home


def test_the_last_item_jumps_to_the_first_waypoint(exported):
    missions, _, repeats, _, _ = exported
    for _, rows, plan in missions:
        first = next(row for row in rows[1:] if row.command == mavlink.MAV_CMD_NAV_WAYPOINT)
        assert [row for row in rows if row.command == mavlink.MAV_CMD_DO_JUMP] == rows[-1:]
        assert (rows[-1].param1, rows[-1].param2) == (first.seq, repeats)
        *items, jump = plan['mission']['items']
        (target,) = (item for item in items if item['doJumpId'] == jump['params'][0])
        assert target['params'] == params(first)


def test_each_command_has_a_frame_that_px4_takes(exported):
    assert {(row.command, row.frame) for _, rows, _ in exported[0] for row in rows[1:]} == {
        (mavlink.MAV_CMD_NAV_WAYPOINT, mavlink.MAV_FRAME_GLOBAL_RELATIVE_ALT),
        (mavlink.MAV_CMD_DO_CHANGE_SPEED, mavlink.MAV_FRAME_MISSION),
        (mavlink.MAV_CMD_DO_JUMP, mavlink.MAV_FRAME_MISSION),
    }


def test_every_lap_is_the_same_and_holds_only_at_its_ends(exported):
    missions, _, _, hold, _ = exported
    for _, rows, _ in missions:
        count = sum(row.command == rover.WAYPOINT for row in rows[1:])
        start, *laps = itertools.islice(rover.waypoints(rows), 1 + 2 * count)
        assert laps[:count] == laps[count:] and start.speed == 0.7
        speeds = [each.speed for each in laps[:count]]
        assert speeds == [0.7] * (count // 2) + [1.6] * (count // 2)
        assert [each.hold for each in laps[:count]] == ([0] * (count // 2 - 1) + [hold]) * 2


def test_rows_are_what_qgroundcontrol_splits(tmp_path):
    export(load_fleet('solar_farm'), tmp_path)
    header, *lines = (tmp_path / 'rover5.waypoints').read_text().splitlines()
    assert header == 'QGC WPL 110'
    assert [line.split('\t')[::11] for line in lines] == [[str(n), '1'] for n in range(len(lines))]


def test_the_stretches_join_up_except_at_the_river(tmp_path):
    found = export(load_fleet('solar_farm'), tmp_path)
    features = json.loads((tmp_path / 'stretches.geojson').read_text())['features']
    assert [each['properties']['name'] for each in features] == [m.name for m in found.missions]
    lines = [each['geometry']['coordinates'] for each in features]
    joined = [
        one[-1] == approx(other[0], abs=1e-7) for one, other in zip(lines, lines[1:] + lines)
    ]
    assert joined == [True, True, True, False, True, True]
    assert approx([6.1, 51.4], abs=1e-7) in lines[-1]  # the ring's first point
