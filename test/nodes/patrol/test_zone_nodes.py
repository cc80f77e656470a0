"""Zones in a run of real nodes, and in its recording."""

import json
import signal
from dataclasses import replace

import pytest
from pytest import approx
from support.browser import address_of, browser_page, until_text
from support.surveys import EAST, kml, placemark
from support.zones import site

from fence_patrol import Incident, load_fleet, plan, save_fleet, simulate
from fence_patrol.cli.main import main

FLEET = """
fence: {file: site.kml}
target_idleness: 10min
zones:
  - {name: north gate, feature: Gate, radius: 5, target_idleness: 100}
  - {name: river, from: 150, to: 180, target_idleness: none}
robots: [{patrol_speed: 1, walk_speed: 2}, {patrol_speed: 0.5, walk_speed: 3}]
"""


@pytest.fixture
def fleet(tmp_path):
    gate = placemark('Gate', [(10.0005, 0)], 'Point')
    (tmp_path / 'site.kml').write_text(kml(placemark() + gate))
    (path := tmp_path / 'f.yaml').write_text(FLEET)
    return path


def test_a_run_its_diagnostics_and_its_replay_judge_by_zones(
    run, probe, namespace, fleet, tmp_path, capsys
):
    from diagnostic_msgs.msg import DiagnosticArray

    pytest.importorskip('mcap')
    arrays = probe.listen(DiagnosticArray, '/diagnostics')
    name = f'{namespace[1:]}/fence_monitor: idleness'

    def warnings():
        statuses = (status for array in arrays for status in array.status if status.name == name)
        return [status for status in statuses if 'missed' in status.message]

    process = run(fleet, speed=1000, record=tmp_path / 'rec')
    probe.until(warnings)
    status = warnings()[-1]
    values = {pair.key: pair.value for pair in status.values}
    assert status.level == b'\1'
    assert status.message.startswith('target of 100 s in zone north gate missed')
    assert (values['missed_zone'], values['zone river']) == ('north gate', 'needs no patrol')
    assert float(values['target_ratio']) > 1
    assert float(values['missed_position']) == approx(EAST / 2, abs=5.001)
    result = process.finish(stop=signal.SIGINT)
    simulated = simulate(load_fleet(fleet), duration=result['duration']).to_dict()
    (tmp_path / 'site.kml').unlink()
    assert main(['replay', str(tmp_path / 'rec'), '--json']) == 0
    for other in (simulated, json.loads(capsys.readouterr().out)):
        assert result['target_ratio'] == approx(other['target_ratio'])
        assert result['target_missed'] == approx(other['target_missed'])
        assert result['zones'] == [approx(zone) for zone in other['zones']]


@pytest.mark.slow
def test_the_live_page_names_the_zone_that_is_missed(run, fleet):
    process = run(fleet, '--web', speed=200)
    with browser_page() as page:
        page.goto(address_of(process))
        until_text(page, '#verdict', '^Target of 100 s in zone north gate missed')
        until_text(page, '#summary', 'Zone riverneeds no patrol')
        until_text(page, '#scale', 'no target')


@pytest.mark.parametrize('closed', [False, True])
def test_the_planner_drives_the_zones_as_a_simulation_does(run, closed, tmp_path):
    fleet = site(140, 90, [(18, 30, 32), (None, 60, 100)], [(0.7, 1.6)] * 4, closed, turnaround=1)
    incidents = [Incident(200, 'remove', 'r2'), Incident(500, 'restore', 'r2')]
    save_fleet(fleet := replace(fleet, incidents=incidents), tmp_path / 'f.yaml')
    result = run(tmp_path / 'f.yaml', speed='max', duration=1800).finish()
    simulated = simulate(fleet, duration=1800).to_dict()
    for key in ('target_ratio', 'best_target_ratio', 'idleness'):
        assert result[key] == approx(simulated[key])
    assert result['zones'] == [approx(zone) for zone in simulated['zones']]
    assert result['idleness'] == approx(plan(fleet).optimal_idleness)
