"""fence_driver: turns an along-fence velocity into one base's `cmd_vel`."""

import math

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import TwistStamped

from fence_patrol.hardware.driving.driver import Driver
from fence_patrol.hardware.sensing.samples import Sensed
from fence_patrol.nodes.bases.commanding import COMMAND_PERIOD, CommandingNode, find_base
from fence_patrol.nodes.common.parameters import parameter, run_parameters
from fence_patrol.nodes.messages import hardware

_SHORTEST_STATUS_PERIOD = 0.015  # Motion capture can be much faster than the world needs.


class DriverNode(CommandingNode):
    """Sends a command at a steady rate, and at once on a start, a stop or a reversal."""

    def __init__(self) -> None:
        super().__init__('fence_driver')
        stage = run_parameters(self, 'driver')
        name = parameter(self, 'robot', 'the name of the robot to drive')
        self._robot, base = find_base(stage, name)
        self._driver = Driver(stage.fleet.fence, self._robot, base, stage.may_outrun)
        self.connect(stage, self._driver, 'odom', 'pose', 'scan', 'bumper', 'battery')
        self._velocity, self._status_at = 0.0, -math.inf
        topic = self._robot.ros_name
        self._status = self.create_publisher(DiagnosticStatus, f'{topic}/base', hardware.STREAM)
        self.create_subscription(TwistStamped, f'{topic}/drive', self._on_drive, hardware.STREAM)

    def see(self, key: str, reading: Sensed, now: float) -> None:
        """Take in a reading, and tell the world soon."""
        super().see(key, reading, now)
        self.report(now, _SHORTEST_STATUS_PERIOD)

    def report(self, now: float, spacing: float = COMMAND_PERIOD / 2) -> None:
        """Send the world the driver's status, unless one went out in the last `spacing`."""
        if now - self._status_at >= spacing:
            self._status_at, status = now, self._driver.status(now)
            self._status.publish(hardware.write_status(self._robot.name, status))

    def _on_drive(self, message: TwistStamped) -> None:
        velocity, state, now = message.twist.linear.x, message.header.frame_id, self.now()
        self._driver.on_drive(velocity, state == hardware.ARMED, now, state == hardware.RELEASED)
        if velocity * self._velocity <= 0 and velocity != self._velocity:
            self.command_at = now
        self._velocity = velocity
