"""Names that ROS cannot carry as they are, through real nodes and a recording."""

import json
import signal
import sys
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import ODD_NAMES, THREE, lab_fleet, make_fleet, renamed

from fence_patrol import Incident, load_fleet, save_fleet, simulate
from fence_patrol.cli.main import main

pytestmark = pytest.mark.slow


def test_a_run_and_its_recording_keep_the_names(run, tmp_path, capsys):
    pytest.importorskip('rosbags')
    fleet = renamed(make_fleet(THREE, rule='creep'), ODD_NAMES)
    fleet = replace(fleet, incidents=[Incident(5, 'remove', 'Müller')])
    result = run(fleet, speed='max', duration=20, record=tmp_path / 'rec').finish()
    assert main(['replay', str(tmp_path / 'rec'), '--json']) == 0
    for found in (result, json.loads(capsys.readouterr().out)):
        assert found['idleness'] == approx(simulate(fleet, duration=20).idleness)
        assert found['incidents'][0]['robot'] == 'Müller'


@pytest.mark.thorough
def test_drivers_move_their_bases(run):
    pytest.importorskip('mujoco')
    process = run(
        renamed(lab_fleet(), ODD_NAMES), '--rehearse', '--start', speed='max', contacts=4
    )
    assert process.finish()['contacts'] == 4


@pytest.mark.thorough
def test_the_watcher_hears_robots_on_board(spawn, probe, namespace, tmp_path):
    pytest.importorskip('mujoco')
    save_fleet(renamed(load_fleet('wall'), ODD_NAMES), tmp_path / 'f.yaml')
    words = f'onboard --rehearse --start --speed=max --wait=100 --json --namespace={namespace}'
    process = spawn([sys.executable, '-m', 'fence_patrol', *words.split(), tmp_path / 'f.yaml'])
    probe.until_report(lambda report: report['duration'] > 2)
    probe.call('Muller/stop')
    probe.until_report(lambda report: 'Müller' in report['reason'])
    process.finish(stop=signal.SIGINT)
