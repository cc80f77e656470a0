"""What every node that drives a base shares: a steady command, and zero as the last one."""

import math

from fence_patrol.bringup.stages import Stage
from fence_patrol.hardware.safety.release import Release
from fence_patrol.model.robot import Hardware
from fence_patrol.nodes.bases.base_inputs import BaseInputs
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.common.timing import NodeTime
from fence_patrol.nodes.messages import hardware

COMMAND_PERIOD = 0.04
_WIRING_PERIOD = 0.5
_EXIT_DELAY = 0.2  # seconds of zero commands before the process ends


class CommandingNode(ActiveNode):
    """Call `connect` in the constructor. Set `command_at` to have a command go out at once."""

    def connect(self, base: Hardware, inputs: BaseInputs, stage: Stage, release: Release) -> None:
        """Take up the base's topics. Once the `release` is done, no command goes out."""
        self._release = release
        self.command_at = self._wiring_at = -math.inf
        self._end_at = math.inf
        self._inputs, self._time = inputs, NodeTime(self, stage)
        self._wiring: list[str] = []
        self._skew = 0.0
        self._cmd_vel = hardware.CmdVel(self, base)

    def command(self, wiring: list[str], now: float) -> tuple[float, float, float]:
        """The forward and the turning speed, and the skew of the base's clock."""
        raise NotImplementedError

    def now(self) -> float:
        """The base's time."""
        return self._time.now()

    def tick(self, now: float, stopping: bool) -> float | None:
        """Command the base."""
        if stopping and self._end_at == math.inf:
            self._time.ending, self._end_at, self.command_at = True, now + _EXIT_DELAY, now
        if now >= self._wiring_at:
            self._wiring_at = now + _WIRING_PERIOD
            self._wiring = self._cmd_vel.check() + self._inputs.check()
        if now >= self.command_at:
            self.command_at = now + COMMAND_PERIOD - 1e-6
            forward, turning, self._skew = self.command(self._time.problems + self._wiring, now)
            self._send(*((0.0, 0.0) if stopping else (forward, turning)))
        return self.command_at if now < self._end_at else None

    def destroy_node(self) -> None:
        """Stop the base, also when an error ends the process."""
        if hasattr(self, '_cmd_vel'):  # Not if a bad parameter ended the constructor.
            self._send(0.0, 0.0)
        super().destroy_node()

    def _send(self, forward: float, turning: float) -> None:
        if self._release.may_send():
            self._cmd_vel.send(forward, turning, self._skew)
