"""fence_onboard: senses and steers for one oblivious robot, on the robot itself."""

import math
import time

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import TwistStamped
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from fence_patrol.hardware.onboard.pilot import Pilot
from fence_patrol.hardware.sensing.samples import Sample, Scan
from fence_patrol.nodes.bases.base_inputs import BaseInputs
from fence_patrol.nodes.bases.commanding import CommandingNode
from fence_patrol.nodes.common.parameters import parameter, run_parameters
from fence_patrol.nodes.messages import basics, diagnostics

_DIAGNOSTICS_PERIOD = 0.5


class OnboardNode(CommandingNode):
    """It reads the base's scan and its own robot's commands, and nothing else."""

    def __init__(self) -> None:
        super().__init__('fence_onboard')
        name = parameter(self, 'robot', 'the name of the robot that this computer is on')
        stage = run_parameters(self, 'onboard', robot=name)
        began = time.monotonic()
        self._pilot = pilot = Pilot(stage.fleet, name, stage.options.start, began)
        self.connect(pilot.base, BaseInputs(self, pilot.base, ['scan'], self._see), stage)
        self._told, self._logged = ('', ''), ''
        self._diagnostics_at, self._log_from = -math.inf, began + stage.connecting
        topic = pilot.robot.ros_name
        self._contacts = self.create_publisher(Header, f'{topic}/contact', 10)
        self._diagnostics = self.create_publisher(DiagnosticArray, '/diagnostics', 10)
        self.create_subscription(TwistStamped, f'{topic}/command', self._on_command, 10)
        self.create_service(Trigger, f'{topic}/start', self._on_start)
        self.create_service(Trigger, f'{topic}/stop', self._on_stop)

    def command(self, wiring: list[str], now: float) -> tuple[float, float, float]:
        """Ask the pilot, pass its contact on, and say how it is."""
        self._pilot.wiring = wiring
        forward, turning = self._pilot.command(now)
        if contact := self._pilot.question(now):
            self._contacts.publish(Header(stamp=basics.stamp(contact[0]), frame_id=contact[1]))
        self._tell(self._pilot.status(now), now)
        return forward, turning, 0.0

    def _tell(self, status: tuple[str, str], now: float) -> None:
        if status != self._told or now >= self._diagnostics_at:
            self._told, self._diagnostics_at = status, now + _DIAGNOSTICS_PERIOD
            self._diagnostics.publish(diagnostics.one_status(self, 'patrol', *status))
        if status[1] != self._logged and (status[0] != 'ERROR' or now > self._log_from):
            self._logged, self._log_from = status[1], -math.inf
            self.get_logger().info(status[1])

    def _see(self, _: str, scan: Sample | Scan | bool) -> None:
        if isinstance(scan, Scan):
            self._pilot.see(scan, self.now())

    def _on_command(self, command: TwistStamped) -> None:
        echo = basics.nanoseconds(command.header.stamp), command.header.frame_id
        self._pilot.on_command(echo, command.twist.linear.x, self.now())

    def _on_start(self, _: Trigger.Request, reply: Trigger.Response) -> Trigger.Response:
        problems = self._pilot.start(self.now())
        reply.success = not problems
        reply.message = '; '.join(problems or ['started', *self._pilot.notices()])
        return reply

    def _on_stop(self, _: Trigger.Request, reply: Trigger.Response) -> Trigger.Response:
        self._pilot.stop()
        self.command_at, reply.success, reply.message = self.now(), True, 'stopped until its start'
        return reply
