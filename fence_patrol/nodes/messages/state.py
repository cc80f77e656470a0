"""A state as a JointState: one joint for each robot on the fence, with effort 0 if stalled."""

import math
from array import array
from typing import Any

from sensor_msgs.msg import JointState

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.nodes.messages import basics


class StateCodec:
    """Converts both ways. Names and duties are worked out only when they change."""

    def __init__(self, fleet: Fleet) -> None:
        self._names = fleet.names
        self._message = JointState()
        self._duties: tuple[Duty, ...] = ()
        self._present: list[int] = []
        self._joints: tuple[Any, Any] = (None, None)

    def write(self, state: State, frame_id: str = '') -> JointState:
        """The message for a state. The next call reuses it."""
        message = self._message
        if state.duties is not self._duties:
            self._duties = state.duties
            self._present = [i for i, duty in enumerate(state.duties) if duty != Duty.REMOVED]
            message.name = [self._names[index] for index in self._present]
            message.effort = [float(state.duties[index]) for index in self._present]
        message.header.stamp = basics.stamp(round(state.time * 1e9))
        message.header.frame_id = frame_id
        message.position = array('d', [state.positions[index] for index in self._present])
        message.velocity = array('d', [state.velocities[index] for index in self._present])
        return message

    def read(self, message: JointState) -> State | None:
        """The state in a message, or None if it does not describe this fleet."""
        positions, velocities = message.position.tolist(), message.velocity.tolist()
        whole = len(message.name) == len(positions) == len(velocities)
        if not (whole and math.isfinite(sum(positions) + sum(velocities))):
            return None
        if (message.name, message.effort) != self._joints and not self._learn(message):
            return None
        if self._present:
            positions, velocities = self._spread(positions), self._spread(velocities)
        return State(basics.seconds(message.header.stamp), positions, velocities, self._duties)

    def _learn(self, message: JointState) -> bool:
        efforts = dict.fromkeys(message.name, 1.0) | dict(zip(message.name, message.effort))
        if not set(efforts) <= set(self._names):
            return False
        self._joints = message.name, message.effort
        self._duties = tuple(
            Duty(bool(efforts[name])) if name in efforts else Duty.REMOVED for name in self._names
        )
        joint = {name: place for place, name in enumerate(message.name)}
        plain = message.name == self._names
        self._present = [] if plain else [joint.get(name, -1) for name in self._names]
        return True

    def _spread(self, values: list[float]) -> list[float]:
        return [values[joint] if joint >= 0 else 0.0 for joint in self._present]
