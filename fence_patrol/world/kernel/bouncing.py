"""The event loop: find the next contact, resolve it, and predict those that it changes."""

import math

from fence_patrol.compiling import kernel
from fence_patrol.model.rule import LEFT, RIGHT, react
from fence_patrol.world.kernel.event_queue import book, due
from fence_patrol.world.kernel.jams import jammed
from fence_patrol.world.kernel.records import Body, Scene, between, position_at, width

# Why `bounce` returned.
ARRIVED, PAUSED, TOUCHED, JAMMED = range(4)

ROUNDING = 4e-15  # relative error allowed in a position or a time
RANDOM_MODULUS = 2**31 - 1


@kernel
def bounce(scene: Scene, until: float, slack: float, events: int, autopilot: bool) -> int:
    """Handle at most `events` events up to the time `until`, or due within `slack` after it.

    With `autopilot` the robots follow the rule here. Without it the loop returns at each contact,
    for the caller to ask them. The tables need room for `events` contacts and two moves each.
    """
    common, count = scene.common, len(scene.bodies)
    for _ in range(events):
        time, slot = scene.agenda[1].time, scene.agenda[1].slot
        if time > until + slack:
            common.now = until
            return ARRIVED
        common.now = min(time, until)
        if slot < count:
            set_off(scene, slot, scene.bodies[slot].pending)
            predict_around(scene, slot)
            continue
        right = _leftmost_tie(scene, slot - count)
        left = scene.bodies[right].left
        _touch(scene, right)
        if jammed(scene, right):
            return JAMMED
        if not autopilot:
            return TOUCHED
        _obey_rule(scene, left, RIGHT)
        _obey_rule(scene, right, LEFT)
        predict_around(scene, left)
        if right < count - 1:
            predict(scene, scene.bodies[right].right)
    return PAUSED


@kernel
def respond(scene: Scene, index: int, velocity: float) -> None:
    """Carry out a robot's answer to a contact, after its turnaround and any disturbance."""
    body, common = scene.bodies[index], scene.common
    pause = body.turnaround if velocity * body.heading < 0 else 0.0
    body.heading = (velocity > 0) * RIGHT + (velocity < 0) * LEFT
    if common.speed_noise > 0:
        velocity *= 1 - common.speed_noise * _uniform(body)
    if common.reaction_delay > 0:
        pause += common.reaction_delay * _uniform(body)
    while common.loss > 0 and _uniform(body) < common.loss:
        pause += common.repeat_time
    if pause > 0:
        hold(scene, index)
        body.pending = velocity
        book(scene.agenda, index, common.now + pause)
    else:
        set_off(scene, index, velocity)


@kernel
def set_off(scene: Scene, index: int, velocity: float) -> None:
    """Give a robot a velocity from now on, and log the move."""
    body, common = scene.bodies[index], scene.common
    body.position = position_at(body, common.now)
    body.time = common.now
    body.velocity = velocity
    if body.numb:
        body.numb = False
        book(scene.agenda, index, math.inf)
    row = common.move_rows
    scene.moves[row, 0] = common.now
    scene.moves[row, 1] = index - 1.0
    scene.moves[row, 2] = body.position
    scene.moves[row, 3] = velocity
    common.move_rows = row + 1


@kernel
def hold(scene: Scene, index: int) -> None:
    """Make a robot stand as an obstacle that feels nothing."""
    if scene.bodies[index].numb:
        book(scene.agenda, index, math.inf)
    else:
        set_off(scene, index, 0.0)
        scene.bodies[index].numb = True


@kernel
def predict_around(scene: Scene, index: int) -> None:
    """Book the next contacts on both sides of a body."""
    if index > 0:
        predict(scene, index)
    predict(scene, scene.bodies[index].right)


@kernel
def predict(scene: Scene, gap: int) -> None:
    """Book the time at which a gap closes. Bodies that part, or keep pace, never touch."""
    right, common = scene.bodies[gap], scene.common
    left = scene.bodies[right.left]
    closing = left.velocity - right.velocity
    time = math.inf
    if closing > 0:
        then = max(left.time, right.time)  # Not now: predicting twice must give one answer.
        free = between(left, right, then)
        touching = free <= ROUNDING * (common.length + then * closing)
        time = common.now if touching else max(then + free / closing, common.now)
    book(scene.agenda, len(scene.bodies) + gap, time)


@kernel
def log_contact(scene: Scene, gap: int, point: float) -> None:
    """Count a contact at this point of the fence."""
    right, common = scene.bodies[gap], scene.common
    row = common.contact_rows
    scene.contacts[row, 0] = common.now
    scene.contacts[row, 1] = 1.0 * right.left
    scene.contacts[row, 2] = 1.0 * gap
    scene.contacts[row, 3] = point
    scene.contacts[row, 4] = 1.0 * (scene.bodies[right.left].velocity * right.velocity > 0)
    common.contact_rows = row + 1
    common.contacts += 1
    common.gap = gap


@kernel
def _leftmost_tie(scene: Scene, gap: int) -> int:
    """Step left over adjacent contacts that only rounding has put later."""
    latest = scene.common.now * (1 + ROUNDING)
    while due(scene.agenda, len(scene.bodies) + scene.bodies[gap].left) <= latest:
        gap = scene.bodies[gap].left
    return gap


@kernel
def _touch(scene: Scene, gap: int) -> None:
    """Put two bodies at one shared point: two roundings would leave a sliver unpatrolled."""
    right, common = scene.bodies[gap], scene.common
    left = scene.bodies[right.left]
    if abs(left.velocity) <= abs(right.velocity):  # The slower one's position is the surer.
        point = position_at(left, common.now) + left.half
    else:
        point = position_at(right, common.now) - right.half
    point = min(max(point, 0.0), common.length)
    if width(scene, gap) > -1e-7 * common.length:  # Only a real base can overlap by more.
        _move_to(left, point - left.half, common.now)
        _move_to(right, point + right.half, common.now)
    log_contact(scene, gap, point)


@kernel
def _move_to(body: Body, position: float, now: float) -> None:
    if body.velocity != 0:
        body.position = position
        body.time = now


@kernel
def _obey_rule(scene: Scene, index: int, side: int) -> None:
    body = scene.bodies[index]
    if not body.numb:
        front = body.heading * side >= 0
        velocity = react(side, front, scene.common.retreat, body.leftward, body.rightward)
        respond(scene, index, velocity)


@kernel
def _uniform(body: Body) -> float:
    """Draw from (0, 1) with the robot's own Lehmer generator, the same compiled or not."""
    body.random = body.random * 48271 % RANDOM_MODULUS
    return body.random / RANDOM_MODULUS
