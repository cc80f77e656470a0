"""Turn changes of motion into passes for the meter, in the order in which each point gets them.

`IdlenessMeter.add` finds that order for any passes, at a cost for each that grows with the number
of guards. A fleet's robots keep their order along the fence, so here only neighbours are asked.
"""

import math

from fence_patrol.acceleration.compiling import kernel
from fence_patrol.core.arrays import Table
from fence_patrol.core.bouncing import position_at
from fence_patrol.core.visits import NONE, Visits, has_room, visit
from fence_patrol.monitor.kernel.items import carry, hand_over, note_change
from fence_patrol.monitor.kernel.laps import next_step
from fence_patrol.monitor.kernel.records import CoverageState


@kernel
def apply_moves(state: CoverageState, visits: Visits, moves: Table, first: int, last: int) -> int:
    """Account for these rows of moves. Return the row at which it stopped for lack of room."""
    for row in range(first, last):
        if not _has_room(state, visits):
            return row
        robot, velocity = int(moves[row, 1]), moves[row, 3]
        guard = state.guards[robot]
        time, position = moves[row, 0], moves[row, 2]
        if state.totals.changed != NONE and time > state.totals.changed_at:
            hand_over(state)
        while state.totals.circling and state.totals.time < time:
            _step_round(state, visits, time)
            if not _has_room(state, visits):
                return row
        if state.totals.ring:
            position = _in_lap(state, position, position_at(guard, time) + state.totals.length / 2)
        while not _catch_up(state, visits, robot, time, position):
            _catch_up_in_part(state, visits, robot, time)
            if not _has_room(state, visits):
                return row
        patrolling = 0 < velocity * guard.direction <= guard.fastest
        if state.totals.carrying and patrolling != guard.patrolling:
            note_change(state, robot, time)
        guard.velocity, guard.patrolling = velocity, patrolling
    return last


def _has_room(state: CoverageState, visits: Visits) -> bool:
    """Whether the tables can take one pass by every robot, the most that a move can cause."""
    robots, rows = len(state.guards), state.totals.delivery_rows
    return has_room(visits, robots) and rows + robots <= len(state.deliveries)


def _catch_up(
    state: CoverageState, visits: Visits, robot: int, time: float, position: float
) -> bool:
    """Record a robot's way to this place and time.

    A robot ahead of it may have crossed the same ground on a leg that has not ended yet. Robots
    never pass each other, so that one was there first, and is accounted for first. If that goes on
    all round a ring, record nothing and return False: a part of the way has to come first.
    """
    leftwards = position < state.guards[robot].position
    farthest, reached = robot, position
    while True:
        guard = state.guards[farthest]
        ahead = guard.left if leftwards else guard.right
        if ahead == NONE or state.totals.circling:
            break
        other = state.guards[ahead]
        there = other.position
        if state.totals.ring:
            overlap = guard.half + other.half + 2 * state.totals.resolution
            last = overlap if leftwards else state.totals.length - overlap
            if ahead == robot:
                there += -state.totals.length if leftwards else state.totals.length
            else:
                there = other.position = _in_lap(state, there, guard.position + last)
        apart = reached - there if leftwards else there - reached
        moving_away = other.velocity < 0 if leftwards else other.velocity > 0
        # One that set off from this very spot counts too: it must not find an item left later.
        clear = apart > guard.half + other.half + 2 * state.totals.resolution
        # So does one beyond a standing robot without a body, past which items are handed.
        see_through = leftwards and state.totals.carrying and other.velocity == other.half == 0
        if clear or not (see_through or (moving_away and other.time < time)):
            break
        if ahead == robot:
            return False
        farthest, reached = ahead, position_at(other, time)
    while farthest != robot:
        guard = state.guards[farthest]
        _account(state, visits, farthest, time, position_at(guard, time))
        farthest = guard.right if leftwards else guard.left
    _account(state, visits, robot, time, position)
    return True


def _catch_up_in_part(state: CoverageState, visits: Visits, robot: int, time: float) -> None:
    """Record half of a robot's way up to this time, or else a quarter, and so on."""
    guard, share, recorded = state.guards[robot], 1.0, False
    while not recorded:
        share /= 2
        until = guard.time + share * (time - guard.time)
        recorded = _catch_up(state, visits, robot, until, position_at(guard, until))


def _step_round(state: CoverageState, visits: Visits, until: float) -> None:
    """Record the way of all robots that circle, for one step towards this time."""
    time, leftmost, rightmost = next_step(state, until)
    for way in (-1, 1):
        first = robot = leftmost if way < 0 else rightmost
        while robot != NONE:
            guard = state.guards[robot]
            if (guard.velocity < 0) == (way < 0):
                position = position_at(guard, time)
                if guard.patrolling:
                    _record_pass(state, visits, robot, time, position)
                guard.time, guard.position = time, position % state.totals.length
            robot = guard.right if way < 0 else guard.left
            if robot == first:
                break
    state.totals.time = time


def _in_lap(state: CoverageState, position: float, last: float) -> float:
    """The same point of a ring, in the lap that ends at `last`."""
    return position + state.totals.length * math.floor((last - position) / state.totals.length)


def _account(
    state: CoverageState, visits: Visits, robot: int, time: float, position: float
) -> None:
    guard = state.guards[robot]
    # A leg may be too brief for the clock to show.
    least = 0.0 if state.totals.circling else state.totals.resolution
    moved = abs(position - guard.position) > least
    if guard.changed and moved:
        hand_over(state)
    if guard.patrolling and (time > guard.time or moved):
        _record_pass(state, visits, robot, time, position)
        if state.totals.carrying:
            carry(state, robot, time, position)
    guard.time, guard.position = time, position


def _record_pass(
    state: CoverageState, visits: Visits, robot: int, time: float, position: float
) -> None:
    """Record that a robot patrolled from its last place and time to these."""
    guard = state.guards[robot]
    start, half = guard.position, guard.half
    low, high = min(start, position), max(start, position)
    slope = (time - guard.time) / (position - start) if high > low else 0.0
    at_low = guard.time if start < position else time
    if half == 0:
        _visit(state, visits, robot, (low, high, at_low, slope), True)
        return
    # Gaps close under the whole body at first, then at its leading edge. The next ones open at
    # its trailing edge, and under the whole body at last.
    lead = half if start < position else -half
    _visit(state, visits, robot, (start - half, start + half, guard.time, 0.0), True)
    _visit(state, visits, robot, (low + lead, high + lead, at_low, slope), True)
    _visit(state, visits, robot, (low - lead, high - lead, at_low, slope), False)
    _visit(state, visits, robot, (position - half, position + half, time, 0.0), False)


def _visit(
    state: CoverageState,
    visits: Visits,
    robot: int,
    piece: tuple[float, float, float, float],
    closes: bool,
) -> None:
    """Visit a stretch, on a ring in each lap that it touches."""
    low, high, time, slope = piece
    length, lap, last = state.totals.length, 0, 0
    if state.totals.ring:
        lap, last = math.floor(low / length), math.floor(high / length)
    while lap <= last:
        near = _piece_near(state, visits, robot)
        index = visit(visits, near, low - lap * length, high - lap * length, time, slope, closes)
        if index != NONE:
            visits.pieces[index].guard, state.guards[robot].piece = robot, index
        lap += 1


def _piece_near(state: CoverageState, visits: Visits, robot: int) -> int:
    """The piece that this robot wrote last, or else one of the nearest robot on its left."""
    while robot >= 0 and visits.pieces[state.guards[robot].piece].guard != robot:
        robot -= 1
    return state.guards[robot].piece if robot >= 0 else 0
