"""fence_planner: answers each roster with a latched schedule for every robot."""

from rclpy.node import Node
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from fence_patrol.nodes.common.parameters import run_parameters
from fence_patrol.nodes.messages import basics
from fence_patrol.nodes.messages.state import StateCodec
from fence_patrol.planner.scheduling import STAMP_TICK


class PlannerNode(Node):  # type: ignore[misc]
    """It keeps nothing: restarted, it makes the same schedules from the latched roster."""

    def __init__(self) -> None:
        super().__init__('fence_planner')
        stage = run_parameters(self, 'planner')
        self._fleet, self._mode = stage.fleet, stage.options.mode
        self._codec = StateCodec(self._fleet)
        self._schedules = [
            self.create_publisher(JointTrajectory, f'{robot.ros_name}/schedule', basics.LATCHED)
            for robot in self._fleet.robots
        ]
        self.create_subscription(JointState, 'fence/roster', self._on_roster, basics.LATCHED)

    def _on_roster(self, roster: JointState) -> None:
        state = self._codec.read(roster)
        if state is None:
            self.get_logger().warning('ignored a roster that does not fit this fleet')
            return
        schedules = self._mode.schedules(self._fleet, state, STAMP_TICK)
        for index, (name, publisher) in enumerate(zip(self._fleet.names, self._schedules)):
            publisher.publish(basics.write_schedule(roster.header, name, schedules.get(index)))
