"""fence_driver: turns an along-fence velocity into one base's `cmd_vel`."""

import math
import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from std_msgs.msg import Bool

from fence_patrol.hardware.driver import Driver
from fence_patrol.model import checks
from fence_patrol.nodes.messages import basics, hardware
from fence_patrol.nodes.parameters import parameter, run_parameters
from fence_patrol.nodes.spinning import ActiveNode

_COMMAND_PERIOD = 0.04
_SHORTEST_STATUS_PERIOD = 0.015  # Motion capture can be much faster than the world needs.
_WIRING_PERIOD = 0.5
_FAREWELL = 0.2  # seconds of zero commands before the process ends


class DriverNode(ActiveNode):
    """Sends a command at a steady rate, and at once when the world's wish changes."""

    def __init__(self) -> None:
        super().__init__('fence_driver')
        _, fleet = run_parameters(self, 'driver')
        bases = {robot.name: (robot, robot.hardware) for robot in fleet.robots if robot.hardware}
        name = parameter(self, 'robot', 'the name of the robot to drive')
        self._robot, base = bases[checks.choice('robot', name, bases)]
        self._driver = Driver(fleet.fence, self._robot, base)
        self._cmd_vel = hardware.CmdVel(self, base)
        self._wish = 0.0
        self._command_at = self._status_at = self._wiring_at = -math.inf
        self._end_at = math.inf
        topic = self._robot.ros_name
        self._status = self.create_publisher(DiagnosticStatus, f'{topic}/base', hardware.STREAM)
        self.create_subscription(TwistStamped, f'{topic}/drive', self._on_drive, hardware.STREAM)
        sources = [(Odometry if base.odom else PoseStamped, base.odom or base.pose, self._on_pose)]
        if base.bumper:
            sources.append((Bool, base.bumper, self._on_bumper))
        self._inputs = [self.create_subscription(*s, hardware.STREAM) for s in sources]

    def tick(self, wall: float, stopping: bool) -> float | None:
        """Command the base. The last commands are always zero."""
        if stopping and self._end_at == math.inf:
            self._end_at, self._command_at = wall + _FAREWELL, wall
        if wall >= self._wiring_at:
            self._wiring_at, self._driver.wiring = wall + _WIRING_PERIOD, self._check_wiring()
        if wall >= self._command_at:
            self._command_at = wall + _COMMAND_PERIOD
            self._cmd_vel.send(*((0.0, 0.0) if stopping else self._driver.command(wall)))
            self._report(wall, _COMMAND_PERIOD)
        return self._command_at if wall < self._end_at else None

    def destroy_node(self) -> None:
        """Stop the base, also when an error ends the process."""
        if hasattr(self, '_cmd_vel'):  # Not if a bad parameter ended the constructor.
            self._cmd_vel.send(0.0, 0.0)
        super().destroy_node()

    def _report(self, wall: float, spacing: float) -> None:
        if wall - self._status_at >= spacing:
            self._status_at = wall
            self._status.publish(
                hardware.write_status(self._robot.name, self._driver.status(wall))
            )

    def _on_drive(self, message: TwistStamped) -> None:
        wish, wall = message.twist.linear.x, time.monotonic()
        self._driver.on_drive(wish, message.header.frame_id == hardware.ARMED, wall)
        if wish * self._wish <= 0 and wish != self._wish:
            self._command_at = wall
        self._wish = wish

    def _on_pose(self, message: Any) -> None:
        pose = message.pose.pose if isinstance(message, Odometry) else message.pose
        wall = time.monotonic()
        self._driver.tracker.see(
            basics.seconds(message.header.stamp), hardware.read_pose(pose), wall
        )
        self._report(wall, _SHORTEST_STATUS_PERIOD)

    def _on_bumper(self, message: Bool) -> None:
        self._driver.on_bumper(message.data)

    def _check_wiring(self) -> list[str]:
        output = self._cmd_vel.publisher
        listeners = self.get_subscriptions_info_by_topic(output.topic_name)
        problems = _wrong_type(output, listeners)
        if not listeners:
            problems.append(f'nobody is listening on {output.topic_name}')
        for each in self._inputs:
            problems += _wrong_type(each, self.get_publishers_info_by_topic(each.topic_name))
        return problems


def _wrong_type(ours: Any, theirs: list[Any]) -> list[str]:
    wanted = ours.msg_type.__name__
    found = sorted({endpoint.topic_type.rsplit('/', 1)[-1] for endpoint in theirs})
    if not found or wanted in found:
        return []
    fix = (
        f'set stamped: {str(found[0] != "Twist").lower()}' if 'Twist' in wanted else 'fix the file'
    )
    return [f'{ours.topic_name} has the wrong type, {found[0]} and not {wanted} ({fix})']


def make_nodes() -> list[Node]:
    """The nodes of this executable."""
    return [DriverNode()]
