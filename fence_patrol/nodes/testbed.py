"""fence_testbed: plays a fleet's bases in MuJoCo, behind nothing but their own topics."""

import time
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from std_msgs.msg import Bool

from fence_patrol.hardware.physics import Testbed
from fence_patrol.hardware.rehearsal import rehearsed
from fence_patrol.nodes.messages import basics, hardware
from fence_patrol.nodes.parameters import run_parameters
from fence_patrol.nodes.spinning import ActiveNode

_POSE_PERIOD = 1 / 30


class TestbedNode(ActiveNode):
    """Steps the physics in real time. Its odometry does not drift."""

    def __init__(self) -> None:
        super().__init__('fence_testbed')
        fleet = rehearsed(run_parameters(self, 'testbed')[1])
        self._names = fleet.names
        self._testbed = Testbed(fleet)
        self._collisions = 0
        self._poses, self._bumpers = {}, {}
        for index, base in self._testbed.bases.items():
            on_command = partial(self._on_command, index)
            self.create_subscription(hardware.twist_type(base), base.cmd_vel, on_command, 10)
            kind = Odometry if base.odom else PoseStamped
            self._poses[index] = self.create_publisher(kind, base.odom or base.pose, 10)
            if base.bumper:
                self._bumpers[index] = self.create_publisher(Bool, base.bumper, 10)
        self._zero = self._next = time.monotonic()
        self._epoch = time.time_ns()

    def tick(self, wall: float, stopping: bool) -> float | None:
        """Catch up with the wall clock, and publish what the bases sense."""
        if stopping:
            print(f'Rehearsal: {self._testbed.collisions} collisions.', flush=True)
            return None
        if wall >= self._next:
            self._next = wall + _POSE_PERIOD
            self._testbed.advance(wall - self._zero)
            self._publish()
        return self._next

    def _publish(self) -> None:
        testbed = self._testbed
        stamp = basics.stamp(self._epoch + round(testbed.time * 1e9))
        for robot, publisher in self._poses.items():
            message, pose = publisher.msg_type(), testbed.pose(robot)
            message.header.stamp = stamp
            if isinstance(message, Odometry):
                message.header.frame_id = 'odom'
                hardware.write_pose(pose.seen_from(testbed.starts[robot]), message.pose.pose)
            else:
                message.header.frame_id = 'map'
                hardware.write_pose(pose, message.pose)
            publisher.publish(message)
        for robot, publisher in self._bumpers.items():
            publisher.publish(Bool(data=robot in testbed.touching))
        if testbed.collisions > self._collisions:
            self._collisions = testbed.collisions
            names = ', '.join(self._names[robot] for robot in sorted(testbed.touching))
            self.get_logger().error(f'bases collided: {names}')

    def _on_command(self, robot: int, message: Any) -> None:
        twist = getattr(message, 'twist', message)
        self._testbed.advance(time.monotonic() - self._zero)
        self._testbed.command(robot, twist.linear.x, twist.angular.z)


def make_nodes() -> list[Node]:
    """The nodes of this executable."""
    return [TestbedNode()]
