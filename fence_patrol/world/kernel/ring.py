"""The world as a ring: in place of each end stands a copy of the robot at the other, a lap away.

Positions rise from the first robot to the last, and so may lie outside the fence's length.
"""

import math

from fence_patrol.model.ring import nearest
from fence_patrol.world.kernel.bouncing import predict
from fence_patrol.world.kernel.records import WorldState
from fence_patrol.world.kernel.returns import predict_rooms


def copy_ends(state: WorldState) -> None:
    """Bring both copies up to date."""
    bodies, length, last = state.bodies, state.common.length, len(state.bodies) - 1
    for index, lap in ((0, -length), (last, length)):
        end, robot = bodies[index], bodies[robot_for(state, index)]
        if bodies[0].right == last:  # Nobody is on the fence.
            end.position, end.velocity, end.half = max(lap, 0.0), 0.0, 0.0
        else:
            end.position, end.time = robot.position + lap, robot.time
            end.velocity, end.half = robot.velocity, robot.half
    for index, gap in ((0, bodies[0].right), (last, last)):
        predict(state, gap)
        if state.common.returning:
            predict_rooms(state, index, index)


def robot_for(state: WorldState, index: int) -> int:
    """This body, or on a ring the one that it is a copy of."""
    last = len(state.bodies) - 1
    if not state.common.ring or 0 < index < last:
        return index
    return state.bodies[0].right if index else state.bodies[last].left


def same_place(state: WorldState, position: float, near: float) -> float:
    """This position, or on a ring the same point in the lap of another."""
    return nearest(position, near, state.common.length) if state.common.ring else position


def drop_laps(state: WorldState) -> None:
    """Take whole laps off all positions, which keeps them precise."""
    first, length = state.bodies[state.bodies[0].right], state.common.length
    if abs(first.position) > 2 * length:
        laps = length * math.floor(first.position / length)
        for index in range(len(state.bodies)):
            state.bodies[index].position -= laps


def name_contact(state: WorldState) -> None:
    """Put the robots themselves, and a point within the fence, in the latest contact's row."""
    row = state.common.contact_rows - 1
    for column in (1, 2):
        state.contacts[row, column] = 1.0 * robot_for(state, int(state.contacts[row, column]))
    state.contacts[row, 3] %= state.common.length
