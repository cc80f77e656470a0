"""What can be done to one body between two events."""

import math

from fence_patrol.acceleration.compiling import kernel
from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.world.kernel.bouncing import (
    TOUCHED,
    bounce,
    hold,
    obey_rule,
    predict_around,
    respond,
    set_off,
)
from fence_patrol.world.kernel.event_queue import set_due
from fence_patrol.world.kernel.records import WorldState, position_at, width
from fence_patrol.world.kernel.ring import copy_ends, drop_laps, name_contact

RESPOND, GO_ON, START, STEER, HOLD, SHIFT, LIFT, WAIT, PLACE = range(9)


@kernel
def advance(state: WorldState, until: float, slack: float, events: int, autopilot: bool) -> int:
    """Bounce, on a line or on a ring."""
    if state.common.ring:
        drop_laps(state)
    outcome = bounce(state, until, slack, events, autopilot)
    if state.common.ring and outcome == TOUCHED:
        name_contact(state)
        copy_ends(state)
    return outcome


@kernel
def command(state: WorldState, what: int, index: int, value: float) -> None:
    """Carry out a command, and predict anew. The methods of `World` say what each does."""
    body = state.bodies[index]
    if what in (RESPOND, GO_ON):
        respond(state, index, value, what == RESPOND)
    elif what == START:
        obey_rule(state, index, int(value), True)
    elif what == STEER:
        body.heading = (value > 0) * RIGHT + (value < 0) * LEFT
        set_off(state, index, value)
    elif what == HOLD:
        hold(state, index)
    elif what == SHIFT:
        body.position, body.time = value, state.common.now
    elif what == LIFT:
        state.bodies[body.left].right, state.bodies[body.right].left = body.right, body.left
        set_due(state.queue, len(state.bodies) + index, math.inf)
        body.lifted, index = True, body.left
    else:
        index = _wait_or_place(state, what, index, value)
    predict_around(state, index)
    if state.common.ring:
        copy_ends(state)


@kernel
def _wait_or_place(state: WorldState, what: int, index: int, needed: float) -> int:
    """Return a body beside whose gaps something changed."""
    bodies, body, right = state.bodies, state.bodies[index], index + 1
    while bodies[right].lifted:
        right += 1
    state.common.returning += int(needed > 0) - int(body.needed > 0)
    body.needed, after = needed, bodies[right]
    set_due(state.rooms, index, math.inf)
    if what == WAIT:
        return after.left
    edge = position_at(after, state.common.now) - after.half
    middle = edge - width(state, right) / 2
    body.origin += middle - body.position
    body.position, body.heading = middle, 0
    body.left, body.right, body.lifted = after.left, right, False
    bodies[after.left].right = index
    after.left = index
    return index
