"""The event-driven world: robots that move as told until they touch."""

import math
import random

import numpy as np

from fence_patrol import compiling
from fence_patrol.model.arrays import Floats
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import optimal_partition
from fence_patrol.model.rule import LEFT
from fence_patrol.model.summary import Jam
from fence_patrol.world.kernel import bouncing, jams
from fence_patrol.world.kernel.event_queue import empty_queue, set_due
from fence_patrol.world.kernel.records import (
    Body,
    Common,
    WorldState,
    between,
    position_at,
    width,
)

BATCH = 8192  # the most events in one call of `advance`


class World:
    """The kernel's state, by robot index. -1 and n stand for the ends of the fence.

    Robots stand until they are commanded. Take the moves and contacts after each `advance`.
    """

    def __init__(self, fleet: Fleet, positions: list[float], repeat_time: float = 0.0) -> None:
        self._names = fleet.names
        self._state = _initial_state(fleet, positions, repeat_time)
        self._bounce = bouncing.bounce

    @property
    def now(self) -> float:
        """Seconds since the start."""
        return float(self._state.common.now)

    @property
    def contacts(self) -> int:
        """How many contacts there have been."""
        return int(self._state.common.contacts)

    @property
    def next_event(self) -> float:
        """When the next contact or end of a turnaround is due."""
        return float(self._state.queue[1].time)

    @property
    def last_pair(self) -> tuple[int, int]:
        """The two parties to the latest contact."""
        gap = int(self._state.common.gap)
        return int(self._state.bodies[gap].left) - 1, gap - 1

    def compile(self) -> None:
        """Go on in machine code, with the same results."""
        self._state = compiling.packed(self._state)
        self._bounce = compiling.compiled(bouncing.bounce)

    def advance(self, until: float, slack: float, events: int, autopilot: bool) -> int:
        """Run `bouncing.bounce`, and return its outcome."""
        return self._bounce(self._state, float(until), slack, min(events, BATCH), autopilot)

    def respond(self, robot: int, velocity: float) -> None:
        """Carry out an answer to a contact, after the robot's turnaround."""
        bouncing.respond(self._state, robot + 1, velocity)
        self._changed(robot)

    def steer(self, robot: int, velocity: float) -> None:
        """Set a velocity at once."""
        self._body(robot).heading = int(velocity > 0) - int(velocity < 0)
        bouncing.set_off(self._state, robot + 1, velocity)
        self._changed(robot)

    def hold(self, robot: int) -> None:
        """Make a robot stand as an obstacle until its next command."""
        bouncing.hold(self._state, robot + 1)
        self._changed(robot)

    def shift(self, robot: int, position: float) -> None:
        """Put a robot at this position now, with its velocity unchanged."""
        body = self._body(robot)
        body.position, body.time = position, self.now
        self._changed(robot)

    def lift(self, robot: int) -> None:
        """Take a held robot off the fence."""
        bodies, body = self._state.bodies, self._body(robot)
        bodies[body.left].right, bodies[body.right].left = body.right, body.left
        set_due(self._state.queue, len(bodies) + robot + 1, math.inf)
        self._changed(body.left - 1)

    def place(self, robot: int, right: int) -> None:
        """Stand a lifted robot in the middle of the gap on the left of `right`."""
        body, after = self._body(robot), self._body(right)
        edge = position_at(after, self.now) - after.half
        body.position, body.heading = edge - width(self._state, right + 1) / 2, 0
        body.left, body.right = after.left, right + 1
        self._state.bodies[after.left].right = after.left = robot + 1
        self._changed(robot)

    def time_of_room(self, right: int, needed: float) -> float:
        """When the gap on the left of `right` is `needed` wide, if no velocity changes."""
        after = self._body(right)
        before = self._state.bodies[after.left]
        opening = after.velocity - before.velocity
        if opening <= 0:
            return self.now if width(self._state, right + 1) >= needed else math.inf
        then = max(before.time, after.time)  # Not now, which depends on how often one looks.
        free = between(before, after, then)
        return max(float(then + (needed - free) / opening), self.now)

    def neighbour(self, robot: int, side: int) -> int:
        """The next robot on the fence, or the end, on this side."""
        body = self._body(robot)
        return int(body.left if side == LEFT else body.right) - 1

    def clearance(self, robot: int, side: int) -> float:
        """The free length on this side of a robot."""
        return width(self._state, robot + 1 if side == LEFT else self._body(robot).right)

    def count_contact(self, robot: int, side: int) -> None:
        """Log a contact that was sensed rather than predicted."""
        body = self._body(robot)
        point = position_at(body, self.now) + side * body.half
        bouncing.log_contact(self._state, robot + 1 if side == LEFT else body.right, point)

    def heading(self, robot: int) -> int:
        """The direction of a robot's latest command."""
        return int(self._body(robot).heading)

    def feels(self, robot: int) -> bool:
        """Whether a robot would notice a contact now."""
        return not self._body(robot).inert

    def position(self, robot: int) -> float:
        """Where a robot's centre is now."""
        return float(position_at(self._body(robot), self.now))

    def same_place(self, position: float, near: float) -> float:
        """This position. Only on a ring has a place more than one."""
        return position

    def on_fence(self, positions: list[float]) -> list[float]:
        """These positions. Only on a ring can they lie outside the fence's length."""
        return positions

    def motion(self) -> tuple[list[float], list[float]]:
        """Every robot's position and velocity now."""
        robots, now = self._state.bodies[1:-1], self.now
        return [position_at(body, now) for body in robots], [body.velocity for body in robots]

    def jam(self) -> Jam:
        """Describe the jam that the latest contact showed."""
        bodies, common = self._state.bodies, self._state.common
        index, last = jams.pile(self._state, common.gap, 1e-6 * common.length)
        names = []
        while index <= min(last, len(self._names)):
            names += self._names[index - 1 : index] if index else []
            index = bodies[index].right
        point = self._state.contacts[common.contact_rows - 1, 3]
        return Jam(self.now, float(point), tuple(names))

    def take_moves(self) -> Floats:
        """Rows of (time, robot, position, velocity), valid until the world next changes."""
        rows, self._state.common.move_rows = self._state.common.move_rows, 0
        return np.asarray(self._state.moves)[:rows]

    def take_contacts(self) -> Floats:
        """Rows of (time, left + 1, right + 1, position, catch-up), valid likewise."""
        rows, self._state.common.contact_rows = self._state.common.contact_rows, 0
        return np.asarray(self._state.contacts)[:rows]

    def _changed(self, robot: int) -> None:
        bouncing.predict_around(self._state, robot + 1)

    def _body(self, robot: int) -> Body:
        return self._state.bodies[robot + 1]


def _initial_state(fleet: Fleet, positions: list[float], repeat_time: float) -> WorldState:
    count, noise = len(fleet.robots), fleet.disturbances
    bodies = [Body(0.0, 0, 1)]
    for index, (robot, position) in enumerate(zip(fleet.robots, positions)):
        body = Body(position, index, index + 2, robot.body_length / 2, *robot.speeds)
        body.turnaround = robot.turnaround
        if noise.speed_noise or noise.reaction_delay or noise.contact_loss:
            draw = random.Random(f'{noise.seed} {index}').random()
            body.random = 1 + int(draw * (bouncing.RANDOM_MODULUS - 2))
        bodies.append(body)
    bodies.append(Body(fleet.fence.length, count, count + 1))
    common = Common(
        length=fleet.fence.length,
        top_speed=max(robot.walk_speed for robot in fleet.robots),
        period=optimal_partition(fleet).period,
        retreat=fleet.rule == 'retreat',
        speed_noise=noise.speed_noise,
        reaction_delay=noise.reaction_delay,
        loss=noise.contact_loss if repeat_time else 0.0,
        repeat_time=repeat_time,
    )
    moves = compiling.table(2 * BATCH + 10 * count, 4)
    contacts = compiling.table(BATCH + count, 5)
    return WorldState(bodies, empty_queue(2 * len(bodies)), common, moves, contacts)
