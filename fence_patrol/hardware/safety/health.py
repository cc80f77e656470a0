"""The world's side of safety: the check before a start, and the halt of all on any fault."""

import math
from itertools import pairwise

from fence_patrol.core.directions import RIGHT
from fence_patrol.hardware.driving.base_patrol import BasePatrol
from fence_patrol.hardware.driving.driver import BaseStatus
from fence_patrol.hardware.safety.file_check import check_file
from fence_patrol.hardware.sensing.pose_stream import STALE
from fence_patrol.hardware.sensing.tracking import lost_advice
from fence_patrol.model.state import Duty


class BaseHealth:
    """Collects the drivers' statuses. `latest` has the last of each, however old."""

    def __init__(self, patrol: BasePatrol) -> None:
        self._patrol = patrol
        self._robots = patrol.fleet.robots
        self.bases = {i: robot.hardware for i, robot in enumerate(self._robots) if robot.hardware}
        self.latest: dict[int, BaseStatus] = {}
        self._heard_at: dict[int, float] = {}
        self._anchored_by: dict[int, str] = {}
        self._file = check_file(patrol.fleet)

    def on_status(self, robot: int, status: BaseStatus, running: bool, now: float) -> None:
        """Take in a driver's status, and raise the contacts that it shows."""
        before = self.latest.get(robot, status)
        self.latest[robot], self._heard_at[robot] = status, now
        if math.isfinite(status.position) and robot not in self._patrol.released:
            self._patrol.observe(robot, status, running)
        if running:
            self._anchored_by.setdefault(robot, status.instance)
            if status.bumps > before.bumps:
                self._patrol.bump(robot)
            self._patrol.find_contacts()

    def is_silent(self, robot: int, now: float) -> bool:
        """Whether a driver has stopped reporting."""
        return now - self._heard_at.get(robot, now) > STALE

    def is_lost(self, robot: int) -> bool:
        """Whether a driver has restarted, so that its odometry no longer tells its place."""
        status = self.latest[robot]
        restarted = self._anchored_by.get(robot, status.instance) != status.instance
        return bool(self.bases[robot].odom and restarted and not status.fixed)

    def skew(self, robot: int) -> float:
        """How far a base's clock was ahead when its driver last reported."""
        return self.latest[robot].skew if robot in self.latest else 0.0

    def notices(self) -> list[str]:
        """What a user should know before the start, though it forbids nothing."""
        bases, found = self.bases, list(self._file.notices)
        if names := ', '.join(self._robots[i].name for i in bases if self.skew(i) < -1e8):
            found.append(f"{names}: the stamps look like a simulator's; if so, use --use-sim-time")
        found += [
            f'{self._robots[index].name}: {notice}'
            for index, status in self.latest.items()
            for notice in status.notices
        ]
        return found + [
            f'{self._robots[index].name}: its clock is {abs(skew):.1f} s '
            f'{"ahead" if skew > 0 else "behind"}, so its commands are stamped by that clock'
            for index, base in bases.items()
            if base.stamped and (skew := self.skew(index)) and skew >= -1e8
        ]

    def faults(self, now: float) -> list[str]:
        """What forbids driving now, by robot."""
        return [
            f'{self._robots[robot].name}: {problem}'
            for robot in self._ours()
            for problem in self.problems(robot, now)
        ]

    def only_late(self, now: float) -> bool:
        """Whether every fault is a message that did not come in time."""
        return all(
            self.is_silent(robot, now) or status.late or not self.problems(robot, now)
            for robot, status in self.latest.items()
            if robot not in self._patrol.released
        )

    def overruns(self) -> list[str]:
        """Name the bases that have used up their margins and a neighbour's, and so touch it."""
        world, robots, bases = self._patrol.world, self._robots, self._ours()
        return [
            f'{robots[left].name}: it ran into {robots[right].name}'
            for left in bases
            if (right := world.neighbour(left, RIGHT)) in bases and right != left
            if world.clearance(left, RIGHT) < -robots[left].margin - robots[right].margin
        ]

    def check(self, now: float) -> list[str]:
        """What forbids a start, by robot."""
        return [*self.faults(now), *self._out_of_order(), *self._file.problems]

    def problems(self, robot: int, now: float) -> tuple[str, ...]:
        """What forbids one base to drive now."""
        if robot not in self.latest:
            return ('its driver has not shown up',)
        if self.is_silent(robot, now):
            return ('its driver went silent',)
        if self.is_lost(robot):
            return (f'its driver restarted, so {lost_advice(self.bases[robot])}',)
        return self.latest[robot].problems

    def _ours(self) -> list[int]:
        return [robot for robot in self._patrol.drives if robot not in self._patrol.released]

    def _out_of_order(self) -> list[str]:
        patrol = self._patrol
        seen = {r for r, status in self.latest.items() if math.isfinite(status.position)}
        seen -= patrol.released
        placed = [
            (robot, patrol.world.position(index))
            for index, robot in enumerate(self._robots)
            if patrol.duties[index] != Duty.REMOVED and (index in seen or not robot.hardware)
        ]
        if patrol.mode.ring and len(placed) > 1:
            placed.append((placed[0][0], placed[0][1] + patrol.fleet.fence.length))
        return [
            f'{right.name}: it is out of order, at {there:.2f} m; it belongs right of '
            f'{left.name}, which is at {here:.2f} m'
            for (left, here), (right, there) in pairwise(placed)
            if there < here
        ]
