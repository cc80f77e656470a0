"""Drivers and the MuJoCo testbed over DDS. How soon a base stops is checked in test/hardware."""

import math
import os
import signal
import time
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import lab_fleet, nav2_fleet
from support.marks import thorough
from support.ros import running

from fence_patrol import Fence
from fence_patrol.cli.main import main
from fence_patrol.hardware.sensing.samples import Sample
from fence_patrol.model.shape.pose import Pose

pytestmark = pytest.mark.alone


@pytest.fixture(autouse=True)
def _mujoco():
    pytest.importorskip('mujoco')


class Lab:
    """Listens to what the bases are told."""

    def __init__(self, probe, names='abc'):
        from geometry_msgs.msg import Twist, TwistStamped

        self.probe = probe
        self.commands = [
            probe.listen(Twist if name == 'a' else TwistStamped, f'testbed/{name}/cmd_vel', 1000)
            for name in names
        ]

    def moving(self, recent=1):
        twists = [getattr(m, 'twist', m) for each in self.commands for m in each[-recent:]]
        return any(twist.linear.x or twist.angular.z for twist in twists)

    def until_more_commands(self, count):
        wanted = [len(each) + count for each in self.commands]
        self.probe.until(lambda: all(len(each) >= n for each, n in zip(self.commands, wanted)))

    def start(self):
        """A stall of the machine looks like a stale pose and halts all, so insist."""

        def under_way():
            running = self.probe.report and self.probe.report['phase'] == 'running'
            if running and self.moving():
                return True
            self.probe.call('fence/start')
            self.until_more_commands(3)
            return False

        self.probe.until(under_way)

    def until_stopped_for_good(self):
        self.probe.until(lambda: not self.moving(5))
        self.probe.until_report(lambda report: report['phase'] == 'halted')
        self.until_more_commands(20)
        assert not self.moving(20)


@pytest.mark.parametrize('mixed', [thorough(False), True], ids=['three bases', 'mixed'])
def test_bases_settle_near_the_best_partition(run, probe, mixed):
    from nav_msgs.msg import Odometry

    poses = [probe.listen(Odometry, f'testbed/{name}/odom') for name in 'ac']
    process = run(lab_fleet(mixed), '--rehearse', '--start', speed='max')

    def settled(report):
        assert report['phase'] != 'halted', report['reason']
        best = report['measured_optimal_idleness']
        return best and report['contacts'] > 45 and report['idleness'] == approx(best, rel=0.1)

    probe.until_report(settled, patience=240)
    process.finish(stop=signal.SIGINT)
    assert 'Rehearsal: 0 collisions.' in process.log
    assert 0 < max(abs(pose.pose.pose.position.y) for each in poses for pose in each) < 0.05


def test_each_fault_stops_every_base_until_the_next_start(run, probe):
    from nav_msgs.msg import Odometry

    lab, process = Lab(probe), run(lab_fleet(), '--rehearse')
    probe.until_report(lambda report: report['reason'].startswith('ready'))
    lab.until_more_commands(20)
    assert not lab.moving(10**6)

    lab.start()
    probe.call('fence/stop')
    lab.until_stopped_for_good()

    forged = probe.node.create_publisher(Odometry, 'testbed/c/odom', 10)
    for x, words in ((math.nan, 'c: its pose is NaN'), (-1.5, 'c: its pose jumped')):
        pose = Odometry()
        pose.pose.pose.position.x, pose.pose.pose.orientation.w = x, 1.0
        lab.start()
        probe.until(lambda pose=pose, words=words: forged.publish(pose) or words in process.log)
        lab.until_stopped_for_good()

    for name in ('fence_testbed', 'fence_world'):
        lab.start()
        pid = process.node(name)[0]
        os.kill(pid, signal.SIGSTOP)
        lab.until_more_commands(25)
        probe.until(lambda: not lab.moving(10))
        os.kill(pid, signal.SIGCONT)
        lab.until_stopped_for_good()

    lab.start()
    os.kill(process.node('fence_driver_a')[0], signal.SIGKILL)
    lab.until_stopped_for_good()
    assert 'a: its driver went silent' in probe.call('fence/start').message


@pytest.mark.jazzy
@pytest.mark.parametrize('stop', [signal.SIGINT, signal.SIGTERM])
def test_the_last_command_is_zero(run, probe, stop):
    lab, process = Lab(probe), run(lab_fleet(), '--rehearse', mode='centralized')
    lab.start()
    drivers = [process.node(f'fence_driver_{name}')[0] for name in 'abc']
    world = process.node('fence_world')[0]
    os.kill(world, signal.SIGSTOP)  # so that the zeros can only be the drivers' own
    for pid in drivers:
        os.kill(pid, stop)
    probe.until(lambda: not any(map(running, drivers)))
    probe.until(lambda: not lab.moving())
    os.kill(world, signal.SIGCONT)
    stamped = lab.commands[1][-1].header.stamp
    assert stamped.sec == approx(probe.node.get_clock().now().nanoseconds / 1e9, abs=600)


def test_a_fast_rehearsal_has_a_latched_localiser_a_lidar_and_the_truth(run):
    corner = Fence(points=[(0, 0), (1.5, 0), (1.5, 1.5)])
    fleet = nav2_fleet(corner, [1.2, 2.5], obstacles=[(0.4, 0.0)])
    result = run(fleet, '--rehearse', '--start', speed='max', duration=70).finish()
    truth = result['rehearsal']
    assert truth['collisions'] == 0 < truth['true_off_line'] < 0.1
    assert truth['true_idleness'] == approx(result['idleness'], abs=20)
    assert result['cut_off'] == [approx([0, 0.5], abs=0.07)]


@pytest.mark.parametrize('speed', [thorough(0.5), 3])
def test_every_figure_and_watchdog_follows_a_simulators_clock(run, probe, speed):
    fleet = lab_fleet()
    fleet = replace(fleet, fence=Fence(1.5), robots=[replace(fleet.robots[1], start=0.7)])
    lab, process = Lab(probe, 'b'), run(fleet, '--rehearse', '--start', speed=speed)
    (base,) = probe.until_report(lambda report: report['measured'])['measured']
    assert (base['patrol_speed'], base['walk_speed']) == approx((0.36, 0.7), rel=0.03)
    assert 0.1 < base['turnaround'] < 0.6
    assert 0 < probe.until(lambda: lab.commands[0])[-1].header.stamp.sec < 1000
    testbed, reports = process.node('fence_testbed')[0], probe.reports
    os.kill(testbed, signal.SIGSTOP)  # a pause
    probe.until(lambda: len(reports) > 20 and len({each.data for each in reports[-10:]}) == 1)
    paused = probe.report['summary']['duration']
    os.kill(testbed, signal.SIGCONT)
    assert probe.until_report(lambda r: r['duration'] > paused + 1)['phase'] == 'running'


def test_no_clock_is_a_clear_message(run):
    process = run(lab_fleet(), '--use-sim-time', '--start', wait=1)
    process.finish(status=1)
    assert 'there is no clock on /clock' in process.log


class OwnBase:
    """A base that stands at the origin, played by the probe, with a clock that is `skew` ahead."""

    def __init__(self, probe, kind, skew):
        from geometry_msgs.msg import TwistStamped
        from nav_msgs.msg import Odometry

        self.commands = probe.listen(TwistStamped, 'a/cmd_vel')
        self._publishers = [
            probe.node.create_publisher(each, f'a/{key}', 10)
            for each, key in ((Odometry, 'odom'), (kind, 'pose'))
        ]
        self._skew = skew
        probe.node.create_timer(0.03, self._publish)

    def _publish(self):
        from fence_patrol.nodes.messages.hardware import write_sensor

        for publisher in self._publishers:
            sample = Sample(time.time() + self._skew, Pose(1.0, 0.0, 0.0))
            publisher.publish(write_sensor(publisher.msg_type(), sample, 0))


@pytest.mark.parametrize(('kind', 'skew'), [('PoseStamped', 60), ('Odometry', -60)])
def test_commands_are_stamped_by_the_bases_own_clock(run, probe, kind, skew):
    from geometry_msgs.msg import PoseStamped
    from nav_msgs.msg import Odometry

    base = OwnBase(probe, Odometry if kind == 'Odometry' else PoseStamped, skew)
    run(nav2_fleet(Fence(3), [2], scan=None))
    # The reason and the positions come on two topics, so either may be reported first.
    probe.until_report(lambda r: r['reason'].startswith('ready') and r['positions'] == approx([1]))
    base.commands.clear()
    stamp = probe.until(lambda: base.commands)[-1].header.stamp
    assert stamp.sec - time.time() == approx(skew, abs=20)


def test_the_check_names_missing_and_mistyped_topics(run, probe):
    from geometry_msgs.msg import PoseStamped, Twist

    fleet = lab_fleet()
    probe.listen(Twist, 'b/cmd_vel')
    probe.node.create_publisher(PoseStamped, 'c/odom', 10)
    run(replace(fleet, robots=[replace(fleet.robots[0], body_length=0.2), *fleet.robots[1:]]))
    wanted = ['a: nobody is listening on', 'a: no pose on a/odom', 'a: its margin is too small']
    wanted += ['Twist and not TwistStamped (set stamped: false)', 'PoseStamped and not Odometry']
    probe.until_report(lambda report: all(words in report['reason'] for words in wanted))
    assert not probe.call('fence/start').success


@pytest.mark.parametrize(('more', 'warned'), [([], True), (['--use-sim-time'], False)])
def test_a_run_with_real_bases_says_that_it_looks_no_further(
    more, warned, monkeypatch, capsys, namespace
):
    monkeypatch.delenv('ROS_AUTOMATIC_DISCOVERY_RANGE', raising=False)
    monkeypatch.setattr('fence_patrol.cli.run._supervise', lambda run, *_: run.stop())
    assert main(['run', 'turtlebot3', f'--namespace={namespace}', *more]) == 130
    assert ('add --network' in capsys.readouterr().err) == warned
