"""Rules with memory as nodes over DDS."""

import csv
import os
import signal
import sys
from dataclasses import replace

import pytest
from pytest import approx
from support.docs import ROOT, save_files
from support.fleets import contacts_of, make_fleet, optimum
from support.marks import slow
from support.ros import wait_until

from fence_patrol import Disturbances, Incident

IDENTICAL = make_fleet([(1, 2)] * 3, 3, 'creep', start=[0.3, 0.5, 2])


def contacts_in(path):
    rows = list(csv.reader(path.read_text().splitlines()))[1:]
    return [(float(time), left, right, float(place)) for time, left, right, place in rows]


@pytest.mark.parametrize(
    ('rule', 'size'),
    [slow('creep', 4), ('talk', 4), slow('mine.py:Cautious', 14)],
)
def test_lockstep_has_the_contacts_of_simulate(run, rule, size, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_files(ROOT / 'docs/reference/rules.md', tmp_path)
    fleet = make_fleet([(0.5, 2)] * size, size, body_length=0.1, turnaround=0.05)
    fleet = replace(
        fleet,
        incidents=[Incident(19, 'remove', 'r2'), Incident(27, 'restore', 'r2')],
        disturbances=Disturbances(3, 0.05, 0.02, 0.05),
    )
    run(fleet, rule=rule, speed='max', duration=80, events='e.csv').finish()
    wanted = [contact[:4] for contact in contacts_of(fleet, rule=rule, duration=80)]
    assert contacts_in(tmp_path / 'e.csv') == wanted and len(wanted) > 80


@pytest.mark.slow
def test_a_restarted_node_has_forgotten_and_the_fleet_settles_again(run, probe, spawn):
    process = run(IDENTICAL, speed=20, patience=2)
    probe.until_report(lambda report: report['duration'] > 10)
    pid, words = process.node('r2')
    os.kill(pid, signal.SIGKILL)
    probe.until_report(lambda report: 'stalled' in report['activities'])
    spawn(words)
    probe.until_report(
        lambda report: len(report['incidents']) > 1 and report['idleness'] == approx(1.5, rel=1e-3)
    )
    process.finish(stop=signal.SIGINT)


@pytest.mark.slow
def test_in_real_time_it_settles_too(run, probe):
    process = run(make_fleet([(0.1, 0.2)] * 3, 3, 'creep'), timing='realtime', speed=20)
    probe.until_report(lambda r: r['duration'] > 200 and r['recent_idleness'] < 1.1 * 15, 240)
    process.finish(stop=signal.SIGINT)


@pytest.mark.thorough
def test_a_robot_node_of_the_released_kind_shares_a_fence_with_talkers(
    run, spawn, namespace, tmp_path
):
    save_files(ROOT / 'docs/how-to/own-node.md', tmp_path)
    fleet = make_fleet([(1, 1.5), (0.5, 3), (0.4, 3.5)], 5, 'talk', external=[True, False, False])
    fleet = replace(fleet, robots=[replace(fleet.robots[0], name='mine'), *fleet.robots[1:]])
    spawn([sys.executable, tmp_path / 'my_robot.py', '--ros-args', '-r', f'__ns:={namespace}'])
    result = run(fleet, speed='max', contacts=150).finish()
    assert result['contacts'] == 150 and result['idleness'] < 2 * optimum(fleet)


@pytest.mark.slow
def test_a_rule_that_fails_ends_the_run_and_keeps_its_figures(run, tmp_path):
    (tmp_path / 'bad.py').write_text(
        'from fence_patrol import Rule\n'
        'class Bad(Rule):\n'
        '    def react(self, touch):\n'
        '        return -touch.side / (touch.time < 5)\n'
    )
    process = run(IDENTICAL, rule=f'{tmp_path}/bad.py:Bad', speed='max')
    result = process.finish(status=1)
    assert 5 <= result['duration'] < 7 and result['worst_idleness'] > 1
    assert 'ZeroDivisionError: division by zero (bad.py, line 4' in process.log


@pytest.mark.slow
def test_a_node_passes_on_what_its_rule_prints_and_says_where_it_hangs(run, tmp_path):
    lines = (
        'class Mine(Rule):',
        ' def react(self, touch):',
        '  print("asked")',
        '  while True: pass',
    )
    (file := tmp_path / 'hang.py').write_text('\n'.join(['from fence_patrol import Rule', *lines]))
    process = run(make_fleet([(1, 2)]), rule=f'{file}:Mine')
    wait_until(lambda: 'may hang (hang.py, line 5' in process.log, lambda: process.log)
    assert 'asked' in process.log and 'the rule Mine on r1 at 0 s' in process.log
    failure = process.finish(130, stop=signal.SIGINT)['failure']
    assert failure.startswith('the rule Mine on r1 at 0 s did not answer (hang.py, line 5')
