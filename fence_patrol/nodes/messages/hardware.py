"""Poses, velocities and a driver's status, as they go over the wire."""

import math
from array import array
from collections.abc import Mapping
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import BatteryState, LaserScan
from std_msgs.msg import Bool

from fence_patrol.hardware.driving.driver import BaseStatus
from fence_patrol.hardware.sensing.samples import BatteryReading, Sample, Scan, Sensed
from fence_patrol.model.hardware import GNSS_ADVICE, Hardware
from fence_patrol.model.shape.pose import Pose
from fence_patrol.nodes.messages import basics

# Each message replaces the last, so waiting for a lost one to be sent again only does harm.
STREAM = qos_profile_sensor_data
ARMED, DISARMED, RELEASED = 'armed', 'disarmed', 'released'
POSE_TYPES = {kind.__name__: kind for kind in (PoseStamped, PoseWithCovarianceStamped, Odometry)}
_OTHER_TYPES = Twist, TwistStamped, LaserScan, Bool, BatteryState
BASE_TYPES = POSE_TYPES | {kind.__name__: kind for kind in _OTHER_TYPES}
_OPTIONAL = ('left_room', 'right_room', 'offset', 'skew', 'charge')
_SWITCHES = ('fixed', 'late', 'low', 'released')
_FIGURES = ('position', 'velocity', 'bumps', *_OPTIONAL, *_SWITCHES)


class CmdVel:
    """Publishes a base's `cmd_vel` in its own type."""

    def __init__(self, node: Node, base: Hardware) -> None:
        self.kind = usual_types(base)['cmd_vel']
        self.publisher = node.create_publisher(self.kind, base.cmd_vel, 10)
        self._node = node

    def send(self, forward: float, turning: float, skew: float = 0.0) -> None:
        """Publish one command, stamped by a clock that is `skew` seconds ahead of the node's."""
        message = twist = Twist()
        twist.linear.x, twist.angular.z = forward, turning
        if self.kind is TwistStamped:
            message = TwistStamped(twist=twist)
            nanos = self._node.get_clock().now().nanoseconds + round(skew * 1e9)
            message.header.stamp = basics.stamp(min(max(nanos, 0), (2**31 - 1) * 10**9))
            message.header.frame_id = 'base_link'
        self.publisher.publish(message)

    def check(self) -> list[str]:
        """Say so if no base would hear it."""
        topic = self.publisher.topic_name
        found = self._node.get_subscriptions_info_by_topic(topic)
        if bases := [each for each in found if each.node_name != 'fence_monitor']:  # It records.
            return wrong_type(topic, self.kind, bases)
        return [f'nobody is listening on {topic}']


def type_name(endpoint: Any) -> str:
    """The short name of another node's message type."""
    return str(endpoint.topic_type.rsplit('/', 1)[-1])


def is_latched(endpoint: Any) -> bool:
    """Whether a publisher keeps its last message for those who come late."""
    offer, wanted = endpoint.qos_profile, basics.LATCHED
    return bool(offer.durability == wanted.durability and offer.reliability == wanted.reliability)


def wrong_type(topic: str, ours: Any, theirs: list[Any]) -> list[str]:
    """Say so if others use this topic, and none with our type."""
    wanted, found = ours.__name__, sorted(set(map(type_name, theirs)))
    if not found or wanted in found:
        return []
    stamped = 'false' if found[0] == 'Twist' else 'true'
    fix = f'set stamped: {stamped}' if 'Twist' in wanted else 'fix the file'
    if 'NavSatFix' in found and wanted in POSE_TYPES:
        return [f'{topic} is a NavSatFix; {GNSS_ADVICE.format(topic)}']
    return [f'{topic} has the wrong type, {found[0]} and not {wanted} ({fix})']


def usual_types(base: Hardware) -> dict[str, Any]:
    """The message type of each of a base's topics, by key. A pose may have another."""
    pose = PoseWithCovarianceStamped if base.odom else PoseStamped
    sensors = {'odom': Odometry, 'pose': pose, 'scan': LaserScan, 'bumper': Bool}
    return {'cmd_vel': TwistStamped if base.stamped else Twist, **sensors, 'battery': BatteryState}


def read_pose(pose: Any) -> Pose:
    """A geometry_msgs/Pose, in the plane."""
    q = pose.orientation
    sin, cos = 2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z
    return Pose(pose.position.x, pose.position.y, math.atan2(sin, cos))


def read_sensor(message: Any, now: float) -> Sensed | None:
    """A pose, a scan, a charge or a bumper's state. A quaternion of zeros is no pose at all."""
    if not hasattr(message, 'header'):
        return bool(message.data)
    if hasattr(message, 'percentage'):
        return BatteryReading(message.percentage, message.present)
    stamp = basics.seconds(message.header.stamp)
    if hasattr(message, 'ranges'):
        rays = message.angle_min, message.angle_increment, np.array(message.ranges, float)
        return Scan(stamp, *rays, message.range_min, message.range_max, stamp - now)
    pose = getattr(message.pose, 'pose', message.pose)
    q = pose.orientation
    leaning, upright = math.hypot(q.x, q.y), math.hypot(q.z, q.w)
    if leaning == upright == 0:
        return None
    tilt, frame = 2 * math.atan2(leaning, upright), message.header.frame_id
    return Sample(stamp, read_pose(pose), stamp - now, pose.position.z, tilt, frame)


def write_sensor(message: Any, reading: Sensed, epoch: int) -> Any:
    """Fill in a message of the right type. `epoch` is the nanoseconds at the reading's time 0."""
    if isinstance(reading, bool):
        message.data = reading
        return message
    if isinstance(reading, BatteryReading):
        message.percentage, message.present = reading
        return message
    message.header.stamp = basics.stamp(epoch + round(reading.stamp * 1e9))
    if isinstance(reading, Sample):
        write_pose(reading.pose, getattr(message.pose, 'pose', message.pose))
        return message
    message.angle_min, message.angle_increment = reading.first_angle, reading.step
    message.angle_max = reading.first_angle + reading.step * (len(reading.ranges) - 1)
    message.range_min, message.range_max = reading.range_min, reading.range_max
    message.ranges = array('f', reading.ranges.tolist())
    return message


def write_pose(pose: Pose, into: Any) -> None:
    """Fill in a geometry_msgs/Pose."""
    into.position.x, into.position.y = pose.x, pose.y
    into.orientation.z, into.orientation.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)


def write_values(values: Mapping[str, float | str | None]) -> list[KeyValue]:
    """The key-value pairs of a diagnostic status. What is None is left out."""
    known = {key: value for key, value in values.items() if value is not None}
    return [KeyValue(key=k, value=v if isinstance(v, str) else repr(v)) for k, v in known.items()]


def read_values(status: DiagnosticStatus) -> dict[str, str]:
    """The same pairs, as text."""
    return {pair.key: pair.value for pair in status.values}


def write_status(name: str, status: BaseStatus) -> DiagnosticStatus:
    """A driver's status, with one line of the message for each problem."""
    return DiagnosticStatus(
        level=DiagnosticStatus.ERROR if status.problems else DiagnosticStatus.OK,
        name=name,
        message='\n'.join(status.problems),
        hardware_id=status.instance,
        values=write_values({key: getattr(status, key) for key in _FIGURES})
        + [KeyValue(key='notice', value=notice) for notice in status.notices],
    )


def read_status(message: DiagnosticStatus) -> BaseStatus:
    """Read back what `write_status` wrote. Anything else is a problem."""
    figures = read_values(message)
    try:
        motion = float(figures['position']), float(figures['velocity']), int(figures['bumps'])
        more: dict[str, Any] = {key: float(figures[key]) for key in _OPTIONAL if key in figures}
    except (KeyError, ValueError):
        return BaseStatus(message.hardware_id, math.nan, 0.0, 0, ('its status is unreadable',))
    more.update({key: figures.get(key) == 'True' for key in _SWITCHES})
    more['notices'] = tuple(pair.value for pair in message.values if pair.key == 'notice')
    return BaseStatus(message.hardware_id, *motion, tuple(message.message.splitlines()), **more)
