"""Separate processes over DDS give what `simulate` gives."""

import csv
import os
import signal
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, PILE_UP, RINGS, closed, contacts_of, make_fleet, optimum
from support.marks import slow, thorough

from fence_patrol import Disturbances, load_fleet, simulate
from fence_patrol.planner.schedule import Schedule

FIGURES = ['duration', 'contacts', 'idleness', 'worst_idleness', 'optimal_idleness']
FIGURES += ['deliveries', 'delivery_interval', 'transit_time', 'mean_age', 'detection']
INCIDENTS = [
    (50, 'remove', 'r2'),
    (400, 'restore', 'r2'),
    (450, 'stall', 'r3'),
    (480, 'restore', 'r3'),
]


def assert_same(result, fleet, events=None, **how):
    expected = simulate(fleet, **how).to_dict()
    assert {k: result[k] for k in FIGURES} == approx({k: expected[k] for k in FIGURES}, abs=1e-6)
    assert len(result['incidents']) == len(expected['incidents'])
    for ours, theirs in zip(result['incidents'], expected['incidents']):
        assert ours == approx(theirs, abs=1e-5)
    if events:
        _, *rows = csv.reader(events.read_text().splitlines())
        found = [(float(time), left, right, float(x)) for time, left, right, x in rows]
        assert found == [contact[:4] for contact in contacts_of(fleet, **how)]


def test_four_robot_processes_at_full_speed(run, tmp_path):
    events, plot = tmp_path / 'events.csv', tmp_path / 'run.png'
    result = run('default', speed='max', contacts=3000, events=events, plot=plot).finish()
    assert_same(result, load_fleet('default'), events, contacts=3000)
    assert result['idleness'] == approx(optimum(load_fleet('default')), abs=1e-6)
    assert plot.read_bytes().startswith(b'\x89PNG')


@pytest.mark.slow
def test_bodies_turnarounds_incidents_and_noise(run, tmp_path):
    fleet = make_fleet(DEFAULT, 10, 'retreat', INCIDENTS, body_length=0.2, turnaround=0.1)
    fleet = replace(fleet, disturbances=Disturbances(7, 0.05, 0.02))
    result = run(fleet, speed=300, duration=600, dwell=4, events=tmp_path / 'e.csv').finish()
    assert_same(result, fleet, tmp_path / 'e.csv', duration=600, dwell=4)


@pytest.mark.slow
def test_losing_a_fifth_of_the_contacts_changes_nothing(run, tmp_path):
    calm = make_fleet(DEFAULT, 10)
    lossy = replace(calm, disturbances=Disturbances(contact_loss=0.2))
    process = run(lossy, speed='max', contacts=300, events=tmp_path / 'e.csv')
    assert_same(process.finish(), calm, tmp_path / 'e.csv', contacts=300)
    assert 'stale' not in process.log


@pytest.mark.parametrize('mode', [slow('centralized'), 'delivery'])
def test_the_monitor_measures_the_optimum_under_a_planner(run, mode):
    fleet = replace(
        load_fleet('identical'), incidents=make_fleet(DEFAULT, incidents=INCIDENTS).incidents
    )
    result = run(fleet, mode=mode, speed='max', duration=800, dwell=5).finish()
    assert (result['idleness'], result['delivery_interval']) == approx(
        [optimum(fleet)] * 2, abs=1e-6
    )
    # Whether two shifting robots touch, or miss each other by a nanosecond, depends on the stamps.
    contacts = simulate(fleet, mode=mode, duration=800).contacts
    assert result['contacts'] == approx(contacts, abs=2)
    assert_same({**result, 'contacts': contacts}, fleet, mode=mode, duration=800, dwell=5)


@pytest.mark.slow
def test_the_executor_of_older_releases_gives_the_same(run, monkeypatch):
    monkeypatch.setenv('FENCE_PATROL_EXECUTOR', 'classic')
    assert_same(
        run('default', speed='max', contacts=500).finish(), load_fleet('default'), contacts=500
    )


@pytest.mark.slow
def test_a_jam_ends_the_run_with_a_failing_status(run):
    process = run(make_fleet(PILE_UP), speed='max')
    assert process.finish(status=1)['jam']['time'] == approx(1.79964539007, abs=1e-10)
    assert process.log.count('the robots jammed') == 1


@pytest.mark.slow
@pytest.mark.parametrize('mode', [thorough('distributed'), 'centralized'])
def test_a_large_fleet_shares_processes_but_not_nodes(run, probe, namespace, mode):
    fleet = make_fleet([(1 - i / 50, 1.2 + i / 20) for i in range(30)], 30)
    fleet = replace(fleet, robots=[replace(r, name=r.name[1:]) for r in fleet.robots])
    process = run(fleet, mode=mode, speed='max')
    wanted = {(f'robot_{number}', namespace) for number in range(1, 31)}
    probe.until_report(lambda report: report['contacts'] > 30)
    containers = [pid for pid, words in process.children().items() if 'fence_crew' in words]
    # No node leaves at the start.
    wanted |= {(f'fence_crew_{pid}', namespace) for pid in containers}
    probe.until(lambda: wanted <= set(probe.node.get_node_names_and_namespaces()))
    assert len(containers) == 2
    result = process.finish(stop=15)
    expected = simulate(fleet, mode=mode, duration=result['duration'])
    assert result['idleness'] == approx(expected.idleness, abs=1e-6)


@pytest.mark.thorough
def test_the_last_robot_of_a_very_large_fleet_gets_its_service(run, probe):
    process = run(make_fleet([(1 - i / 500, 1.2 + i / 200) for i in range(201)], 200))
    assert probe.call('r201/on_duty', data=False).message == 'removed'
    assert sum('fence_crew' in words for words in process.children().values()) == 2
    assert [each['robot'] for each in process.finish(stop=15)['incidents']] == ['r201']


@pytest.mark.slow
def test_a_very_large_fleet_gets_its_schedules_in_one_and_each_topic_later(run, probe):
    from trajectory_msgs.msg import JointTrajectory

    from fence_patrol.nodes.messages.basics import LATCHED

    fleet = make_fleet([(1, 2)] * 201, 2010, incidents=[(3, 'remove', 'r9')])
    schedules = probe.listen(JointTrajectory, 'r201/schedule', LATCHED)
    process = run(fleet, mode='centralized', speed=10)
    probe.until(lambda: schedules and schedules[-1].header.frame_id == '2')
    probe.until_report(lambda report: report['duration'] > 60)
    result = process.finish(stop=15)
    expected = simulate(fleet, mode='centralized', duration=result['duration'])
    assert result['worst_idleness'] == approx(expected.worst_idleness, abs=1e-6)


@pytest.mark.thorough
def test_a_planner_that_knows_only_each_robots_topic_serves_a_very_large_fleet(run, probe):
    from sensor_msgs.msg import JointState
    from trajectory_msgs.msg import JointTrajectory

    from fence_patrol.nodes.messages.basics import LATCHED, write_schedule

    fleet = make_fleet([(1, 2)] * 201, 2010)
    rosters = probe.listen(JointState, 'fence/roster', LATCHED)
    process = run(fleet, mode='centralized', speed=10)
    probe.until_report(lambda report: report['duration'] > 0)
    os.kill(process.node('fence_planner')[0], signal.SIGTERM)
    probe.until(lambda: not probe.node.count_publishers('fence/schedules'))
    probe.call('r9/on_duty', data=False)
    probe.until(lambda: len(rosters[-1].name) == 200)
    roster = rosters[-1]
    for name, here in zip(roster.name, roster.position):
        topic = probe.node.create_publisher(JointTrajectory, f'{name}/schedule', LATCHED)
        topic.publish(write_schedule(roster.header, name, Schedule(0, (0,), (here,))))
    probe.until_report(lambda report: report['worst_idleness'] > 100)
    process.finish(stop=15)
    assert 'does not answer' not in process.log


@pytest.mark.slow
def test_a_return_to_a_ring_is_what_simulate_gives(run):
    fleet = closed(make_fleet(DEFAULT, 10, incidents=INCIDENTS))
    result = run(fleet, mode='circling', speed='max', duration=800).finish()
    # Its neighbours turn just where the stalled robot is. The stamps decide whether they touch it.
    contacts = simulate(fleet, mode='circling', duration=800).contacts
    assert result['contacts'] == approx(contacts, abs=1)
    assert_same({**result, 'contacts': contacts}, fleet, mode='circling', duration=800)


@pytest.mark.slow
@pytest.mark.parametrize('mode', ['delivery', 'circling'])
def test_short_stops_and_an_unsettled_fleet_cost_what_simulate_says(run, mode):
    within_grace = [(20, 'stall', 'r1'), (20.125, 'restore', 'r1')]
    unsettled = [(50, 'remove', 'r2'), (53, 'stall', 'r1'), (56, 'restore', 'r1')]
    fleet = closed(make_fleet(DEFAULT, 10, incidents=within_grace + unsettled))
    result = run(fleet, mode=mode, speed='max', duration=300).finish()
    # Whether two robots touch in a transition depends on the stamps, so contacts are left out.
    contacts = simulate(fleet, mode=mode, duration=300).contacts
    assert_same({**result, 'contacts': contacts}, fleet, mode=mode, duration=300)


@pytest.mark.thorough
def test_two_systems_in_different_namespaces_do_not_touch(run, probe, namespace):
    from std_msgs.msg import Float64

    fleets = {'a': load_fleet('default'), 'b': load_fleet('figure2')}
    seen = {name: probe.listen(Float64, f'{name}/fence/idleness', 1) for name in fleets}
    for name, fleet in fleets.items():
        run(fleet, namespace=f'{namespace}/{name}', speed=20 * optimum(fleet))
    alone = approx([simulate(fleet).idleness for fleet in fleets.values()], abs=1e-6)
    probe.until(lambda: all(seen.values()) and [each[-1].data for each in seen.values()] == alone)


@pytest.mark.parametrize('ring', [thorough(0), 1, thorough(2)])
def test_circling_gives_its_figure(run, ring):
    speeds, _, wanted, _ = RINGS[ring]
    fleet = closed(make_fleet(speeds, 12, incidents=INCIDENTS, start=[1, 2, 3]))
    result = run(fleet, mode='circling', speed='max', duration=800).finish()
    assert (result['idleness'], result['optimal_idleness']) == approx((wanted, wanted), abs=1e-6)
    expected = simulate(fleet, mode='circling', duration=800)
    assert result['worst_idleness'] == approx(expected.worst_idleness, abs=1e-5)
