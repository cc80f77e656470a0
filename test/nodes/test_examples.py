"""The docs' examples that need ROS."""

import sys

import pytest
from pytest import approx
from support.docs import ROOT, assert_shows, needs_ros, save_files, sessions

from fence_patrol import load_fleet, simulate


@pytest.mark.slow
def test_the_tutorial_from_start_to_end(spawn, namespace, tmp_path):
    page, runs = ROOT / 'docs/learn/tutorial.md', 0
    save_files(page, tmp_path)
    for command, shown in sessions(page):
        words = [sys.executable, '-m', 'fence_patrol', *command.split()[1:]]
        if needs_ros(command):
            words += [f'--namespace={namespace}', '--speed=max', '--wait=100', '--patience=100']
            runs += 1
        process = spawn(words, cwd=tmp_path)
        process.finish()
        assert_shows(shown, process.output)
    assert runs


@pytest.mark.alone
def test_the_rule_that_was_compared_is_rehearsed(spawn, namespace, tmp_path):
    pytest.importorskip('mujoco')
    save_files(page := ROOT / 'docs/how-to/comparing.md', tmp_path)
    ((command, shown),) = [each for each in sessions(page) if needs_ros(each[0])]
    words = [sys.executable, '-m', 'fence_patrol', *command.split()[1:]]
    words += [f'--namespace={namespace}', '--wait=100', '--patience=100']
    process = spawn(words, cwd=tmp_path)
    process.finish()
    assert_shows(shown, process.output)


def test_a_robot_node_of_ones_own(run, spawn, namespace, tmp_path):
    save_files(ROOT / 'docs/how-to/own-node.md', tmp_path)
    process = run(tmp_path / 'mine.yaml', speed='max', duration=60)
    spawn([sys.executable, tmp_path / 'my_robot.py', '--ros-args', '-r', f'__ns:={namespace}'])
    result, expected = process.finish(), simulate(load_fleet(tmp_path / 'mine.yaml'), duration=60)
    assert (result['contacts'], result['idleness']) == (
        expected.contacts,
        approx(expected.idleness),
    )


@pytest.mark.jazzy
@pytest.mark.alone
def test_the_lab_fleet_passes_its_check_in_a_rehearsal(run, probe, tmp_path):
    pytest.importorskip('mujoco')
    save_files(ROOT / 'docs/how-to/hardware.md', tmp_path)
    run(tmp_path / 'lab.yaml', '--rehearse')
    assert probe.until_report(lambda report: report['reason'].startswith('ready'))['contacts'] == 0
