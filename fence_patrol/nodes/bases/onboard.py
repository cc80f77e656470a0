"""fence_onboard: senses and steers for one robot, on the robot itself."""

import math
import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from std_srvs.srv import SetBool, Trigger

from fence_patrol.hardware.onboard.control_handover import ControlHandover
from fence_patrol.hardware.onboard.onboard_controller import OnboardController
from fence_patrol.hardware.safety.release import RELEASED_REPLY
from fence_patrol.hardware.sensing.samples import BatteryReading, Scan, Sensed
from fence_patrol.model.status import FAILED, Status
from fence_patrol.model.summary import finite
from fence_patrol.nodes.bases.base_inputs import BaseInputs
from fence_patrol.nodes.bases.commanding import CommandingNode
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
        began = time.monotonic()
        self._controller = controller = OnboardController(
            stage.fleet, name, stage.options.start, began
        )
        self._handover = ControlHandover(controller)
        inputs = BaseInputs(self)
        inputs.listen(controller.base, ['scan', 'battery'], self._see)
        self.connect(controller.base, inputs, stage, self._handover.release)
        self._told, self._logged = ('', ''), ''
        self._diagnostics_at, self._log_from = -math.inf, began + stage.connecting
        topic = controller.robot.ros_name
        memory = not rule_of(stage.fleet).oblivious
        self._port = RobotPort(self, topic, self._on_reply, scheduled=False, memory=memory)
        self._leads = not stage.measured  # Otherwise the watcher ends the run.
        self._diagnostics = self.create_publisher(DiagnosticArray, '/diagnostics', 10)
        for service in stage.service_names(f'{topic}/start'):
            self.create_service(Trigger, service, self._on_start)
        for service in stage.service_names(f'{topic}/on_duty'):
            self.create_service(SetBool, service, self._on_duty)
        self.create_service(Trigger, f'{topic}/release', self._on_release)
        self.create_service(Trigger, f'{topic}/stop', self._on_stop)

    def tick(self, now: float, stopping: bool) -> float | None:
        """Command the base. A failure of the rule ends the run, once the base has stopped."""
        failure = self._controller.rule_client.failure * self._leads
        wake = super().tick(now, stopping or bool(failure))
        if wake is None and failure:
            self.finish(Status(FAILED, failure))
        return wake

    def command(self, wiring: list[str], now: float) -> tuple[float, float, float]:
        """Ask the controller, pass its question on, and say how it is."""
        forward, turning = self._handover.command(wiring, now)
        if question := self._controller.rule_client.question(now):
            self._port.ask(*question)
        self._tell(self._handover.status(now), now)
        return forward, turning, 0.0

    def _tell(self, status: tuple[str, str], now: float) -> None:
        if status != self._told or now >= self._diagnostics_at:
            self._told, self._diagnostics_at = status, now + _DIAGNOSTICS_PERIOD
            charge = finite(self._handover.battery_monitor.charge(now))
            self._diagnostics.publish(
                diagnostics.on_board(self, status, self._controller.base, charge)
            )
        if status[1] != self._logged and (status[0] != 'ERROR' or now > self._log_from):
            self._logged, self._log_from = status[1], -math.inf
            self.get_logger().info(status[1])

    def _see(self, _: str, reading: Sensed) -> None:
        if isinstance(reading, Scan):
            self._controller.see(reading, self.now())
        elif isinstance(reading, BatteryReading):
            self._handover.battery_monitor.see(reading, self.now())

    def _on_reply(self, echo: Echo, reply: Reply) -> None:
        self._controller.rule_client.on_reply(echo, reply, self.now())

    def _on_start(self, _: Trigger.Request, reply: Trigger.Response) -> Trigger.Response:
        return self._started(self._handover.start(self.now()), reply)

    def _on_duty(self, request: SetBool.Request, reply: SetBool.Response) -> Any:
        if request.data:
            return self._started(self._handover.take_back(self.now()), reply)
        return self._on_stop(request, reply)

    def _on_release(self, _: Trigger.Request, reply: Trigger.Response) -> Trigger.Response:
        self._handover.let_go()
        self.command_at, reply.success, reply.message = self.now(), True, RELEASED_REPLY
        return reply

    def _started(self, problems: list[str], reply: Any) -> Any:
        reply.success = not problems
        reply.message = '; '.join(problems or ['started', *self._controller.notices()])
        return reply

    def _on_stop(self, _: Trigger.Request, reply: Trigger.Response) -> Trigger.Response:
        self._controller.stop()
        self.command_at, reply.success, reply.message = self.now(), True, 'stopped until its start'
        return reply
