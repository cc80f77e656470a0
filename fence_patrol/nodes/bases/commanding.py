"""What every node that drives a base shares: a steady command, and zero as the last one."""

import math

from fence_patrol.bringup.stages import Stage
from fence_patrol.hardware.driving.driver import Driver
from fence_patrol.hardware.onboard.onboard_controller import OnboardController
from fence_patrol.hardware.sensing.samples import Sensed
from fence_patrol.model import checks
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.robot import Robot
from fence_patrol.nodes.bases.base_inputs import BaseInputs
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.common.timing import NodeTime
from fence_patrol.nodes.messages import hardware

COMMAND_PERIOD = 0.04
_WIRING_PERIOD = 0.5
_EXIT_DELAY = 0.2  # seconds of zero commands before the process ends


def find_base(stage: Stage, name: str) -> tuple[Robot, Hardware]:
    """The robot that a node's parameter names, and its base."""
    bases = {r.name: (r, r.hardware) for r in stage.fleet.robots if r.hardware}
    return bases[checks.choice('robot', name, bases)]


class CommandingNode(ActiveNode):
    """Call `connect` in the constructor. Set `command_at` to have a command go out at once."""

    def connect(self, stage: Stage, controller: Driver | OnboardController, *keys: str) -> None:
        """Take up the base's `cmd_vel`, and pass its topics of these keys to the controller."""
        self.command_at = self._wiring_at = -math.inf
        self._end_at = math.inf
        self._base_controller, self._time = controller, NodeTime(self, stage)
        self.now = self._time.now
        self._wiring: list[str] = []
        self._skew = 0.0
        self._inputs = BaseInputs(self)
        self._inputs.listen(controller.base, keys, self.see)
        self._cmd_vel = hardware.CmdVel(self, controller.base)

    def see(self, key: str, reading: Sensed, now: float) -> None:
        """Take in what came on the base's topic of this key."""
        self._base_controller.see(key, reading, now)

    def report(self, now: float) -> None:
        """Tell other nodes what came of the latest command."""
        raise NotImplementedError

    def tick(self, now: float, stopping: bool) -> float | None:
        """Command the base."""
        if stopping and self._end_at == math.inf:
            self._time.ending, self._end_at, self.command_at = True, now + _EXIT_DELAY, now
        if now >= self._wiring_at:
            self._wiring_at = now + _WIRING_PERIOD
            self._wiring = self._cmd_vel.check() + self._inputs.check()
        if now >= self.command_at:
            self.command_at = now + COMMAND_PERIOD - 1e-6
            self._base_controller.wiring = self._time.problems + self._wiring
            command, self._skew = self._base_controller.command(now), self._base_controller.skew
            self.report(now)
            self._send(*((0.0, 0.0) if stopping else command))
        return self.command_at if now < self._end_at else None

    def destroy_node(self) -> None:
        """Stop the base, also when an error ends the process."""
        if hasattr(self, '_cmd_vel'):  # Not if a bad parameter ended the constructor.
            self._send(0.0, 0.0)
        super().destroy_node()

    def _send(self, forward: float, turning: float) -> None:
        if self._base_controller.release.may_send():
            self._cmd_vel.send(forward, turning, self._skew)
