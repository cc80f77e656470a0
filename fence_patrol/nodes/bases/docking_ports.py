"""The topics and services with which the testbed takes released bases to their docks."""

from rclpy.node import Node
from std_msgs.msg import String
from std_srvs.srv import SetBool

from fence_patrol.bringup.stages import Stage
from fence_patrol.hardware.testbed.docking_simulator import DockingSimulator
from fence_patrol.hardware.testbed.physics import Testbed
from fence_patrol.model.status import Status
from fence_patrol.nodes.messages import basics


class DockingPorts:
    """Keeps the testbed told which bases are released, and asks for their return."""

    def __init__(
        self, node: Node, stage: Stage, testbed: Testbed, docking: DockingSimulator
    ) -> None:
        self._names, self._testbed, self._docking = stage.fleet.names, testbed, docking
        self._clients = {
            index: node.create_client(SetBool, stage.own_name(f'{robot.ros_name}/on_duty'))
            for index, robot in enumerate(stage.fleet.robots)
            if robot.hardware and stage.fleet.rehearsal.dock_time
        }
        node.create_subscription(String, 'fence/status', self._on_status, basics.LATCHED)

    def tick(self) -> None:
        """Go on with each trip."""
        for robot in self._docking.act():
            self._clients[robot].call_async(SetBool.Request(data=True))

    def _on_status(self, message: String) -> None:
        if status := Status.from_json(message.data):
            names = {base.name for base in status.bases if base.released}
            self._testbed.released = {i for i in self._testbed.bases if self._names[i] in names}
