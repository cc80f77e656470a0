"""Feed the idleness meter with a fleet's moves, and follow the items that it carries."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fence_patrol.acceleration.compiling import accelerate, kernel
from fence_patrol.core.arrays import Floats
from fence_patrol.core.idleness import IdlenessMeter
from fence_patrol.core.visits import NONE, RESOLUTION, list_pieces
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty, State
from fence_patrol.model.summary import Miss
from fence_patrol.modes import DEFAULT_MODE, Mode
from fence_patrol.monitor.guarded import GuardedGround
from fence_patrol.monitor.kernel import items
from fence_patrol.monitor.kernel.moves import apply_moves
from fence_patrol.monitor.kernel.records import CoverageState, Guard, Totals
from fence_patrol.monitor.overtaking import passes_of
from fence_patrol.monitor.target import with_gaps
from fence_patrol.monitor.window import GapLog, SlidingMaximum
from fence_patrol.monitor.zones import ZoneMeter

WINDOW = 10  # optimal periods over which idleness is taken
RECENT = 2  # and over which the recent idleness is
# The right end holds items back while this many, and one for each robot, are under way.
SPARE_ITEMS = 1000

# Measured motion is given some tolerance.
BASE_REACH = 0.02  # metres beyond each end of the body
BASE_OVERSPEED = 0.2  # share above the patrol speed

_DELIVERIES = 16_384  # that the kernel can log before they are taken
_ABSENT = -2  # the neighbours of a robot that is off the fence

kernel(list_pieces)


def fastest_patrol(robot: Robot) -> float:
    """The highest speed, in its patrol direction, at which a robot counts as patrolling."""
    allowed = robot.patrol_speed * (1 + (BASE_OVERSPEED if robot.hardware else 1e-9))
    return min(allowed, (robot.patrol_speed + robot.walk_speed) / 2)


def is_patrolling(robot: Robot, velocity: float) -> bool:
    """Whether this velocity is a patrol."""
    return 0 < velocity * robot.direction <= fastest_patrol(robot)


class Coverage(IdlenessMeter):
    """Follows every point's time of last patrol, and the items, through a stream of moves.

    `advance_to` brings `maximum`, `log` and `deliveries` (time, transit time, item) up to date.
    """

    def __init__(
        self, fleet: Fleet, first: State, mode: Mode = DEFAULT_MODE, dwell: float | None = None
    ) -> None:
        super().__init__(fleet.fence.length, first.time)
        self.compiled = self.overtaking = False
        self.fleet = fleet
        self._mode = mode
        self.maximum = SlidingMaximum(WINDOW * _longest_period(fleet, mode))
        self.guarded = GuardedGround(fleet.targets.edges, mode.unguarded(fleet))
        self.log = GapLog(self.maximum.horizon, dwell, self.guarded.parts)
        self.zones = ZoneMeter(fleet.targets) if fleet.zones else None
        self.miss: Miss | None = None  # of the target idleness, by the gaps that have closed
        self.on_gaps: Callable[[Floats], None] | None = None
        self.deliveries: Floats = np.empty((0, 3))
        self._state = _initial_state(fleet, mode)
        self._apply_moves = apply_moves
        self._present = np.empty(0, int)
        self._neighbours = np.full((len(fleet.robots), 2), _ABSENT)
        self._grow(len(fleet.robots))
        self.set_duties(first)

    @property
    def delivered(self) -> int:
        """How many items have reached the left end."""
        return int(self._state.totals.delivered)

    @property
    def taken(self) -> int:
        """How many items have left the right end."""
        return int(self._state.totals.taken)

    def feed(self, moves: Floats) -> None:
        """Take in rows of (time, robot, position, velocity), in order of time."""
        if self.overtaking:
            self._take_in(self.add(passes_of(self._state, self._present.tolist(), moves)))
            return
        self._listed = None
        table, row = moves if self.compiled else moves.data, 0
        last = len(moves)
        while (row := self._apply_moves(self._state, self._visits, table, row, last)) < last:
            self._drain()
            self._grow(len(self._neighbours))
            if self.compiled:
                accelerate(self)  # in case it has grown

    def allow_overtaking(self, time: float) -> None:
        """Take moves in any order along the fence from this time on. That is slower.

        Items are handed on between neighbours, so they are followed no further.
        """
        self.advance_to(time)
        self.overtaking, totals = True, self._state.totals
        totals.carrying, totals.lying, self.deliveries = False, 0, self.deliveries[:0]
        for guard in self._state.guards:
            guard.load = NONE

    def advance_to(self, time: float) -> Floats:
        """Account for the legs under way up to `time`, and return the moves that did so."""
        guards = self._state.guards
        columns = [_column(guards, name) for name in ('time', 'position', 'velocity')]
        then, position, velocity = (column[self._present] for column in columns)
        now = np.full(len(then), float(time))
        moves = np.column_stack([now, self._present, position + velocity * (now - then), velocity])
        self.feed(moves)
        self._drain()
        return moves

    def set_duties(self, state: State) -> None:
        """Follow robots off and onto the fence. Call `advance_to` first."""
        guards, totals, before = self._state.guards, self._state.totals, self._neighbours
        self._present = present = np.flatnonzero(state.duty_codes != Duty.REMOVED)
        self._neighbours = now = np.full_like(before, _ABSENT)
        now[present] = np.column_stack([np.roll(present, 1), np.roll(present, -1)])
        if len(present) and not totals.ring:
            now[present[0], 0] = now[present[-1], 1] = NONE
        changed = np.flatnonzero((now != before).any(axis=1))
        for robot in changed[now[changed, 0] == _ABSENT].tolist():
            items.note_change(self._state, robot, state.time)
            guards[robot].velocity, guards[robot].patrolling = 0.0, False
            guards[robot].left = guards[robot].right = NONE
        for robot in changed[now[changed, 0] != _ABSENT].tolist():
            guards[robot].left, guards[robot].right = now[robot].tolist()
            if before[robot, 0] == _ABSENT:
                items.put_down(self._state, robot)  # where it left, if nobody has moved since
                guards[robot].time, guards[robot].position = state.time, state.positions[robot]
        totals.circling, totals.time = self._mode.goes_round(state.duties), state.time

    def oldest(self) -> tuple[float, float]:
        """The earliest time of last patrol on the guarded ground, and where it is."""
        if not self.guarded.partial:
            return super().oldest()
        low, high, left, right = (pieces := self._guarded_pieces())[pieces[:, 2:].min(1).argmin()]
        place = low if left < right else high if left > right else (low + high) / 2
        return float(min(left, right)), float(place)

    def not_patrolled_since(self, time: float) -> list[tuple[float, float]]:
        """The guarded stretches in which every point was last patrolled before this time."""
        found: list[tuple[float, float]] = []
        for low, high, left, right in sorted(self._guarded_pieces().tolist()):
            if max(left, right) < time:
                joins = found and low - found[-1][1] < 1e-6 * self.fleet.fence.length
                found.append((found.pop()[0] if joins else low, high))
        return found

    def carried_items(self) -> dict[int, int]:
        """The number of each carried item, by robot."""
        loads = enumerate(_column(self._state.guards, 'load').tolist())
        return {robot: load for robot, load in loads if load != NONE}

    def lying_items(self) -> list[tuple[int, float]]:
        """The number and position of each item that lies on the fence."""
        lying = np.asarray(self._state.items)[: self._state.totals.lying]
        return [(int(number), position) for position, number, _ in lying.tolist()]

    def _guarded_pieces(self) -> Floats:
        """Rows of (low, high, last patrol at low, last patrol at high), in no order."""
        _, left, _, right, low, high = self.guarded.parts(self.open_gaps(0.0)).T
        return np.column_stack([low, high, -left, -right])

    def _take_in(self, gaps: Floats) -> None:
        self.maximum.add(guarded := self.guarded.trimmed(gaps))
        self.log.add(gaps)
        if self.zones:
            self.zones.add(gaps)
            self.miss = self.zones.miss
        elif target := self.fleet.target_idleness:
            self.miss = with_gaps(self.miss, gaps, target)
        if self.on_gaps:
            self.on_gaps(guarded)

    def _drain(self) -> None:
        state, totals = self._state, self._state.totals
        self._take_in(self._take_gaps())
        if totals.delivery_rows:
            new = np.asarray(state.deliveries)[: totals.delivery_rows]
            rows = np.concatenate([self.deliveries, new])
            self.deliveries = rows[rows[:, 0] >= rows[-1, 0] - self.maximum.horizon]
        totals.delivery_rows = 0


def _column(records: Any, name: str) -> Floats:
    """One field of every record, compiled or not."""
    plain = isinstance(records, list)
    return np.asarray([getattr(each, name) for each in records] if plain else records[name])


def _longest_period(fleet: Fleet, mode: Mode) -> float:
    """The window grows when robots leave, and is longest when the weakest is left alone."""
    robots = fleet.columns
    alone = fleet.fence.length / robots.ranges + 2 * robots.turnarounds
    return max(float(alone.max()), mode.period(fleet))


def _initial_state(fleet: Fleet, mode: Mode) -> CoverageState:
    length, count = fleet.fence.length, len(fleet.robots)
    guards = [
        Guard(
            half=robot.body_length / 2 + (BASE_REACH if robot.hardware else 0.0),
            direction=robot.direction,
            fastest=fastest_patrol(robot),
        )
        for robot in fleet.robots
    ]
    totals = Totals(length, RESOLUTION * length, mode.carries_items(fleet), mode.ring)
    lying, deliveries = (np.empty((count + more, 3)).data for more in (SPARE_ITEMS, _DELIVERIES))
    return CoverageState(guards, lying, totals, deliveries)
