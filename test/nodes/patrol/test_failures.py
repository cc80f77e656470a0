"""Processes that die, never start, or are told to stop."""

import os
import signal
import sys

import pytest
from pytest import approx
from support.fleets import DEFAULT, make_fleet, optimum
from support.marks import slow, thorough
from support.pages import content_of
from support.ros import running, wait_until

from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.bringup.processes import command_line

FLEET = make_fleet(DEFAULT, 10)


def under_way(probe, process):
    probe.until_report(lambda report: report['contacts'] > 5)
    return list(process.children())


@pytest.mark.parametrize('stop', [signal.SIGINT, slow(signal.SIGTERM)])
def test_a_signal_gives_a_summary_and_leaves_no_process(run, probe, stop):
    process = run(FLEET, speed=50)
    nodes = under_way(probe, process)
    second = run(FLEET)
    second.finish(status=1)
    assert 'another patrol is running' in second.log
    assert process.finish(stop=stop)['contacts'] > 5
    assert len(nodes) == 6
    assert not any(map(running, nodes))


@pytest.mark.slow
def test_nodes_do_not_outlive_a_killed_command(run, probe):
    process = run(FLEET, speed=50)
    nodes = under_way(probe, process)
    probe.close()
    process.popen.kill()
    wait_until(lambda: not any(map(running, nodes)))


@pytest.mark.slow
def test_a_robot_that_never_shows_up_is_named(run):
    process = run(make_fleet(DEFAULT, external=[False, False, True, False]), wait=2)
    process.finish(status=1)
    (line,) = [line for line in process.log.splitlines() if 'did not show up' in line]
    assert 'r3' in line


@pytest.mark.slow
def test_a_node_that_dies_at_start_up_ends_the_run_with_its_own_error(run, tmp_path, monkeypatch):
    (tmp_path / 'mujoco.py').write_text('raise ImportError("libGL is missing")')
    monkeypatch.setenv('PYTHONPATH', f'{tmp_path}:{os.environ.get("PYTHONPATH", "")}')
    process = run('turtlebot4', '--rehearse', '--start', wait=1000)
    process.finish(status=1)
    assert process.log.count('libGL is missing') == 1
    assert process.log.endswith('the run failed: fence_testbed: cannot start: libGL is missing\n')


@pytest.mark.slow
def test_the_death_of_the_world_fails_the_run_and_spares_an_earlier_result(run, probe, tmp_path):
    (tmp_path / 'e.csv').write_text('earlier')
    process = run(FLEET, speed='max', events=tmp_path / 'e.csv', plot=tmp_path / 'p.html')
    nodes = under_way(probe, process)
    probe.close()
    os.kill(process.node('fence_world')[0], signal.SIGKILL)
    failure = process.finish(status=1)['failure']
    assert failure == 'fence_world was killed by SIGKILL' and failure in process.log
    page = content_of((tmp_path / 'p.html').read_text())
    assert page['events'][-1][1] == f'Failed: {failure}'
    assert (tmp_path / 'e.csv').read_text() == 'earlier'
    assert not any(map(running, nodes))


@pytest.mark.slow
@pytest.mark.parametrize('mode', ['distributed', thorough('delivery')])
def test_a_killed_robot_is_stalled_and_settles_again_once_restarted(run, probe, spawn, mode):
    process = run(FLEET, mode=mode, speed=200, patience=2)
    under_way(probe, process)
    pid, words = process.node('r2')
    os.kill(pid, signal.SIGKILL)
    stalled = probe.until_report(lambda report: report['activities'][1] == 'stalled')
    probe.until_report(lambda report: report['contacts'] > stalled['contacts'] + 20)
    assert 'r2 does not answer' in process.log
    spawn(words)
    probe.until_idleness(optimum(FLEET), lambda report: 'stalled' not in report['activities'])
    assert 'r2 answers again' in process.log


@pytest.mark.thorough
def test_the_robots_outlive_their_planner_and_a_new_one_takes_over(run, probe, spawn):
    process = run(FLEET, mode='centralized', speed=200, patience=2)
    under_way(probe, process)
    pid, words = process.node('fence_planner')
    os.kill(pid, signal.SIGKILL)
    then = probe.report['summary']['duration']
    probe.until_idleness(optimum(FLEET), lambda report: report['duration'] > then + 200)
    probe.call('r4/on_duty', data=False)
    probe.until(lambda: 'the planner does not answer' in process.log)
    spawn(words)
    probe.until_idleness(optimum(FLEET, ['r4']))


@pytest.mark.thorough
def test_a_restarted_monitor_recovers_and_says_that_its_history_is_short(run, probe, spawn):
    process = run(FLEET, speed=200)
    under_way(probe, process)
    pid, words = process.node('fence_monitor')
    os.kill(pid, signal.SIGKILL)
    spawn(words)
    probe.until_idleness(optimum(FLEET), lambda report: report['notes'])
    result = process.finish(stop=signal.SIGTERM)
    assert (result['idleness'], result['worst_idleness']) == (approx(optimum(FLEET)), None)
    assert 'history is short' in result['notes'][0]


@pytest.mark.slow
def test_stopping_a_run_that_never_began_spares_an_earlier_result(run, probe, tmp_path):
    (tmp_path / 'e.csv').write_text('earlier')
    process = run(make_fleet(DEFAULT[:1], external=True), events=tmp_path / 'e.csv')
    probe.until_report(lambda report: report['reason'] == 'waiting for r1')
    assert process.finish(status=130, stop=signal.SIGINT)['idleness'] is None
    assert (tmp_path / 'e.csv').read_text() == 'earlier'


@pytest.mark.parametrize(
    'name', ['world', 'monitor', 'planner', 'crew', 'driver', 'testbed', 'robot', 'follower']
)
def test_a_bad_parameter_gets_one_line_and_status_2(spawn, namespace, name):
    if name == 'testbed':
        pytest.importorskip('mujoco')
    parameters = {'fleet': 'nowhere', 'patrol_speed': 'slow'}
    process = spawn(command_line(NodeSpec(f'fence_{name}', 'node', parameters), namespace))
    process.finish(status=2)
    assert process.log.splitlines()[-1].startswith(f'fence_{name}: ')


def test_a_node_that_hangs_in_c_on_its_way_out_still_ends_with_its_status(spawn):
    script = (
        'import ctypes; from fence_patrol.nodes.common.deadline import exit_within; '
        'exit_within(1, 7); ctypes.PyDLL(None).sleep(1000)'
    )
    spawn([sys.executable, '-c', script]).finish(status=7)


@pytest.mark.thorough
def test_a_run_without_a_limit_ends_well_when_its_reader_has_gone(run, tmp_path):
    closed = ['bash', '-c', 'set -o pipefail; "$@" 2>&1 | grep -m1 "x optimum"', '-']
    run(FLEET, prefix=closed, speed=10, events=tmp_path / 'e.csv').finish()
    assert len((tmp_path / 'e.csv').read_text().splitlines()) > 1


@pytest.mark.slow
@pytest.mark.parametrize(('option', 'name'), [('events', 'x.csv'), ('plot', 'x.png')])
def test_a_node_names_the_file_that_it_cannot_write(run, tmp_path, option, name):
    (path := tmp_path / name).symlink_to('/dev/full')
    process = run(FLEET, speed='max', contacts=500, **{option: path})
    process.finish(status=1)
    assert f'cannot write {path}: No space left on device' in process.log
