"""Poses, velocities and a driver's status, as they go over the wire."""

import math
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data

from fence_patrol.hardware.driver import BaseStatus
from fence_patrol.model.pose import Pose
from fence_patrol.model.robot import Hardware

# Each message replaces the last, so waiting for a lost one to be sent again only does harm.
STREAM = qos_profile_sensor_data
ARMED, DISARMED = 'armed', 'disarmed'


class CmdVel:
    """Publishes a base's `cmd_vel` in its own type, stamped by the wall clock."""

    def __init__(self, node: Node, base: Hardware) -> None:
        self.kind = twist_type(base)
        self.publisher = node.create_publisher(self.kind, base.cmd_vel, 10)
        self._node = node

    def send(self, forward: float, turning: float) -> None:
        """Publish one command."""
        message = twist = Twist()
        twist.linear.x, twist.angular.z = forward, turning
        if self.kind is TwistStamped:
            message = TwistStamped(twist=twist)
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = 'base_link'
        self.publisher.publish(message)


def twist_type(base: Hardware) -> Any:
    """The message type of a base's `cmd_vel`."""
    return TwistStamped if base.stamped else Twist


def read_pose(pose: Any) -> Pose:
    """A geometry_msgs/Pose, in the plane. A quaternion of zeros gives a NaN."""
    q = pose.orientation
    sin, cos = 2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z
    return Pose(pose.position.x, pose.position.y, math.atan2(sin, cos) if sin or cos else math.nan)


def write_pose(pose: Pose, into: Any) -> None:
    """Fill in a geometry_msgs/Pose."""
    into.position.x, into.position.y = pose.x, pose.y
    into.orientation.z, into.orientation.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)


def write_status(name: str, status: BaseStatus) -> DiagnosticStatus:
    """A driver's status, with one line of the message for each problem."""
    figures = ('position', 'velocity', 'bumps')
    return DiagnosticStatus(
        level=DiagnosticStatus.ERROR if status.problems else DiagnosticStatus.OK,
        name=name,
        message='\n'.join(status.problems),
        hardware_id=status.instance,
        values=[KeyValue(key=key, value=repr(getattr(status, key))) for key in figures],
    )


def read_status(message: DiagnosticStatus) -> BaseStatus:
    """Read back what `write_status` wrote. Anything else is a problem."""
    figures = {pair.key: pair.value for pair in message.values}
    try:
        motion = float(figures['position']), float(figures['velocity']), int(figures['bumps'])
    except (KeyError, ValueError):
        return BaseStatus(message.hardware_id, math.nan, 0.0, 0, ('its status is unreadable',))
    return BaseStatus(message.hardware_id, *motion, tuple(message.message.splitlines()))
