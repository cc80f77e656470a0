"""The topics on which the world asks the planner for schedules."""

from collections.abc import Callable
from functools import partial

from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectory

from fence_patrol.bringup.node_list import LARGE
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import State
from fence_patrol.nodes.messages import basics
from fence_patrol.nodes.messages.planning import read_schedules, write_courses
from fence_patrol.nodes.messages.state import StateCodec
from fence_patrol.planner.schedule import Schedule

_Receiver = Callable[[int, int, Schedule], None]  # of a robot, a roster and a schedule


class PlannerPort:
    """A large fleet's schedules come in one message, unless its planner knows nothing of that."""

    def __init__(self, node: Node, fleet: Fleet, scheduled: bool, on_schedule: _Receiver) -> None:
        self._node, self._fleet, self._on_schedule = node, fleet, on_schedule
        self._codec = StateCodec(fleet)
        # Before the roster, so that a planner which has found that topic knows of this one.
        self._courses = node.create_publisher(String, 'fence/courses', basics.LATCHED)
        self._roster = node.create_publisher(JointState, 'fence/roster', basics.LATCHED)
        self._in_one = scheduled and len(fleet.robots) > LARGE
        if self._in_one:
            node.create_subscription(String, 'fence/schedules', self._on_all, basics.LATCHED)
        elif scheduled:
            self._listen_to_each()

    @property
    def heard(self) -> bool:
        """Whether a planner listens."""
        return bool(self._roster.get_subscription_count())

    def ask(self, roster: int, state: State) -> None:
        """Send a roster."""
        if self._in_one and not self._node.count_publishers('fence/schedules'):
            self._listen_to_each()
        self._courses.publish(write_courses(roster, self._fleet.names, state))
        self._roster.publish(self._codec.write(state, str(roster)))

    def _listen_to_each(self) -> None:
        self._in_one = False
        for index, robot in enumerate(self._fleet.robots):
            topic, on_one = f'{robot.ros_name}/schedule', partial(self._on_one, index)
            self._node.create_subscription(JointTrajectory, topic, on_one, basics.LATCHED)

    def _on_one(self, robot: int, message: JointTrajectory) -> None:
        if schedule := basics.read_schedule(message):
            self._on_schedule(robot, basics.roster_of(message.header), schedule)

    def _on_all(self, message: String) -> None:
        roster, schedules = read_schedules(message, self._fleet.names)
        for robot, schedule in schedules.items():
            self._on_schedule(robot, roster, schedule)
