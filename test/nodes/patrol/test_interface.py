"""The topics and services, as a user's node sees them."""

import math
import signal
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, make_fleet, optimum
from support.marks import slow

from fence_patrol import Fence, plan

FLEET = make_fleet(DEFAULT, 10)


def test_the_monitor_publishes_its_figures_and_a_valid_scene(run, probe):
    from diagnostic_msgs.msg import DiagnosticStatus
    from rosgraph_msgs.msg import Clock
    from std_msgs.msg import Float64
    from visualization_msgs.msg import Marker, MarkerArray

    names = ('idleness', 'recent_idleness', 'optimal_idleness', 'idleness_ratio')
    figures = [probe.listen(Float64, f'fence/{name}') for name in names]
    scenes, clock = probe.listen(MarkerArray, 'fence/markers', 1), probe.listen(Clock, '/clock', 1)
    deliveries = probe.listen(DiagnosticStatus, 'fence/deliveries', 1)
    run(FLEET, speed=200)
    wanted = approx([optimum(FLEET)] * 3 + [1], abs=1e-6)
    probe.until(lambda: all(figures) and [each[-1].data for each in figures] == wanted)
    for messages in (scenes, clock, deliveries):
        messages.clear()
    probe.until(lambda: len(scenes) > 2 and clock and len(deliveries) > 2)
    assert any(tick.clock.sec > 100 for tick in clock)
    assert float({v.key: v.value for v in deliveries[-1].values}['interval']) == approx(
        optimum(FLEET)
    )
    markers = {(marker.ns, marker.id): marker for marker in scenes[-1].markers}
    assert len(markers) == len(scenes[-1].markers)
    for marker in markers.values():
        assert marker.header.frame_id == 'map'
        assert min(marker.scale.x, marker.scale.y, marker.scale.z) > 0
        assert marker.text.isascii() and bool(marker.text) == (
            marker.type == Marker.TEXT_VIEW_FACING
        )
        assert marker.type != Marker.LINE_LIST or len(marker.points) % 2 == 0
    cuts = plan(FLEET).partition
    assert [point.x for point in markers['optimal cuts', 0].points[::2]] == approx(cuts)
    assert [point.x for point in markers['meeting points', 0].points] == approx(
        cuts[1:-1], abs=1e-4
    )
    assert markers['names', 2].text in ('r3 patrolling', 'r3 walking', 'r3 standing')
    assert '1.000 x optimum' in markers['figures', 0].text


def test_the_promised_topics_and_services(run, probe, namespace):
    topics = {
        'std_msgs/msg/Header': 'r1/contact fence/audited',
        'std_msgs/msg/String': 'fence/status fence/report fence/courses',
        'std_msgs/msg/Float64': """fence/idleness fence/recent_idleness fence/optimal_idleness
            fence/idleness_ratio""",
        'geometry_msgs/msg/TwistStamped': 'r1/command',
        'geometry_msgs/msg/PoseArray': 'fence/poses',
        'nav_msgs/msg/Path': 'fence/path',
        'sensor_msgs/msg/JointState': 'fence/state fence/roster',
        'diagnostic_msgs/msg/DiagnosticStatus': 'fence/deliveries',
        'visualization_msgs/msg/MarkerArray': 'fence/markers',
        'std_srvs/srv/Trigger': 'fence/start fence/stop',
        'std_srvs/srv/SetBool': 'r1/on_duty',
    }
    promised = {(f'{namespace}/{n}', kind) for kind in topics for n in topics[kind].split()}

    def missing():
        found = probe.node.get_topic_names_and_types() + probe.node.get_service_names_and_types()
        return promised - {(name, kind) for name, kinds in found for kind in kinds}

    run(make_fleet(DEFAULT[:1]))
    probe.explain = missing
    probe.until(lambda: not missing())


@pytest.mark.thorough
def test_a_world_is_never_a_second_publisher_of_the_clock(run, probe, namespace):
    from rosgraph_msgs.msg import Clock

    def publishers():
        return [each.node_namespace for each in probe.node.get_publishers_info_by_topic('/clock')]

    one = make_fleet(DEFAULT[:1])
    run(one, clock='false')
    probe.until_report(lambda report: report['duration'] > 3)
    assert publishers() == []
    both = [run(one, namespace=f'{namespace}/{name}') for name in 'ab']
    probe.until(lambda: publishers() and any('publishes /clock' in each.log for each in both))
    assert len(publishers()) == 1
    probe.node.create_publisher(Clock, '/clock', 1)  # as a simulator would
    probe.until(lambda: publishers() == [namespace])


@pytest.mark.slow
def test_the_path_and_the_poses_are_in_the_map(run, probe):
    from geometry_msgs.msg import PoseArray
    from nav_msgs.msg import Path

    from fence_patrol.nodes.messages.basics import LATCHED
    from fence_patrol.nodes.messages.hardware import read_pose

    corners = [(1, 1), (5, 1), (5, 4)]
    fleet = make_fleet(DEFAULT[:2], 12, start=[1, 6], incidents=[(0, 'stall', 'r2')])
    run(replace(fleet, fence=Fence(points=corners, closed=True)), speed=1e-6)
    arrays = probe.listen(PoseArray, 'fence/poses')
    found = [tuple(read_pose(pose)) for pose in probe.until(lambda: arrays)[-1].poses]
    assert found == [approx((2, 1, 0), abs=1e-3), approx((5, 3, math.pi / 2))]
    paths = probe.listen(Path, 'fence/path', LATCHED)
    path = probe.until(lambda: paths)[0]
    assert [read_pose(each.pose)[:2] for each in path.poses] == [
        *map(approx, corners),
        approx((1, 1)),
    ]
    assert (path.header.frame_id, arrays[0].header.frame_id) == ('map', 'map')


@pytest.mark.jazzy
@pytest.mark.slow
def test_stop_start_and_on_duty(run, probe):
    from sensor_msgs.msg import JointState

    process = run(FLEET, speed=300)
    probe.until_report(lambda report: report['contacts'] > 5)
    assert probe.call('fence/stop').success
    states = probe.listen(JointState, 'fence/state')
    probe.until(lambda: len(states) > 5)
    assert states[0] == states[-1]
    assert (states[-1].name, any(states[-1].velocity)) == (FLEET.names, False)
    assert probe.call('r2/on_duty', data=False).success
    assert probe.call('fence/start').success
    report = probe.until_idleness(optimum(FLEET, ['r2']))
    assert report['optimal_idleness'] == approx(optimum(FLEET, ['r2']))
    assert states[-1].name == ['r1', 'r3', 'r4']
    assert probe.call('r2/on_duty', data=True).success
    probe.until_idleness(optimum(FLEET))
    result = process.finish(stop=signal.SIGINT)
    assert [incident['action'] for incident in result['incidents']] == ['remove', 'restore']


@pytest.mark.parametrize(
    ('error_above', 'level'), [slow(1e8, b'\1'), (40, b'\2')], ids=['WARN', 'ERROR']
)
def test_diagnostics_pass_a_limit_and_say_where(run, probe, namespace, error_above, level):
    from diagnostic_msgs.msg import DiagnosticArray

    arrays, name = (
        probe.listen(DiagnosticArray, '/diagnostics'),
        f'{namespace[1:]}/fence_monitor: idleness',
    )
    fleet = make_fleet(DEFAULT, 10, start=[2, 5, 7, 9], incidents=[(0, 'stall', 'r1')])

    def latest():
        return [s for array in arrays for s in array.status if s.name == name][-1:]

    run(fleet, speed=100, warn_idleness=20, error_idleness=error_above)
    probe.until(lambda: latest() and latest()[0].level == level)
    values = {pair.key: float(pair.value) for pair in latest()[0].values}
    assert values['idleness'] > (20 if level == b'\1' else 40)
    assert 0 <= values['position'] <= 2
    assert 'm along the fence' in latest()[0].message


@pytest.mark.slow
def test_the_world_moves_a_robot_only_as_commanded_and_within_its_speeds(run, probe):
    from geometry_msgs.msg import TwistStamped
    from sensor_msgs.msg import JointState
    from std_msgs.msg import Header

    contacts, states = probe.listen(Header, 'r1/contact'), probe.listen(JointState, 'fence/state')
    commands = probe.node.create_publisher(TwistStamped, 'r1/command', 10)
    process = run(make_fleet([(1, 2)], 1000, external=True))

    def answer(velocity, until, **change):
        def condition():
            if contacts:
                command = TwistStamped(header=contacts.pop())
                command.header.stamp.sec += change.get('late', 0)
                command.twist.linear.x = velocity
                commands.publish(command)
            return until()

        probe.until(condition)

    answer(math.nan, lambda: 'r1: a command that is NaN' in process.log)
    answer(-1.0, lambda: 'r1: a stale command' in process.log, late=5)
    assert probe.until(lambda: states)[-1].position[0] == 1000
    answer(-100.0, lambda: states[-1].position[0] < 999)
    assert states[-1].velocity[0] == -2
    result = process.finish(stop=signal.SIGTERM)
    assert result['worst_idleness'] == approx(result['duration'])


@pytest.mark.slow
def test_real_time_runs_by_the_wall_clock(run):
    fleet = replace(FLEET, fence=replace(FLEET.fence, length=0.3))
    result = run(fleet, timing='realtime', contacts=40).finish()
    assert result['contacts'] == 40
    assert result['idleness'] > optimum(fleet)
