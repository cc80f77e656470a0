"""fence_follower: carries out the schedule that the planner latched for its robot."""

from typing import Any

from geometry_msgs.msg import PointStamped, TwistStamped
from rclpy.node import Node
from trajectory_msgs.msg import JointTrajectory

from fence_patrol.nodes.common.parameters import own_speeds
from fence_patrol.nodes.messages import basics
from fence_patrol.planner.schedule import Schedule, follow


class FollowerNode(Node):  # type: ignore[misc]
    """Answers each cue, a time and the robot's position, with the velocity for its leg.

    If it is `fed`, its host passes it the schedules for as long as a planner sends them in one.
    """

    def __init__(self, name: str = 'r1', fed: bool = False, **node_options: Any) -> None:
        super().__init__(name, **node_options)
        self._robot = own_speeds(self)
        self._schedule: Schedule | None = None
        self._roster = 0
        self._commands = self.create_publisher(TwistStamped, '~/command', 10)
        self._fed = fed
        if not fed:
            self._listen()
        self.create_subscription(PointStamped, '~/cue', self._on_cue, 10)

    def take(self, roster: int, schedule: Schedule) -> None:
        """Follow this schedule from now on."""
        self._schedule, self._roster = schedule, roster

    def _listen(self) -> None:
        self._fed = False
        self.create_subscription(JointTrajectory, '~/schedule', self._on_schedule, basics.LATCHED)

    def _on_schedule(self, message: JointTrajectory) -> None:
        if schedule := basics.read_schedule(message):
            self.take(basics.roster_of(message.header), schedule)

    def _on_cue(self, cue: PointStamped) -> None:
        # A cue for a schedule that is still on its way will be repeated.
        if self._schedule and self._roster >= basics.roster_of(cue.header):
            time = basics.seconds(cue.header.stamp)
            command = TwistStamped(header=cue.header)
            command.twist.linear.x = follow(self._schedule, self._robot, time, cue.point.x)
            self._commands.publish(command)
        elif self._fed and not self.count_publishers('fence/schedules'):
            self._listen()
