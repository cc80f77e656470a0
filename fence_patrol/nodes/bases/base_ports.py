"""The world node's topics to and from the drivers of real bases."""

import math
import time
from functools import partial

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import TwistStamped

from fence_patrol.hardware.safety.interlock import Interlock
from fence_patrol.model.fleet import Fleet
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.messages import hardware

_DRIVE_PERIOD = 0.045


class BasePorts:
    """Sends each driver its velocity, on every change and as a heartbeat."""

    def __init__(self, node: ActiveNode, fleet: Fleet, interlock: Interlock) -> None:
        self.interlock = interlock
        self._now = node.now
        self._ports = {}
        self._sent: dict[int, float] | None = None
        self._sent_at = -math.inf
        for index, robot in enumerate(fleet.robots):
            if robot.hardware:
                name, on_status = robot.ros_name, partial(self._on_status, index)
                node.create_subscription(
                    DiagnosticStatus, f'{name}/base', on_status, hardware.STREAM
                )
                drive = node.create_publisher(TwistStamped, f'{name}/drive', hardware.STREAM)
                self._ports[index] = drive, hardware.CmdVel(node, robot.hardware)

    def tick(self, now: float) -> None:
        """Apply the rules, and publish what follows from them."""
        self.interlock.tick(now, time.monotonic())
        drives = self.interlock.drives(now)
        if drives == self._sent and now - self._sent_at < _DRIVE_PERIOD:
            return
        self._sent, self._sent_at = drives, now
        for robot, (drive, cmd_vel) in self._ports.items():
            message = TwistStamped()
            message.header.frame_id = hardware.ARMED if drives else hardware.DISARMED
            message.twist.linear.x = drives[robot] if drives else 0.0
            drive.publish(message)
            if self.interlock.health.is_silent(robot, now):  # A dead driver cannot stop its base.
                cmd_vel.send(0.0, 0.0, self.interlock.health.skew(robot))

    def _on_status(self, robot: int, message: DiagnosticStatus) -> None:
        self.interlock.on_status(robot, hardware.read_status(message), self._now())
