"""fence_planner: answers each roster with a latched schedule for every robot."""

from collections import deque
from dataclasses import replace
from typing import Any

from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import Header, String
from trajectory_msgs.msg import JointTrajectory

from fence_patrol.bringup.node_list import LARGE
from fence_patrol.nodes.common.parameters import run_parameters
from fence_patrol.nodes.messages import basics
from fence_patrol.nodes.messages.planning import read_courses, write_schedules
from fence_patrol.nodes.messages.state import StateCodec
from fence_patrol.planner.schedule import Schedule
from fence_patrol.planner.scheduling import STAMP_TICK

_OPENING_PERIOD = 0.02  # seconds between two new topics of a large fleet


class PlannerNode(Node):  # type: ignore[misc]
    """Restarted, it makes the same schedules again from the latched topics."""

    def __init__(self) -> None:
        super().__init__('fence_planner')
        stage = run_parameters(self, 'planner')
        self._fleet, self._mode = stage.fleet, stage.options.mode
        self._codec = StateCodec(self._fleet)
        self._roster: JointState | None = None  # until it is answered
        self._courses: tuple[int, dict[str, Any]] = -1, {}
        self._answer: tuple[Header, dict[int, Schedule]] | None = None
        self._topics: dict[int, Any] = {}
        self._unopened, self._all = deque[int](), None
        if len(self._fleet.robots) > LARGE:
            self._all = self.create_publisher(String, 'fence/schedules', basics.LATCHED)
            self._opener = self.create_timer(_OPENING_PERIOD, self._open_next)
        for index, robot in enumerate(self._fleet.robots):
            (self._unopened.append if self._all and not robot.external else self._open)(index)
        self.create_subscription(String, 'fence/courses', self._on_courses, basics.LATCHED)
        self.create_subscription(JointState, 'fence/roster', self._on_roster, basics.LATCHED)

    def _on_courses(self, message: String) -> None:
        self._courses = read_courses(message, self._fleet.names) or self._courses
        if self._roster:
            self._on_roster(self._roster)

    def _on_roster(self, roster: JointState) -> None:
        """Wait for this roster's courses, unless the world publishes none."""
        number, (known, fields) = basics.roster_of(roster.header), self._courses
        if known != number:
            self._roster, fields = roster, {}
            if self.count_publishers('fence/courses'):
                return
        self._roster, state = None, self._codec.read(roster)
        if state is None:
            self.get_logger().warning('ignored a roster that does not fit this fleet')
            return
        schedules = self._mode.schedules(self._fleet, replace(state, **fields), STAMP_TICK)
        self._answer = roster.header, schedules
        if self._all:
            self._all.publish(write_schedules(number, self._fleet.names, schedules))
        for index in self._topics:
            self._send(index)

    def _open_next(self) -> None:
        if not self._unopened:
            self._opener.cancel()
        elif self._answer:
            self._open(self._unopened.popleft())

    def _open(self, index: int) -> None:
        topic = f'{self._fleet.robots[index].ros_name}/schedule'
        self._topics[index] = self.create_publisher(JointTrajectory, topic, basics.LATCHED)
        self._send(index)

    def _send(self, index: int) -> None:
        if self._answer:
            (header, schedules), name = self._answer, self._fleet.robots[index].name
            self._topics[index].publish(basics.write_schedule(header, name, schedules.get(index)))
