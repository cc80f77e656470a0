"""fence_onboard: senses and steers for one robot, on the robot itself."""

import math
import time

from diagnostic_msgs.msg import DiagnosticArray
from std_srvs.srv import SetBool, Trigger

from fence_patrol.hardware.onboard.onboard_controller import OnboardController
from fence_patrol.hardware.onboard.onboard_status import OnboardStatus
from fence_patrol.hardware.safety.release import RELEASED_REPLY
from fence_patrol.model.checks import finite
from fence_patrol.model.status import FAILED, Status
from fence_patrol.nodes.bases.commanding import CommandingNode, find_base
from fence_patrol.nodes.common.parameters import parameter, run_parameters
from fence_patrol.nodes.common.robot_port import RobotPort
from fence_patrol.nodes.messages import diagnostics
from fence_patrol.rules import rule_of
from fence_patrol.world.retransmitter import Echo
from fence_patrol.world.rule_server import Reply

_DIAGNOSTICS_PERIOD = 0.5


class OnboardNode(CommandingNode):
    """It reads the base's scan and its own robot's commands, and nothing else."""

    def __init__(self) -> None:
        super().__init__('fence_onboard')
        name = parameter(self, 'robot', 'the name of the robot that this computer is on')
        stage = run_parameters(self, 'onboard', robot=name)
        (robot, base), began = find_base(stage, name), time.monotonic()
        self._controller = OnboardController(stage.fleet, robot, base, stage.options.start, began)
        self.connect(stage, self._controller, 'scan', 'battery')
        self._published = self._logged = OnboardStatus('')
        self._diagnostics_at, self._log_from = -math.inf, began + stage.connecting
        topic = robot.ros_name
        memory = not rule_of(stage.fleet).oblivious
        self._port = RobotPort(self, topic, self._on_reply, scheduled=False, memory=memory)
        self._leads = not stage.measured  # Otherwise the watcher ends the run.
        self._diagnostics = self.create_publisher(DiagnosticArray, '/diagnostics', 10)
        self.serve(Trigger, self._on_start, *stage.service_names(f'{topic}/start'))
        self.serve(SetBool, self._on_duty, *stage.service_names(f'{topic}/on_duty'))
        self.serve(Trigger, self._on_release, f'{topic}/release')
        self.serve(Trigger, self._on_stop, f'{topic}/stop')

    def tick(self, now: float, stopping: bool) -> float | None:
        """Command the base. A failure of the rule ends the run, once the base has stopped."""
        failure = self._controller.rule_client.failure * self._leads
        wake = super().tick(now, stopping or bool(failure))
        if wake is None and failure:
            self.finish(Status(FAILED, failure))
        return wake

    def report(self, now: float) -> None:
        """Send the controller's question to the robot's node, and publish and log its status."""
        controller = self._controller
        if question := controller.rule_client.question(now):
            self._port.ask(*question)
        status = controller.status(now)
        if status != self._published or now >= self._diagnostics_at:
            self._published, self._diagnostics_at = status, now + _DIAGNOSTICS_PERIOD
            charge = finite(controller.battery_monitor.charge(now))
            self._diagnostics.publish(diagnostics.on_board(self, status, controller.base, charge))
        if status != self._logged and (status.level != 'ERROR' or now > self._log_from):
            self._logged, self._log_from = status, -math.inf
            self.get_logger().info(status.text)

    def _on_reply(self, echo: Echo, reply: Reply) -> None:
        self._controller.rule_client.on_reply(echo, reply, self.now())

    def _on_start(self, _: Trigger.Request) -> tuple[bool, str]:
        return self._started(self._controller.start(self.now()))

    def _on_duty(self, request: SetBool.Request) -> tuple[bool, str]:
        if request.data:
            return self._started(self._controller.take_back(self.now()))
        return self._on_stop(request)

    def _on_release(self, _: Trigger.Request) -> tuple[bool, str]:
        self._controller.release.begin()
        self.command_at = self.now()
        return True, RELEASED_REPLY

    def _on_stop(self, _: Trigger.Request) -> tuple[bool, str]:
        self._controller.stop()
        self.command_at = self.now()
        return True, 'stopped until its start'

    def _started(self, problems: list[str]) -> tuple[bool, str]:
        return not problems, '; '.join(problems or ['started', *self._controller.notices()])
