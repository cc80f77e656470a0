"""What can be done to one body between two events."""

from fence_patrol.acceleration.compiling import kernel
from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.world.kernel.bouncing import (
    PAUSED,
    TOUCHED,
    bounce,
    hold,
    obey_rule,
    predict_around,
    respond,
    set_off,
)
from fence_patrol.world.kernel.records import WorldState
from fence_patrol.world.kernel.returns import lift, place, predict_rooms, wait_for_room
from fence_patrol.world.kernel.ring import copy_ends, drop_laps, name_contact

RESPOND, GO_ON, START, STEER, HOLD, SET_POSITION, LIFT, WAIT, PLACE = range(9)


@kernel
def advance(state: WorldState, until: float, slack: float, events: int, asks_rules: bool) -> int:
    """Bounce, on a line or on a ring. Arrive early when there is room for a robot to return."""
    common, outcome = state.common, PAUSED
    if common.ring:
        drop_laps(state)
    while events and outcome == PAUSED:
        # While a robot waits, each event may change when it has room.
        batch, slot = 1 if common.returning else events, state.queue[1].slot
        if state.rooms[1].time < until:
            until, slack = max(state.rooms[1].time, common.now), 0.0
        outcome, events = bounce(state, until, slack, batch, asks_rules), events - batch
        if common.returning and outcome == PAUSED:
            pair = state.bodies[common.gap].left, common.gap
            first, last = (slot, slot) if slot < len(state.bodies) else pair
            predict_rooms(state, first, last)
    if common.ring and outcome == TOUCHED:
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
    elif what == SET_POSITION:
        body.position, body.time = value, state.common.now
    elif what == LIFT:
        index = lift(state, index)
    elif what == WAIT:
        index = wait_for_room(state, index, value)
    else:
        place(state, index)
    predict_around(state, index)
    if state.common.returning:
        predict_rooms(state, index, index)
    if state.common.ring:
        copy_ends(state)
