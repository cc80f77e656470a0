"""`audit --live`, over real DDS."""

import os
import signal
import sys
from pathlib import Path

import pytest
from support.browser import address_of, browser_page, picture, until_text
from support.live import NOON, YARD, comparable, in_order, without, yard_rows
from support.ros import wait_until
from support.rover import solar_farm

from fence_patrol import load_fleet, plan

AHEAD = 300  # seconds of fixes that may be on their way, so that no queue overflows


class Guards:
    """Publishes a simulator's clock, and rows of (time, place) as each topic's kind."""

    def __init__(self, probe, kinds, best_effort=()):
        from diagnostic_msgs.msg import DiagnosticArray
        from rclpy.qos import qos_profile_sensor_data
        from rosgraph_msgs.msg import Clock

        self.probe, self.sent = probe, []
        self._clock = probe.node.create_publisher(Clock, '/clock', 10)
        self.publishers = {
            topic: probe.node.create_publisher(
                kind, topic[1:], qos_profile_sensor_data if topic in best_effort else 1000
            )
            for topic, kind in kinds.items()
        }
        self._diagnostics = probe.listen(DiagnosticArray, '/diagnostics')

    def meet(self, time=NOON):
        """Wait until the audit has the clock, and listens to all."""

        def ready():
            self.tell_time(time)
            report = self.probe.report
            matched = all(each.get_subscription_count() for each in self.publishers.values())
            return matched and report and ';' not in report['reason']

        self.probe.until(ready)

    def tell_time(self, time):
        from fence_patrol.nodes.messages.basics import stamp

        self._clock.publish(self._clock.msg_type(clock=stamp(round(time * 1e9))))

    def send(self, topic, time, first, second):
        from fence_patrol.nodes.messages.basics import stamp

        made = (publisher := self.publishers[topic]).msg_type()
        made.header.stamp, made.header.frame_id = stamp(round(time * 1e9)), 'map'
        if hasattr(made, 'latitude'):
            made.latitude, made.longitude, made.status.status = first, second, 0
        else:
            position = getattr(made.pose, 'pose', made.pose).position
            position.x, position.y = first, second
        publisher.publish(made)
        self.sent.append((publisher.topic_name, time, made))

    def play(self, rows, since, until):
        """Send the rows between two times from noon, and wait until they are judged."""
        pause = since
        for time, topic, (_, *place) in in_order(rows):
            if time > pause + AHEAD and time <= until:
                self.judged(pause := pause + AHEAD)
            if since <= time <= until:
                self.send(topic, NOON + time, *place)
        return self.judged(until)

    def judged(self, time):
        def done():
            self.tell_time(NOON + time)
            return self.probe.report['summary']['duration'] >= time - 1e-6

        self.probe.until(done)
        return self.probe.report

    def status(self, name, condition):
        """Wait for such a diagnostic status."""
        wanted = f'{self.probe.node.get_namespace()[1:]}/fence_monitor: {name}'
        self._diagnostics.clear()

        def found():
            every = (status for array in self._diagnostics for status in array.status)
            return next((each for each in every if each.name == wanted and condition(each)), None)

        return self.probe.until(found)

    def save_bag(self, path):
        from rclpy.serialization import serialize_message
        from rosbags import rosbag2, typesys

        store, connections = typesys.get_typestore(typesys.Stores.ROS2_JAZZY), {}
        with rosbag2.Writer(path, version=8) as bag:
            for topic, time, made in self.sent:
                if topic not in connections:
                    kind = f'{made.__module__.partition(".")[0]}/msg/{type(made).__name__}'
                    connections[topic] = bag.add_connection(topic, kind, typestore=store)
                bag.write(connections[topic], round(time * 1e9), serialize_message(made))


@pytest.fixture
def listen(spawn, namespace, tmp_path):
    """Start the command, with topics in the test's namespace."""

    def start(topics, *more, site=None):
        (yard := tmp_path / 'yard.yaml').write_text(YARD)
        words = ['audit', site or yard, '--json', f'--namespace={namespace}', *more, '--live']
        names = [topic[1:] for topic in topics]
        return spawn([sys.executable, '-m', 'fence_patrol', *words, *names], cwd=tmp_path)

    return start


def yard_kinds():
    from geometry_msgs.msg import PoseWithCovarianceStamped
    from nav_msgs.msg import Odometry

    return {'/a/pose': Odometry, '/b/pose': PoseWithCovarianceStamped}


def test_it_shows_a_silent_guard_and_an_overdue_zone_and_reports_as_on_a_bag(
    listen, probe, cli, namespace
):
    from geometry_msgs.msg import PoseArray
    from std_msgs.msg import Float64
    from visualization_msgs.msg import MarkerArray

    rows, guards = yard_rows(700, noise=0.2), Guards(probe, yard_kinds())
    rows['/a/pose'] = without(rows['/a/pose'], 300, 600)
    idleness, poses = (
        probe.listen(Float64, 'fence/idleness'),
        probe.listen(PoseArray, 'fence/poses'),
    )
    markers = probe.listen(MarkerArray, 'fence/markers')
    process = listen(rows, '--reach=3', '--use-sim-time', '--lapses=lapses.csv', '--plot=r.html')
    guards.meet()
    summary = guards.play(rows, 0, 300)['summary']
    assert summary['target_met']
    probe.until(lambda: idleness and idleness[-1].data == summary['idleness'])
    probe.until(lambda: poses and poses[-1].poses[0].position.x == rows['/a/pose'][300, 1])
    guards.status('idleness', lambda status: status.level == status.OK)

    guards.play(rows, 301, 550)
    assert 'zone gate' in guards.status('idleness', lambda s: s.level == s.WARN).message
    assert '/a is silent since' in guards.status('run', lambda s: s.level == s.WARN).message
    probe.until(lambda: markers and any('zone gate' in each.text for each in markers[-1].markers))
    theirs = probe.node.get_publisher_names_and_types_by_node('fence_monitor', namespace)
    others = {name for name, _ in theirs if not name.startswith(f'{namespace}/fence/')}
    assert others <= {'/diagnostics', '/rosout', '/parameter_events'}

    guards.play(rows, 551, 700)
    guards.status('run', lambda status: status.level == status.OK)
    live = process.finish(stop=signal.SIGINT)
    assert (live['target_met'], live['zones'][0]['target_met']) == (False, False)
    assert len(Path('lapses.csv').read_text().splitlines()) == 1 + live['lapse_count']
    assert 'Target missed' in Path('r.html').read_text()
    guards.save_bag('bag')
    assert comparable(live) == comparable(cli('audit yard.yaml bag --reach 3 --json')[0])


@pytest.mark.slow
@pytest.mark.jazzy
def test_it_hears_best_effort_on_the_wall_clock_and_names_what_it_cannot_hear(listen, probe):
    import time

    from geometry_msgs.msg import PoseStamped
    from std_msgs.msg import String

    kinds = {'/a/pose': PoseStamped, '/b/pose': PoseStamped, '/c/text': String}
    guards = Guards(probe, kinds, best_effort=['/a/pose'])
    process = listen([*kinds, '/d/fix'], '--reach=3')

    def heard():
        for topic in ('/a/pose', '/b/pose'):
            guards.send(topic, time.time(), 25.0, 0.0)
        report = probe.report
        return report and report['activities'] == ['watching'] * 2 + ['silent'] * 2 and report

    probe.until(lambda: (report := heard()) and report['summary']['duration'] > 1)
    probe.until(
        lambda: heard() and 'c/text is a String, and not a NavSatFix' in probe.report['reason']
    )
    # A publisher that comes back as best effort is heard again.
    probe.node.destroy_publisher(guards.publishers['/b/pose'])
    probe.until_report(lambda report: report['activities'][:2] == ['silent'] * 2)
    guards.publishers['/b/pose'] = Guards(probe, {'/b/pose': PoseStamped}, ['/b/pose']).publishers[
        '/b/pose'
    ]
    probe.until(heard)
    report = process.finish(stop=signal.SIGTERM)
    assert [guard['name'][-1] for guard in report['guards']] == ['a', 'b']
    assert abs(report['settings']['end'] - time.time()) < 1000
    assert any('nobody publishes' in text and '/d/fix' in text for text in report['warnings'])


@pytest.mark.slow
@pytest.mark.parametrize('how', ['duration', 'reset', 'killed'])
def test_every_ending_gives_the_report(listen, probe, how):
    rows, guards = yard_rows(250), Guards(probe, yard_kinds())
    process = listen(rows, '--reach=3', '--use-sim-time', '--duration=260')
    guards.meet()
    guards.play(rows, 0, 250)
    if how == 'killed':
        os.kill(next(iter(process.children())), signal.SIGKILL)
    time = NOON + 265 if how == 'duration' else 1
    wait_until(lambda: guards.tell_time(time) or process.popen.poll() is not None)
    report = process.finish(status=int(how == 'killed'))
    assert (report['target_met'], report['duration']) == (True, 250)
    said = {'duration': 'is silent', 'reset': 'was reset', 'killed': 'killed by SIGKILL'}[how]
    assert said in report['warnings'][-1]


@pytest.mark.slow
def test_poses_without_a_reach_are_refused_at_the_first(listen, probe):
    guards = Guards(probe, yard_kinds())
    process = listen(guards.publishers)
    probe.until(
        lambda: (
            [guards.send(topic, NOON, 1.0, 0.0) for topic in guards.publishers]
            and process.popen.poll()
        )
    )
    process.finish(status=2)
    assert 'say how far a guard sees, with --reach' in process.log


@pytest.mark.slow
def test_the_page_shows_the_alarm_and_has_no_buttons(listen, probe):
    rows, guards = yard_rows(550), Guards(probe, yard_kinds())
    rows['/a/pose'] = without(rows['/a/pose'], 300)
    process = listen(rows, '--reach=3', '--use-sim-time', '--web')
    with browser_page() as page:
        page.goto(address_of(process))
        until_text(page, '#alert', 'Waiting for a fix')
        guards.meet()
        guards.play(rows, 0, 300)
        until_text(page, '#verdict', 'Targets of all zones met')
        first = picture(page, '#map')
        guards.play(rows, 301, 550)
        until_text(page, '#failure', 'Overdue: .*zone gate')
        until_text(page, '#robots', r'a \(silent\)')
        assert picture(page, '#map') != first
        assert not page.locator('button:enabled:visible').count()
    assert process.finish(stop=signal.SIGINT)['target_met'] is False


@pytest.mark.slow
def test_the_solar_farms_rovers_get_the_verdict_of_their_logs(listen, probe, cli, tmp_path):
    from sensor_msgs.msg import NavSatFix

    pytest.importorskip('pymavlink')
    fleet, logs = solar_farm(tmp_path, 7200, stopped={'rover3': (2400, 6000)}, start=NOON)
    rows = {f'/{name}/gps/fix': log - (NOON, 0, 0) for name, log in logs.items()}
    guards = Guards(probe, dict.fromkeys(rows, NavSatFix))
    process = listen(rows, '--use-sim-time', site=fleet)
    guards.meet()
    before = guards.play(rows, 0, 2400)['summary']
    assert [before['target_met'], *(z['target_met'] for z in before['zones'][:2])] == [True] * 3
    assert guards.play(rows, 2401, 5900)['message'].startswith('overdue: ')
    after = guards.play(rows, 5901, 7200)
    assert (after['level'], after['summary']['target_met']) == ('OK', False)

    live = process.finish(stop=signal.SIGINT)
    guards.save_bag('bag')
    assert comparable(live) == comparable(cli(f'audit {fleet} bag --json')[0])
    assert after['summary']['worst_idleness'] == pytest.approx(live['worst_idleness'], abs=0.01)
    (low, high), lapse = plan(load_fleet(fleet)).robots[2].stretch, live['lapses'][0]
    assert low < lapse['position'] < high
    assert lapse['time'] - lapse['idleness'] < NOON + 2400 < NOON + 6000 < lapse['time']
