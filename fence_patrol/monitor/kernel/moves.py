"""Turn changes of motion into patrol passes, in the order they happened."""

import math

from fence_patrol.acceleration.compiling import Table, kernel
from fence_patrol.core.visits import record_pass
from fence_patrol.monitor.kernel.items import carry, hand_over, note_change
from fence_patrol.monitor.kernel.laps import step_round
from fence_patrol.monitor.kernel.records import NONE, CoverageState, Motion

PIECES_PER_PASS = 8  # the most that one pass can add


@kernel
def apply_moves(state: CoverageState, moves: Table, first: int, last: int) -> int:
    """Account for these rows of moves. Return the row at which it stopped for lack of room."""
    for row in range(first, last):
        if not has_room(state):
            return row
        robot, velocity = int(moves[row, 1]), moves[row, 3]
        motion = state.traces[robot]
        time, position = moves[row, 0], moves[row, 2]
        if state.totals.changed != NONE and time > state.totals.changed_at:
            hand_over(state)
        while state.totals.circling and state.totals.time < time:
            step_round(state, time)
            if not has_room(state):
                return row
        if state.totals.ring:
            position = _in_lap(state, position, _expected(motion, time) + state.totals.length / 2)
        _catch_up(state, robot, time, position)
        patrolling = 0 < velocity * motion.direction <= motion.fastest
        if state.totals.carrying and patrolling != motion.patrolling:
            note_change(state, robot, time)
        motion.velocity, motion.patrolling = velocity, patrolling
    return last


@kernel
def has_room(state: CoverageState) -> bool:
    """Whether the tables can take one pass by every robot, the most that a move can cause."""
    totals, robots = state.totals, len(state.traces)
    return (
        totals.free_pieces >= PIECES_PER_PASS * robots
        and totals.gap_rows + 2 * len(state.pieces) <= len(state.gaps)
        and totals.delivery_rows + robots <= len(state.deliveries)
    )


@kernel
def _catch_up(state: CoverageState, robot: int, time: float, position: float) -> None:
    """Bring a robot's motion to this place and time.

    A robot ahead of it may have crossed the same ground on a leg that has not ended yet. Robots
    never pass each other, so that one was there first, and is accounted for first.
    """
    leftwards = position < state.traces[robot].position
    farthest, reached = robot, position
    while True:
        motion = state.traces[farthest]
        ahead = motion.left if leftwards else motion.right
        if ahead == NONE or state.totals.circling:
            break
        other = state.traces[ahead]
        if state.totals.ring:
            overlap = motion.half + other.half + 2 * state.totals.resolution
            last = overlap if leftwards else state.totals.length - overlap
            other.position = _in_lap(state, other.position, motion.position + last)
        apart = reached - other.position if leftwards else other.position - reached
        moving_away = other.velocity < 0 if leftwards else other.velocity > 0
        # One that set off from this very spot counts too: it must not find an item left later.
        clear = apart > motion.half + other.half + 2 * state.totals.resolution
        # So does one beyond a standing robot without a body, past which items are handed.
        see_through = leftwards and state.totals.carrying and other.velocity == other.half == 0
        if clear or not (see_through or (moving_away and other.time < time)):
            break
        farthest, reached = ahead, _expected(other, time)
    while farthest != robot:
        motion = state.traces[farthest]
        _account(state, farthest, time, _expected(motion, time))
        farthest = motion.right if leftwards else motion.left
    _account(state, robot, time, position)


@kernel
def _in_lap(state: CoverageState, position: float, last: float) -> float:
    """The same point of a ring, in the lap that ends at `last`."""
    return position + state.totals.length * math.floor((last - position) / state.totals.length)


@kernel
def _expected(motion: Motion, time: float) -> float:
    return motion.position + motion.velocity * (time - motion.time)


@kernel
def _account(state: CoverageState, robot: int, time: float, position: float) -> None:
    motion = state.traces[robot]
    # A leg may be too brief for the clock to show.
    least = 0.0 if state.totals.circling else state.totals.resolution
    moved = abs(position - motion.position) > least
    if motion.changed and moved:
        hand_over(state)
    if motion.patrolling and (time > motion.time or moved):
        record_pass(state, robot, time, position)
        if state.totals.carrying:
            carry(state, robot, time, position)
    motion.time, motion.position = time, position
