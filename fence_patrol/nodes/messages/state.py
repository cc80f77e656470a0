"""A state as a JointState: one joint for each robot on the fence, with effort 0 if stalled."""

from array import array

from sensor_msgs.msg import JointState

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.monitor.joints import JointReader
from fence_patrol.nodes.messages import basics


class StateCodec:
    """Converts both ways. Names are written only when they change."""

    def __init__(self, fleet: Fleet) -> None:
        self._names = fleet.names
        self._message = JointState()
        self._duties: tuple[Duty, ...] = ()
        self._present: list[int] = []
        self.read = JointReader(fleet).read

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
