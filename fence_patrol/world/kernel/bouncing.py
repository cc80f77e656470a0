"""The event loop of Algorithm 3, whose steps are in `core.bouncing`.

Take the next contact, ask both robots' rules, and predict the contacts that their answers change.
"""

import math

from fence_patrol.acceleration.callback import FRONT, SAY
from fence_patrol.acceleration.compiling import call_back
from fence_patrol.core.bouncing import ROUNDING, contact_time, gap_at, position_at
from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.world.kernel.event_queue import due, set_due
from fence_patrol.world.kernel.jams import jammed
from fence_patrol.world.kernel.records import Body, WorldState

# Why `bounce` returned.
ARRIVED, PAUSED, TOUCHED, JAMMED, LEG_ENDED, FAILED = range(6)

RANDOM_MODULUS = 2**31 - 1


def bounce(state: WorldState, until: float, slack: float, events: int, asks_rules: bool) -> int:
    """Handle at most `events` events up to the time `until`, or due within `slack` after it.

    With `asks_rules` the robots answer here. Without it the loop returns at each contact and each
    leg's end, for the caller to ask them. The tables need room for `events` contacts and two
    moves each.
    """
    common, count = state.common, len(state.bodies)
    for _ in range(events):
        time, slot = state.queue[1].time, state.queue[1].slot
        if time > until + slack:
            common.now = until
            return ARRIVED
        common.now = min(time, until)
        if slot < count:  # A turnaround or a leg has ended. The paper has neither.
            if state.bodies[slot].inert:
                set_off(state, slot, state.bodies[slot].pending)
            elif asks_rules:
                obey_rule(state, slot, 0, False)
            else:
                common.arrived = slot
                return LEG_ENDED
            predict_around(state, slot)
            if common.failed:
                return FAILED
            continue
        right = _leftmost_tie(state, slot - count)
        left = state.bodies[right].left
        _touch(state, right)
        if jammed(state, right):
            return JAMMED
        if not asks_rules:
            return TOUCHED
        _ask_both(state, left, right)
        predict_around(state, left)
        if right < count - 1:
            predict(state, state.bodies[right].right)
        if common.failed:
            return FAILED
    return PAUSED


def _ask_both(state: WorldState, left: int, right: int) -> None:
    """Have the robots of a contact speak, if their rule does, and then react."""
    if state.common.speaks and not (state.bodies[left].inert or state.bodies[right].inert):
        for index, side in ((left, RIGHT), (right, LEFT)):
            _call_rule(state, index, SAY + side + 1 + FRONT * _in_front(state, index, side))
    for index, side in ((left, RIGHT), (right, LEFT)):
        if not state.bodies[index].inert:
            obey_rule(state, index, side, _in_front(state, index, side))


def respond(state: WorldState, index: int, velocity: float, felt: bool) -> None:
    """Carry out an answer, after the turnaround and, if it `felt` a contact, any delay."""
    body, common = state.bodies[index], state.common
    pause = body.turnaround if velocity * body.heading < 0 else 0.0
    body.heading = (velocity > 0) * RIGHT + (velocity < 0) * LEFT
    if common.speed_noise > 0:
        velocity *= 1 - common.speed_noise * _uniform(body)
    if common.reaction_delay > 0 and felt:
        pause += common.reaction_delay * _uniform(body)
    while common.loss > 0 and felt and _uniform(body) < common.loss:
        pause += common.repeat_time
    if pause > 0:
        hold(state, index)
        body.pending = velocity
        set_due(state.queue, index, common.now + pause)
    else:
        set_off(state, index, velocity)


def set_off(state: WorldState, index: int, velocity: float) -> None:
    """Give a robot a velocity from now on, and log the move."""
    body, common = state.bodies[index], state.common
    body.position = position_at(body, common.now)
    body.time = common.now
    body.velocity = velocity
    body.inert, ends = False, math.inf
    if body.leg < math.inf:
        # A contact at the very end of a leg comes first, whatever the rounding.
        ends = (common.now + body.leg / max(abs(velocity), 1e-300)) * (1 + ROUNDING)
    set_due(state.queue, index, ends)
    row = common.move_rows
    state.moves[row, 0] = common.now
    state.moves[row, 1] = index - 1.0
    state.moves[row, 2] = body.position
    state.moves[row, 3] = velocity
    common.move_rows = row + 1


def hold(state: WorldState, index: int) -> None:
    """Make a robot stand as an obstacle that feels nothing."""
    if not state.bodies[index].inert:
        set_off(state, index, 0.0)
        state.bodies[index].inert = True
    set_due(state.queue, index, math.inf)


def predict_around(state: WorldState, index: int) -> None:
    """Predict the next contacts on both sides of a body."""
    if index > 0:
        predict(state, index)
    predict(state, state.bodies[index].right)


def predict(state: WorldState, gap: int) -> None:
    """Queue the time at which a gap closes."""
    right, common = state.bodies[gap], state.common
    time = contact_time(state.bodies[right.left], right, common.now, common.length)
    set_due(state.queue, len(state.bodies) + gap, time)


def log_contact(state: WorldState, gap: int, point: float) -> None:
    """Count a contact at this point of the fence."""
    right, common = state.bodies[gap], state.common
    row = common.contact_rows
    state.contacts[row, 0] = common.now
    state.contacts[row, 1] = 1.0 * right.left
    state.contacts[row, 2] = 1.0 * gap
    state.contacts[row, 3] = point
    state.contacts[row, 4] = 1.0 * (state.bodies[right.left].velocity * right.velocity > 0)
    common.contact_rows = row + 1
    common.contacts += 1
    common.gap = gap


def _leftmost_tie(state: WorldState, gap: int) -> int:
    """Step left over adjacent contacts that only rounding has put later."""
    latest = state.common.now * (1 + ROUNDING)
    while due(state.queue, len(state.bodies) + state.bodies[gap].left) <= latest:
        gap = state.bodies[gap].left
    return gap


def _touch(state: WorldState, gap: int) -> None:
    """Put two bodies at one shared point: two roundings would leave a sliver unpatrolled."""
    right, common = state.bodies[gap], state.common
    left = state.bodies[right.left]
    if abs(left.velocity) <= abs(right.velocity):  # The slower one's position is the surer.
        point = position_at(left, common.now) + left.half
    else:
        point = position_at(right, common.now) - right.half
    if not common.ring:
        point = min(max(point, 0.0), common.length)
    if gap_at(left, right, common.now) > -1e-7 * common.length:  # Only bases overlap by more.
        _move_to(left, point - left.half, common.now)
        _move_to(right, point + right.half, common.now)
    log_contact(state, gap, point)


def _move_to(body: Body, position: float, now: float) -> None:
    if body.velocity != 0:
        body.position = position
        body.time = now


def obey_rule(state: WorldState, index: int, side: int, front: bool) -> None:
    """Ask a robot's rule about a touch on this side, or with 0 about the end of its leg."""
    body, common = state.bodies[index], state.common
    if common.callback:
        _call_rule(state, index, side + 1 + FRONT * front)
        velocity, body.leg = state.reply[0, 0], state.reply[0, 1]
    else:  # For `core.bouncing.reverse`, this looks up what `ObliviousRule.record` worked out.
        velocity, body.leg = state.rules[index].decide(side, front, odometer(state, index))
    if common.failed:
        hold(state, index)
    else:
        respond(state, index, velocity, side != 0)


def odometer(state: WorldState, index: int) -> float:
    """The metres that a robot has moved by itself, right positive."""
    return position_at(state.bodies[index], state.common.now) - state.bodies[index].origin


def _in_front(state: WorldState, index: int, side: int) -> bool:
    return state.bodies[index].heading * side >= 0


def _call_rule(state: WorldState, index: int, code: int) -> None:
    common = state.common
    if not common.failed:
        state.reply[0, 0] = math.nan  # It stays if the rule fails.
        call_back(common.callback, index - 1, code, common.now, odometer(state, index))
        common.failed = math.isnan(state.reply[0, 0])


def _uniform(body: Body) -> float:
    """Draw from (0, 1) with the robot's own Lehmer generator, the same compiled or not."""
    body.random = body.random * 48271 % RANDOM_MODULUS
    return body.random / RANDOM_MODULUS
