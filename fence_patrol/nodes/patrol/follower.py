"""fence_follower: carries out the schedule that the planner latched for its robot."""

from typing import Any

from geometry_msgs.msg import PointStamped, TwistStamped
from rclpy.node import Node
from trajectory_msgs.msg import JointTrajectory

from fence_patrol.nodes.common.parameters import own_speeds
from fence_patrol.nodes.messages import basics
from fence_patrol.planner.schedule import Schedule, follow


class FollowerNode(Node):  # type: ignore[misc]
    """Answers each cue, a time and the robot's position, with the velocity for its leg."""

    def __init__(self, name: str = 'r1', **node_options: Any) -> None:
        super().__init__(name, **node_options)
        self._robot = own_speeds(self)
        self._schedule: Schedule | None = None
        self._roster = 0
        self._commands = self.create_publisher(TwistStamped, '~/command', 10)
        self.create_subscription(JointTrajectory, '~/schedule', self._on_schedule, basics.LATCHED)
        self.create_subscription(PointStamped, '~/cue', self._on_cue, 10)

    def _on_schedule(self, message: JointTrajectory) -> None:
        if schedule := basics.read_schedule(message):
            self._schedule, self._roster = schedule, basics.roster_of(message.header)

    def _on_cue(self, cue: PointStamped) -> None:
        # A cue for a schedule that is still on its way will be repeated.
        if self._schedule and self._roster >= basics.roster_of(cue.header):
            time = basics.seconds(cue.header.stamp)
            command = TwistStamped(header=cue.header)
            command.twist.linear.x = follow(self._schedule, self._robot, time, cue.point.x)
            self._commands.publish(command)
