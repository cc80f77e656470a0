"""Read a state from a JointState, whether it comes from ROS or from a recording."""

import math
from typing import Any

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State


class JointReader:
    """Each robot on the fence is a joint, with effort 0 if stalled. Names are read on change."""

    def __init__(self, fleet: Fleet) -> None:
        self._names = fleet.names
        self._duties: tuple[Duty, ...] = ()
        self._present: list[int] = []
        self._joints: tuple[Any, Any] = (None, None)

    def read(self, message: Any) -> State | None:
        """The state in a message, or None if it does not describe this fleet."""
        positions, velocities = message.position.tolist(), message.velocity.tolist()
        whole = len(message.name) == len(positions) == len(velocities)
        if not (whole and math.isfinite(sum(positions) + sum(velocities))):
            return None
        joints = message.name, message.effort.tolist()
        if joints != self._joints and not self._learn(*joints):
            return None
        if self._present:
            positions, velocities = self._spread(positions), self._spread(velocities)
        stamp = message.header.stamp
        return State(
            (stamp.sec * 10**9 + stamp.nanosec) / 1e9, positions, velocities, self._duties
        )

    def _learn(self, names: list[str], efforts: list[float]) -> bool:
        working = dict.fromkeys(names, 1.0) | dict(zip(names, efforts))
        if not set(working) <= set(self._names):
            return False
        self._joints = names, efforts
        self._duties = tuple(
            Duty(bool(working[name])) if name in working else Duty.REMOVED for name in self._names
        )
        joint = {name: place for place, name in enumerate(names)}
        self._present = [] if names == self._names else [joint.get(n, -1) for n in self._names]
        return True

    def _spread(self, values: list[float]) -> list[float]:
        return [values[joint] if joint >= 0 else 0.0 for joint in self._present]
