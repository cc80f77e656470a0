"""When each point of the fence was last patrolled, exactly, and where the items are."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import numpy as np

from fence_patrol.acceleration import compiling
from fence_patrol.core import visits
from fence_patrol.core.arrays import Floats
from fence_patrol.model.fleet import RESOLUTION, Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty, State
from fence_patrol.model.summary import Miss
from fence_patrol.modes import DEFAULT_MODE, Mode
from fence_patrol.monitor.gap_log import GapLog
from fence_patrol.monitor.kernel import items
from fence_patrol.monitor.kernel.moves import PIECES_PER_PASS, apply_moves, has_room
from fence_patrol.monitor.kernel.records import NONE, CoverageState, Motion, Piece, Totals
from fence_patrol.monitor.sliding_maximum import COLUMNS, SlidingMaximum
from fence_patrol.monitor.target import with_gaps

WINDOW = 10  # optimal periods over which idleness is taken
RECENT = 2  # and over which the recent idleness is
# The right end holds items back while this many, and one for each robot, are under way.
SPARE_ITEMS = 1000

# Measured motion gets some benefit of the doubt.
BASE_REACH = 0.02  # metres beyond each end of the body
BASE_OVERSPEED = 0.2  # share above the patrol speed

_ROWS = 16_384
_ABSENT = -2  # the neighbours of a robot that is off the fence


def fastest_patrol(robot: Robot) -> float:
    """The highest speed, in its patrol direction, at which a robot counts as patrolling."""
    allowed = robot.patrol_speed * (1 + (BASE_OVERSPEED if robot.hardware else 1e-9))
    return min(allowed, (robot.patrol_speed + robot.walk_speed) / 2)


def is_patrolling(robot: Robot, velocity: float) -> bool:
    """Whether this velocity is a patrol."""
    return 0 < velocity * robot.direction <= fastest_patrol(robot)


class Coverage:
    """Follows every point's time of last patrol, and the items, through a stream of moves.

    `advance_to` brings `maximum`, `log` and `deliveries` (time, transit time, item) up to date.
    """

    def __init__(
        self, fleet: Fleet, first: State, mode: Mode = DEFAULT_MODE, dwell: float | None = None
    ) -> None:
        self._fleet = fleet
        self._mode = mode
        self.maximum = SlidingMaximum(WINDOW * _longest_period(fleet, mode))
        self.log = GapLog(self.maximum.horizon, dwell)
        self.miss: Miss | None = None  # of the target idleness, by the gaps that have closed
        self.on_gaps: Callable[[Floats], None] | None = None
        self.deliveries: Floats = np.empty((0, 3))
        self._state = _initial_state(fleet, first.time, mode)
        self._apply_moves, self._oldest = apply_moves, visits.oldest
        self._compiled = False
        self._listed: Floats | None = None  # the pieces, until the next move
        self._present = np.empty(0, int)
        self._neighbours = np.full((len(fleet.robots), 2), _ABSENT)
        self._add_pieces()
        self.set_duties(first)

    @property
    def delivered(self) -> int:
        """How many items have reached the left end."""
        return int(self._state.totals.delivered)

    @property
    def taken(self) -> int:
        """How many items have left the right end."""
        return int(self._state.totals.taken)

    def compile(self) -> None:
        """Go on in machine code, with the same results."""
        self._state = compiling.packed(self._state)
        self._apply_moves = compiling.compiled(apply_moves)
        self._oldest = compiling.compiled(visits.oldest)
        self._compiled = True

    def kernels(self) -> dict[Callable[..., Any], CoverageState]:
        """What `compile` needs machine code for, each with the state that it takes."""
        return dict.fromkeys((apply_moves, visits.oldest), self._state)

    def feed(self, moves: Floats) -> None:
        """Take in rows of (time, robot, position, velocity), in order of time."""
        self._listed = None
        table, row = moves if self._compiled else moves.data, 0
        while (row := self._apply_moves(self._state, table, row, len(moves))) < len(moves):
            self._drain()
            if not has_room(self._state):
                self._add_pieces()

    def advance_to(self, time: float) -> Floats:
        """Account for the legs under way up to `time`, and return the moves that did so."""
        traces = self._state.traces
        columns = [compiling.column(traces, name) for name in ('time', 'position', 'velocity')]
        then, position, velocity = (column[self._present] for column in columns)
        now = np.full(len(then), float(time))
        moves = np.column_stack([now, self._present, position + velocity * (now - then), velocity])
        self.feed(moves)
        self._drain()
        return moves

    def set_duties(self, state: State) -> None:
        """Follow robots off and onto the fence. Call `advance_to` first."""
        traces, totals, before = self._state.traces, self._state.totals, self._neighbours
        self._present = present = np.flatnonzero(state.duty_codes != Duty.REMOVED)
        self._neighbours = now = np.full_like(before, _ABSENT)
        now[present] = np.column_stack([np.roll(present, 1), np.roll(present, -1)])
        if len(present) and not totals.ring:
            now[present[0], 0] = now[present[-1], 1] = NONE
        changed = np.flatnonzero((now != before).any(axis=1))
        for robot in changed[now[changed, 0] == _ABSENT].tolist():
            items.note_change(self._state, robot, state.time)
            traces[robot].velocity, traces[robot].patrolling = 0.0, False
            traces[robot].left = traces[robot].right = NONE
        for robot in changed[now[changed, 0] != _ABSENT].tolist():
            traces[robot].left, traces[robot].right = now[robot].tolist()
            if before[robot, 0] == _ABSENT:
                items.put_down(self._state, robot)  # where it left, if nobody has moved since
                traces[robot].time, traces[robot].position = state.time, state.positions[robot]
        totals.circling, totals.time = self._mode.goes_round(state.duties), state.time

    def oldest(self) -> tuple[float, float]:
        """The earliest time of last patrol on the fence, and where it is."""
        return self._oldest(self._state)

    def last_patrols(self, positions: Floats) -> Floats:
        """When each of these points was last patrolled."""
        low, _, time, slope = self._pieces().T
        found = np.maximum(np.searchsorted(low, positions, 'right') - 1, 0)
        return np.asarray(time[found] + slope[found] * (positions - low[found]))

    def open_gaps(self, time: float) -> Floats:
        """The gaps that are still open, as if they all closed at this time."""
        low, high, patrolled, slope = self._pieces().T
        now, age = np.full(len(low), time), time - patrolled
        return np.array([now, age, now, age - slope * (high - low), low, high]).T

    def not_patrolled_since(self, time: float) -> list[tuple[float, float]]:
        """The stretches in which every point was last patrolled before this time."""
        found: list[tuple[float, float]] = []
        for low, high, first, slope in self._pieces().tolist():
            if max(first, first + slope * (high - low)) < time:
                joins = found and low - found[-1][1] < 1e-6 * self._fleet.fence.length
                found.append((found.pop()[0] if joins else low, high))
        return found

    def carried_items(self) -> dict[int, int]:
        """The number of each carried item, by robot."""
        loads = enumerate(compiling.column(self._state.traces, 'load').tolist())
        return {robot: load for robot, load in loads if load != NONE}

    def lying_items(self) -> list[tuple[int, float]]:
        """The number and position of each item that lies on the fence."""
        lying = np.asarray(self._state.items)[: self._state.totals.lying]
        return [(int(number), position) for position, number, _ in lying.tolist()]

    def _pieces(self) -> Floats:
        """Rows of (low, high, time, slope), from left to right."""
        if self._listed is None:
            self._listed = self._list_pieces()
        return self._listed

    def _list_pieces(self) -> Floats:
        chain: Any = self._state.pieces
        index, order = 0, []
        following = compiling.column(chain, 'next').tolist() if self._compiled else None
        while index != NONE:
            order.append(index)
            index = following[index] if following else chain[index].next
        names = 'low', 'high', 'time', 'slope'
        if self._compiled:
            rows = np.column_stack([chain[name] for name in names])[order]
        else:
            rows = np.array([attrgetter(*names)(chain[index]) for index in order])
        return np.asarray(rows[rows[:, 1] - rows[:, 0] > self._state.totals.resolution])

    def _drain(self) -> None:
        state, totals = self._state, self._state.totals
        gaps = np.asarray(state.gaps)[: totals.gap_rows]
        self.maximum.add(gaps)
        self.log.add(gaps)
        if target := self._fleet.target_idleness:
            self.miss = with_gaps(self.miss, gaps, target)
        if self.on_gaps:
            self.on_gaps(gaps)
        if totals.delivery_rows:
            new = np.asarray(state.deliveries)[: totals.delivery_rows]
            rows = np.concatenate([self.deliveries, new])
            self.deliveries = rows[rows[:, 0] >= rows[-1, 0] - self.maximum.horizon]
        totals.gap_rows = totals.delivery_rows = 0

    def _add_pieces(self) -> None:
        state, totals = self._state, self._state.totals
        count = len(state.pieces)
        more = max(count, 2 * PIECES_PER_PASS * len(state.traces))
        new = [Piece(next=count + index + 1) for index in range(more)]
        new[-1].next, totals.free_piece = totals.free_piece, count
        totals.free_pieces += more
        gaps = compiling.table(2 * (count + more) + _ROWS, COLUMNS)
        self._state = state._replace(
            pieces=compiling.extended(state.pieces, new),
            gaps=np.asarray(gaps) if self._compiled else gaps,
        )


def _longest_period(fleet: Fleet, mode: Mode) -> float:
    """The window grows when robots leave, and is longest when the weakest is left alone."""
    robots = fleet.columns
    alone = fleet.fence.length / robots.ranges + 2 * robots.turnarounds
    return max(float(alone.max()), mode.period(fleet))


def _initial_state(fleet: Fleet, start: float, mode: Mode) -> CoverageState:
    length, count = fleet.fence.length, len(fleet.robots)
    traces = [
        Motion(
            robot.body_length / 2 + (BASE_REACH if robot.hardware else 0.0),
            robot.direction,
            fastest_patrol(robot),
        )
        for robot in fleet.robots
    ]
    return CoverageState(
        traces,
        [Piece(0.0, length, start)],
        compiling.table(count + SPARE_ITEMS, 3),
        Totals(length, RESOLUTION * length, mode.carries_items(fleet), mode.ring),
        compiling.table(1, COLUMNS),
        compiling.table(count + _ROWS, 3),
    )
