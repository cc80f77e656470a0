"""The world's side of a release: follow a base that others drive, and take it back."""

import math

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.hardware.driving.base_patrol import BasePatrol
from fence_patrol.hardware.driving.driver import BaseStatus
from fence_patrol.hardware.safety.health import BaseHealth
from fence_patrol.hardware.safety.release import ON_REQUEST, Release
from fence_patrol.hardware.sensing.battery_monitor import low_text
from fence_patrol.hardware.sensing.tracking import OFF_LINE
from fence_patrol.model.checks import finite
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty
from fence_patrol.model.status import BaseNews
from fence_patrol.world.transport import Transport

_HYSTERESIS = 0.03  # metres by which a pose may vary without a change of duty
_RETURN_OFFSET = 0.1  # metres from the line. Any farther, and its first turn might halt the fleet.
_NEARER = (
    f'bring it within {_RETURN_OFFSET} m (Nav2 stops up to 0.25 m from its goal, unless you set '
    f'its xy_goal_tolerance to {_RETURN_OFFSET / 2})'
)


def clear_distance(fleet: Fleet, robot: int) -> float:
    """How far from the line a base must be for every other to pass it."""
    sizes = {i: each.hardware.size for i, each in enumerate(fleet.robots) if each.hardware}
    return max((sizes[robot] + max(sizes.values())) / 2, OFF_LINE) + OFF_LINE + _HYSTERESIS


class Handover:
    """A released base counts as stalled while it is in the way, and as removed once it is not.

    One that is in the way but out of order is removed too, and the others stop short of it.
    """

    def __init__(self, patrol: BasePatrol, health: BaseHealth, transport: Transport) -> None:
        self._patrol, self._health, self._transport = patrol, health, transport
        self._fleet = fleet = patrol.fleet
        self._clear = {robot: clear_distance(fleet, robot) for robot in patrol.drives}
        self._releases = {robot: Release() for robot in patrol.drives}
        self._carried: set[int] = set()  # off the line, as a user says, whatever their poses

    def release(self, robot: int, why: str = ON_REQUEST) -> None:
        """Hand a base over."""
        if robot not in self._patrol.released:
            self._patrol.release(robot)
            self._releases[robot].begin(why)
            self._transport.warn(f'{self._fleet.names[robot]} is released: {why}')

    def on_status(self, robot: int, status: BaseStatus) -> None:
        """Release a base whose charge is low, and follow one that is released."""
        if status.low:
            self.release(robot, self._low_text(robot, status))
        if robot in self._carried and self._is_tracked(robot) and not status.problems:
            self._carried.discard(robot)
        placed = math.isfinite(status.position) and not self._health.is_lost(robot)
        if placed and robot in self._patrol.released - self._carried:
            self._follow(robot, status)

    def needs_zero(self, robot: int, now: float) -> bool:
        """Whether to stop a base now, in place of its silent driver. Ask once for each command."""
        if not (self._health.is_silent(robot, now) and (last := self._health.latest.get(robot))):
            return False
        handed_over = last.released and robot in self._patrol.released
        return not handed_over and self._releases[robot].may_send()

    def carry_off(self, robot: int, now: float) -> list[str]:
        """Count a released base as carried off the line, unless its pose shows otherwise."""
        if self._is_tracked(robot) and not self._health.problems(robot, now):
            return ['its pose shows that it is still on the line']
        self._carried.add(robot)
        self._patrol.set_aside(robot)
        return []

    def take_back(self, robot: int, now: float) -> list[str]:
        """Put a released base on duty again, or return what is wrong."""
        problems, status = list(self._health.problems(robot, now)), self._health.latest.get(robot)
        too_far = status and status.offset > _RETURN_OFFSET
        if problems or not status:
            return problems + ([_NEARER] if too_far else [])
        if status.low:
            problems.append(self._low_text(robot, status))
        if too_far:
            problems.append(f'it is {status.offset:.2f} m from the line; {_NEARER}')
        if (position := self._in_order(robot, status.position)) is None:
            problems.append(self._order_text(robot, status.position))
        elif not problems:
            self._carried.discard(robot)
            self._releases[robot].end()
            self._patrol.take_back(robot, position)
            self._transport.info(f'{self._fleet.names[robot]} is back on duty')
        return problems

    def news(self, now: float) -> tuple[BaseNews, ...]:
        """The charge of each base that has a battery topic or is released."""
        found, health, robots = [], self._health, self._fleet.robots
        for robot, release in self._releases.items():
            if health.bases[robot].battery or release.active:
                status = None if health.is_silent(robot, now) else health.latest.get(robot)
                charge = finite(status.charge) if status else None
                found.append(BaseNews(robots[robot].name, charge, release.active, release.why))
        return tuple(found)

    def _follow(self, robot: int, status: BaseStatus) -> None:
        patrol = self._patrol
        along = min(max(status.position, 0.0), self._fleet.fence.length)
        was_in_the_way = patrol.duties[robot] != Duty.REMOVED or robot in patrol.strays
        away = math.hypot(status.offset, status.position - along)
        if away > self._clear[robot] - _HYSTERESIS * (not was_in_the_way):
            patrol.set_aside(robot)
        elif (position := self._in_order(robot, along)) is None:
            patrol.set_aside(robot, stray_at=along)
        else:
            patrol.stand_at(robot, position)

    def _in_order(self, robot: int, position: float) -> float | None:
        """The position, on a ring in its neighbours' lap, if that is between those neighbours."""
        world, length = self._patrol.world, self._fleet.fence.length
        left, right = self._neighbours(robot)
        low = -math.inf if left is None else world.position(left)
        high = math.inf if right is None else world.position(right)
        if self._patrol.mode.ring and left is not None and right is not None:
            low, high = low - length * (left > robot), high + length * (right < robot)
            position = low + (position - low) % length
        return position if low <= position <= high else None

    def _neighbours(self, robot: int) -> list[int | None]:
        state, ring = self._patrol.state(), self._patrol.mode.ring
        return [state.neighbour(robot, side, ring) for side in (LEFT, RIGHT)]

    def _order_text(self, robot: int, position: float) -> str:
        positions, names = self._patrol.state().positions, self._fleet.names
        return f'it is out of order, at {position:.2f} m; it belongs ' + ' and '.join(
            f'{side} of {names[other]} (now at {positions[other]:.2f} m)'
            for side, other in zip(('right', 'left'), self._neighbours(robot))
            if other is not None
        )

    def _is_tracked(self, robot: int) -> bool:
        """Odometry alone does not notice that a base is picked up."""
        return bool(self._health.bases[robot].pose)

    def _low_text(self, robot: int, status: BaseStatus) -> str:
        return low_text(status.charge, self._health.bases[robot].release_below)
