"""A patrol in which some robots are real bases, placed by their poses."""

import math
from dataclasses import replace

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.hardware.driving.clearance import would_touch
from fence_patrol.hardware.driving.driver import BaseStatus
from fence_patrol.model.fence import corner_delay
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.modes import Mode
from fence_patrol.rules.rule import Touch
from fence_patrol.world.patrol import Patrol

_CORRECTION_PERIOD = 0.1  # seconds between two cues to a base's follower
_SEEN_EARLY = 0.12  # metres
_REPLAN = 0.3  # metres that a released base may move along the line under one plan


class BasePatrol(Patrol):
    """To the world a base is an obstacle that its poses move. `drives` is what each should do.

    A base feels only what it drives into. It brakes into its margin, so it still overlaps its
    neighbour when both have turned; and it never turns back into a robot that came from behind.
    """

    def __init__(self, fleet: Fleet, mode: Mode) -> None:
        super().__init__(fleet, mode)
        self.drives = {index: 0.0 for index, robot in enumerate(fleet.robots) if robot.hardware}
        self.released: set[int] = set()  # the bases that others drive
        self.strays: dict[int, float] = {}  # where those stand that are in the way, out of order
        self._seen, self._planned_at = dict(self.drives), dict(self.drives)
        self._headings = dict.fromkeys(self.drives, 0)
        self._leg_ends = dict.fromkeys(self.drives, math.nan)  # on each odometer
        self._bumped: set[int] = set()
        self._rooms = dict.fromkeys(self.drives, (math.inf, math.inf))
        self._bent = not fleet.fence.is_straight

    def state(self) -> State:
        """The state, with the bases' velocities as they were measured."""
        state = super().state()
        velocities = [self._seen.get(index, v) for index, v in enumerate(state.velocities)]
        return replace(state, velocities=velocities)

    def free_drives(self) -> dict[int, float]:
        """The drives, but never into a closed gap, whatever a robot's node has answered."""
        drives = self.drives.items()
        return {robot: 0.0 if self._closed(robot, v) else v for robot, v in drives}

    def observe(self, robot: int, status: BaseStatus, running: bool) -> None:
        """Move a base to where it was seen."""
        world, position = self.world, status.position
        near = world.position(robot)
        if robot and not running and not world.time:  # It is in the lap that begins at the first.
            near = world.position(0) + self.fleet.fence.length / 2
        world.set_position(robot, world.same_place(position, near))
        self._seen[robot] = status.velocity
        self._rooms[robot] = status.left_room, status.right_room

    def find_contacts(self) -> None:
        """Raise a contact for each base that drives into a closed gap, or else end its leg."""
        for robot, side in self._headings.items():
            if self._feels(robot, side) and self._closed(robot, side):
                self.world.count_contact(robot, side)
                other = self.world.neighbour(robot, side)
                # A lidar may see a neighbour a little before the poses do.
                met = self.world.clearance(robot, side) < _SEEN_EARLY or self._across(robot, side)
                if met and self._heading(other) == -side:
                    self._meet(*(robot, other)[::side])
                else:
                    self._touch(robot, side)
            elif side * (self.world.odometer(robot) - self._leg_ends[robot]) >= 0:
                self._leg_ends[robot] = math.nan
                self._prompt(robot, 0, False)  # It drives on until it has the answer.

    def bump(self, robot: int) -> None:
        """Raise a contact ahead of a base, unless it is still braking from the last one."""
        drive = self.drives[robot]
        if drive and drive * self._seen[robot] >= 0:
            self.world.count_contact(robot, self._headings[robot])
            self._touch(robot, self._headings[robot])
            self._bumped.add(robot)

    def request_plan(self) -> None:
        """As for any fleet, and note where the plan will have the bases."""
        self._planned_at = {robot: self.world.position(robot) for robot in self.drives}
        super().request_plan()

    def act(self, action: str, robot: int) -> None:
        """As for any robot, except that removing a base stalls it. A released one is exempt."""
        if robot not in self.released:
            super().act('stall' if action == 'remove' and robot in self.drives else action, robot)

    def release(self, robot: int) -> None:
        """Stall a base that others will drive. From now on its motion patrols nothing."""
        self.act('stall', robot)
        self.plan_without(robot)
        self.released.add(robot)
        self._seen[robot] = 0.0

    def set_aside(self, robot: int, stray_at: float | None = None) -> None:
        """Take a released base out of the order. The other bases stop short of a stray."""
        self.strays.pop(robot, None)
        if stray_at is not None:
            self.strays[robot] = stray_at
        self._apply('remove', robot)

    def stand_at(self, robot: int, position: float) -> None:
        """Have a released base stand here, between its neighbours."""
        self.strays.pop(robot, None)
        if lifted := self.duties[robot] == Duty.REMOVED:
            self.world.place(robot)
        self.world.set_position(robot, position)
        if lifted:
            self._set_duty(robot, Duty.STALLED)
        elif self.scheduled and abs(position - self._planned_at[robot]) > _REPLAN:
            self.request_plan()

    def take_back(self, robot: int, position: float) -> None:
        """Have a released base patrol again, from here."""
        self.stand_at(robot, position)
        self.released.discard(robot)
        self._bumped.discard(robot)
        self.act('restore', robot)

    def _feels(self, robot: int, side: int) -> bool:
        if robot not in self.drives:
            return super()._feels(robot, side)
        # With no room behind it either, a base waits rather than turn to and fro.
        return self.drives[robot] * side > 0 and not self._closed(robot, -side)

    def _closed(self, robot: int, towards: float) -> bool:
        side = RIGHT if towards > 0 else LEFT
        free = min(self.world.clearance(robot, side), self._rooms[robot][side == RIGHT])
        return free <= 1e-9 or self._across(robot, side) or self._at_a_stray(robot, side)

    def _at_a_stray(self, robot: int, side: int) -> bool:
        fence, robots, here = self.fleet.fence, self.fleet.robots, self.world.position(robot)
        for stray, there in self.strays.items():
            ahead = side * (there - here)
            ahead = ahead % fence.length if fence.closed else ahead
            pair = [(robots[robot], here), (robots[stray], here + side * ahead)][::side]
            if ahead >= 0 and would_touch(fence, *pair):
                return True
        return False

    def _across(self, robot: int, side: int) -> bool:
        """Whether the base on this side is too near across a corner."""
        fence, robots = self.fleet.fence, self.fleet.robots
        other = self.world.neighbour(robot, side)
        if not self._bent:
            return False
        here = self.world.position(robot)
        if fence.closed and not 0 <= other < len(robots):  # The gate may be a corner too.
            other = self.world.neighbour(len(robots) if side == LEFT else -1, side)
        if other == robot or other not in self.drives:
            return False
        there = self.world.position(other)
        there += side * fence.length * (side * (other - robot) < 0)
        pair = [(robots[robot], here), (robots[other], there)][::side]
        return would_touch(fence, *pair)

    def _allowing_for_corners(self, robot: int, velocity: float) -> float:
        """A follower's velocity, raised to save the time that the corners on its leg will cost.

        It is lowered where the base cuts through kinks, and so has less far to go.
        """
        own, (end, _, target, _) = self.fleet.robots[robot], self.schedules.leg(robot)
        here, route = self.schedules.position(robot), self.fleet.fence.route
        lost = corner_delay(self.fleet.fence, own, here, target)
        usual = own.speed_towards(velocity)
        top = usual if abs(velocity) <= usual else own.walk_speed
        if abs(target - here) > 1e-6:
            velocity *= (route.to_line(target) - route.to_line(here)) / (target - here)
        if not (lost and velocity):
            return velocity
        left = end - self.world.time
        needed = abs(velocity) * left / (left - lost) if left > lost else top
        return math.copysign(min(needed, top), velocity)

    def _heading(self, robot: int) -> int:
        return self._headings[robot] if robot in self.drives else super()._heading(robot)

    def _hold(self, robot: int) -> None:
        if robot in self.drives:
            self.drives[robot], self._leg_ends[robot] = 0.0, math.nan
        super()._hold(robot)

    def _await_follower(self, robot: int) -> None:
        if robot not in self.drives:
            super()._await_follower(robot)

    def _cue_period(self, robot: int) -> float:
        return _CORRECTION_PERIOD if robot in self.drives else math.inf

    def _respond(self, robot: int, velocity: float, distance: float, touch: Touch) -> None:
        if robot not in self.drives:
            super()._respond(robot, velocity, distance, touch)
            return
        self._steer(robot, velocity)
        self._leg_ends[robot] = touch.odometer + self._headings[robot] * distance

    def _steer(self, robot: int, velocity: float) -> None:
        if robot not in self.drives:
            super()._steer(robot, velocity)
        elif self.duties[robot] == Duty.WORKING:
            side = RIGHT if velocity > 0 else LEFT
            velocity = self._allowing_for_corners(robot, velocity) if self.scheduled else velocity
            if velocity and side != self._headings[robot]:
                self._bumped.discard(robot)
            # A follower is cued all the time. After a contact it stands for the rest of its leg.
            blocked = self.scheduled and (robot in self._bumped or self._closed(robot, side))
            self.drives[robot] = 0.0 if blocked else velocity
            self._headings[robot] = side if velocity else self._headings[robot]
