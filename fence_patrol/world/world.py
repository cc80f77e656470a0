"""The event-driven world: robots that move as told until they touch."""

import random
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.core.bouncing import position_at
from fence_patrol.core.directions import LEFT
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Jam
from fence_patrol.rules.rule import Answers
from fence_patrol.world.kernel import bouncing, commands, jams
from fence_patrol.world.kernel.event_queue import empty_queue
from fence_patrol.world.kernel.records import Body, Common, WorldState, width
from fence_patrol.world.kernel.ring import copy_ends, name_contact, robot_for, same_place

BATCH = 8192  # the most events in one call of `advance`


class World:
    """The kernel's state, by robot index. -1 and n stand for the ends of the fence.

    Robots stand until they are commanded. Take the moves and contacts after each `advance`. On a
    `ring` there are no ends, and the robots must follow schedules.
    """

    def __init__(
        self, fleet: Fleet, positions: list[float], repeat_time: float = 0.0, ring: bool = False
    ) -> None:
        self.compiled = False
        self.state = _initial_state(fleet, positions, repeat_time)
        self._names, self._lap = fleet.names, fleet.fence.length * ring
        self._command, self._advance = commands.command, commands.advance
        if ring:
            self.state.common.ring = True
            copy_ends(self.state)

    @property
    def time(self) -> float:
        """Seconds since the start."""
        return float(self.state.common.now)

    @property
    def contacts(self) -> int:
        """How many contacts there have been."""
        return int(self.state.common.contacts)

    @property
    def next_event(self) -> float:
        """When the next contact or end of a turnaround is due."""
        return float(self.state.queue[1].time)

    @property
    def next_return(self) -> tuple[float, int]:
        """When there is next room for a robot that waits for it, and for which."""
        return float(self.state.rooms[1].time), int(self.state.rooms[1].slot) - 1

    @property
    def last_pair(self) -> tuple[int, int]:
        """The two parties to the latest contact."""
        gap = int(self.state.common.gap)
        return self._robot(self.state.bodies[gap].left), self._robot(gap)

    @property
    def last_arrival(self) -> int:
        """The robot whose leg ended last."""
        return int(self.state.common.arrived) - 1

    def advance(self, until: float, slack: float, events: int, asks_rules: bool) -> int:
        """Run `bouncing.bounce`, and return its outcome."""
        return self._advance(self.state, float(until), slack, min(events, BATCH), asks_rules)

    def adopt(self, rules: list[Any]) -> None:
        """Take each robot's rule as a record, for `advance` with `asks_rules`."""
        self.state = self.state._replace(rules=[rules[0], *rules])

    def obey(self, robot: int, side: int) -> None:
        """Set a robot off as its rule answers to a touch in front, on this side."""
        self._command(self.state, commands.START, robot + 1, float(side))

    def respond(self, robot: int, velocity: float, distance: float, felt: bool) -> None:
        """Carry out an answer to a contact, if the robot `felt` one, or to the end of a leg."""
        self._body(robot).leg = distance
        what = commands.RESPOND if felt else commands.GO_ON
        self._command(self.state, what, robot + 1, velocity)

    def steer(self, robot: int, velocity: float) -> None:
        """Set a velocity at once."""
        self._command(self.state, commands.STEER, robot + 1, velocity)

    def hold(self, robot: int) -> None:
        """Make a robot stand as an obstacle until its next command."""
        self._command(self.state, commands.HOLD, robot + 1, 0.0)

    def set_position(self, robot: int, position: float) -> None:
        """Put a robot at this position now, with its velocity unchanged."""
        self._command(self.state, commands.SET_POSITION, robot + 1, position)

    def lift(self, robot: int) -> None:
        """Take a held robot off the fence."""
        self._command(self.state, commands.LIFT, robot + 1, 0.0)

    def wait_for_room(self, robot: int, needed: float) -> None:
        """Have a lifted robot wait until its gap is this wide, or with 0 no longer."""
        self._command(self.state, commands.WAIT, robot + 1, needed)

    def place(self, robot: int) -> None:
        """Stand a lifted robot in the middle of its gap."""
        self._command(self.state, commands.PLACE, robot + 1, 0.0)

    def neighbour(self, robot: int, side: int) -> int:
        """The next robot on the fence, or the end, on this side."""
        body = self._body(robot)
        return self._robot(body.left if side == LEFT else body.right)

    def clearance(self, robot: int, side: int) -> float:
        """The free length on this side of a robot."""
        return width(self.state, robot + 1 if side == LEFT else self._body(robot).right)

    def count_contact(self, robot: int, side: int) -> None:
        """Log a contact that was sensed rather than predicted."""
        body = self._body(robot)
        point = position_at(body, self.time) + side * body.half
        bouncing.log_contact(self.state, robot + 1 if side == LEFT else body.right, point)
        if self._lap:
            name_contact(self.state)

    def odometer(self, robot: int) -> float:
        """The metres that a robot has moved since `zero_odometer`, right positive."""
        return float(bouncing.odometer(self.state, robot + 1))

    def zero_odometer(self, robot: int) -> None:
        """Let a robot's odometer count from where it is now."""
        self._body(robot).origin = self.position(robot)

    def heading(self, robot: int) -> int:
        """The direction of a robot's latest command."""
        return int(self._body(robot).heading)

    def feels(self, robot: int) -> bool:
        """Whether a robot would notice a contact now."""
        return not self._body(robot).inert

    def position(self, robot: int) -> float:
        """Where a robot's centre is now."""
        return float(position_at(self._body(robot), self.time))

    def same_place(self, position: float, near: float) -> float:
        """This position, or on a ring the same point in the lap of another."""
        return same_place(self.state, position, near)

    def motion(self, count_laps: bool) -> tuple[list[float], list[float]]:
        """Every robot's position and velocity now."""
        robots, now = self.state.bodies[1:-1], self.time
        if isinstance(robots, list):
            positions = [position_at(body, now) for body in robots]
            velocities = [body.velocity for body in robots]
        else:
            robots = robots.view(np.recarray)
            positions, velocities = position_at(robots, now).tolist(), robots.velocity.tolist()
        if self._lap and not count_laps:
            positions = [position % self._lap for position in positions]
        return positions, velocities

    def jam(self) -> Jam:
        """Describe the jam that the latest contact showed."""
        bodies, common = self.state.bodies, self.state.common
        index, last = jams.pile(self.state, common.gap, 1e-6 * common.length)
        names = []
        while index <= min(last, len(self._names)):
            names += self._names[index - 1 : index] if index else []
            index = bodies[index].right
        point = self.state.contacts[common.contact_rows - 1, 3]
        return Jam(self.time, float(point), tuple(names))

    def take_moves(self) -> Floats:
        """Rows of (time, robot, position, velocity), valid until the world next changes."""
        rows, self.state.common.move_rows = self.state.common.move_rows, 0
        moves = np.asarray(self.state.moves)[:rows]
        if self._lap:
            moves[:, 2] %= self._lap
        return moves

    def take_contacts(self) -> Floats:
        """Rows of (time, left + 1, right + 1, position, catch-up), valid likewise."""
        rows, self.state.common.contact_rows = self.state.common.contact_rows, 0
        return np.asarray(self.state.contacts)[:rows]

    def _robot(self, index: int) -> int:
        return int(robot_for(self.state, index)) - 1

    def _body(self, robot: int) -> Body:
        return self.state.bodies[robot + 1]


def _initial_state(fleet: Fleet, positions: list[float], repeat_time: float) -> WorldState:
    count, noise = len(fleet.robots), fleet.disturbances
    bodies = [Body(right=1)]
    for index, (robot, position) in enumerate(zip(fleet.robots, positions)):
        body = Body(position, half=robot.body_length / 2, left=index, right=index + 2)
        (body.leftward, body.rightward), body.turnaround = robot.speeds, robot.turnaround
        if noise.speed_noise or noise.reaction_delay or noise.contact_loss:
            draw = random.Random(f'{noise.seed} {index}').random()
            body.random = 1 + int(draw * (bouncing.RANDOM_MODULUS - 2))
        bodies.append(body)
    bodies.append(Body(fleet.fence.length, left=count, right=count + 1))
    common = Common(
        length=fleet.fence.length,
        top_speed=max(robot.walk_speed for robot in fleet.robots),
        period=fleet.columns.period(fleet.fence.length),
        speed_noise=noise.speed_noise,
        reaction_delay=noise.reaction_delay,
        loss=noise.contact_loss if repeat_time else 0.0,
        repeat_time=repeat_time,
    )
    moves = np.empty((2 * BATCH + 10 * count, 4)).data
    contacts = np.empty((BATCH + count, 5)).data
    queue, rooms = empty_queue(2 * len(bodies)), empty_queue(len(bodies))
    reply = np.empty((1, 2)).data
    return WorldState(bodies, queue, rooms, common, moves, contacts, [Answers()], reply)
