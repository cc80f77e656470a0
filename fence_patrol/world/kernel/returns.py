"""Robots that are lifted off the fence, and the room that they need to return."""

import math

from fence_patrol.core.bouncing import gap_at, position_at
from fence_patrol.world.kernel.event_queue import set_due
from fence_patrol.world.kernel.records import WorldState, width


def lift(state: WorldState, index: int) -> int:
    """Take a body out of the row, and return the one on its left."""
    body = state.bodies[index]
    state.bodies[body.left].right, state.bodies[body.right].left = body.right, body.left
    set_due(state.queue, len(state.bodies) + index, math.inf)
    body.lifted = True
    return body.left


def wait_for_room(state: WorldState, index: int, needed: float) -> int:
    """Have a lifted body wait for so much room, or with 0 for none. Return that on its left."""
    body, right = state.bodies[index], index + 1
    while state.bodies[right].lifted:
        right += 1
    state.common.returning += int(needed > 0) - int(body.needed > 0)
    body.needed = needed
    set_due(state.rooms, index, math.inf)
    return state.bodies[right].left


def place(state: WorldState, index: int) -> None:
    """Stand a lifted body in the middle of its gap."""
    body, left = state.bodies[index], wait_for_room(state, index, 0.0)
    right = state.bodies[left].right
    after = state.bodies[right]
    middle = position_at(after, state.common.now) - after.half - width(state, right) / 2
    body.origin += middle - body.position
    body.position, body.heading = middle, 0
    body.left, body.right, body.lifted = left, right, False
    state.bodies[left].right = after.left = index


def predict_rooms(state: WorldState, first: int, last: int) -> None:
    """Predict when there is room for those who wait in the gaps beside these bodies."""
    gap = state.bodies[last].right if last < len(state.bodies) - 1 else last
    for index in range(gap - 1, state.bodies[first].left, -1):
        body = state.bodies[index]
        if not body.lifted:
            gap = index
        elif body.needed > 0:
            set_due(state.rooms, index, _time_of_room(state, gap, body.needed))


def _time_of_room(state: WorldState, gap: int, needed: float) -> float:
    """When a gap is this wide, if no velocity changes."""
    right, now = state.bodies[gap], state.common.now
    left = state.bodies[right.left]
    opening = right.velocity - left.velocity
    if opening <= 0:
        return now if width(state, gap) >= needed else math.inf
    then = max(left.time, right.time)
    return max(then + (needed - gap_at(left, right, then)) / opening, now)
