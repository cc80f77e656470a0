"""The world node's topics to and from the drivers of real bases, and their `release`."""

import math
import time
from functools import partial

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import TwistStamped
from std_srvs.srv import Trigger

from fence_patrol.hardware.safety.interlock import Interlock
from fence_patrol.hardware.safety.release import RELEASED_REPLY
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
        self._sent: object = None
        self._sent_at = -math.inf
        for index, base in interlock.health.bases.items():
            name, on_status = fleet.robots[index].ros_name, partial(self._on_status, index)
            node.create_subscription(DiagnosticStatus, f'{name}/base', on_status, hardware.STREAM)
            drive = node.create_publisher(TwistStamped, f'{name}/drive', hardware.STREAM)
            self._ports[index] = drive, hardware.CmdVel(node, base)
            node.serve(Trigger, partial(self._on_release, index), f'{name}/release')

    def tick(self, now: float) -> None:
        """Apply the rules, and publish what follows from them."""
        self.interlock.tick(now, time.monotonic())
        drives, released = self.interlock.drives(now), set(self.interlock.released)
        if (drives, released) == self._sent and now - self._sent_at < _DRIVE_PERIOD:
            return
        self._sent, self._sent_at = (drives, released), now
        for robot, (drive, cmd_vel) in self._ports.items():
            message = TwistStamped()
            state = hardware.ARMED if drives else hardware.DISARMED
            message.header.frame_id = hardware.RELEASED if robot in released else state
            message.twist.linear.x = drives[robot] if drives else 0.0
            drive.publish(message)
            if self.interlock.handover.needs_zero(robot, now):
                cmd_vel.send(0.0, 0.0, self.interlock.health.skew(robot))

    def _on_release(self, robot: int, _: Trigger.Request) -> tuple[bool, str]:
        self.interlock.release(robot, self._now())
        return True, RELEASED_REPLY

    def _on_status(self, robot: int, message: DiagnosticStatus) -> None:
        self.interlock.on_status(robot, hardware.read_status(message), self._now())
