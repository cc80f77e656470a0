"""The time of last patrol as an exact piecewise linear function along the fence."""

import math

from fence_patrol.acceleration.compiling import kernel
from fence_patrol.monitor.kernel.records import NONE, CoverageState, Piece


@kernel
def record_pass(state: CoverageState, robot: int, time: float, position: float) -> None:
    """Record that a robot patrolled from its motion's place and time to these."""
    motion = state.traces[robot]
    start, half = motion.position, motion.half
    low, high = min(start, position), max(start, position)
    slope = (time - motion.time) / (position - start) if high > low else 0.0
    at_low = motion.time if start < position else time
    if half == 0:
        _paint(state, robot, low, high, at_low, slope, True)
        return
    # Gaps close under the whole body at first, then at its leading edge. The next ones open at
    # its trailing edge, and under the whole body at last.
    lead = half if start < position else -half
    _paint(state, robot, start - half, start + half, motion.time, 0.0, True)
    _paint(state, robot, low + lead, high + lead, at_low, slope, True)
    _paint(state, robot, low - lead, high - lead, at_low, slope, False)
    _paint(state, robot, position - half, position + half, time, 0.0, False)


@kernel
def oldest(state: CoverageState) -> tuple[float, float]:
    """The earliest time of last patrol on the fence, and where it is."""
    time, place, index = math.inf, 0.0, 0
    while index != NONE:
        piece = state.pieces[index]
        if piece.high - piece.low > state.totals.resolution:
            edge = piece.low if piece.slope > 0 else piece.high
            if _patrolled_at(piece, edge) < time:
                time = _patrolled_at(piece, edge)
                place = edge if piece.slope != 0 else (piece.low + piece.high) / 2
        index = piece.next
    return time, place


@kernel
def _patrolled_at(piece: Piece, position: float) -> float:
    return piece.time + piece.slope * (position - piece.low)


@kernel
def _paint(
    state: CoverageState,
    robot: int,
    low: float,
    high: float,
    time: float,
    slope: float,
    measure: bool,
) -> None:
    """Replace [low, high], and with `measure` log the gaps that this closes."""
    length, lap, last = state.totals.length, 0, 0
    if state.totals.ring:
        lap, last = math.floor(low / length), math.floor(high / length)
    while lap <= last:
        _paint_once(state, robot, low - lap * length, high - lap * length, time, slope, measure)
        lap += 1


@kernel
def _paint_once(
    state: CoverageState,
    robot: int,
    low: float,
    high: float,
    time: float,
    slope: float,
    measure: bool,
) -> None:
    """Make one piece of the part of [low, high] that is within the fence's length."""
    if low < 0:
        time -= slope * low
        low = 0.0
    high = min(high, state.totals.length)
    if high <= low:
        return
    index = _find(state, robot, low)
    if state.pieces[index].low < low:
        index = _split(state, index, low)
    kept = state.pieces[index]
    if kept.high > high:
        _split(state, index, high)
    if measure:
        _log_gap(state, kept, kept.high, time, slope)
    while kept.high < high:
        piece = state.pieces[kept.next]
        kept.high = min(piece.high, high)
        if measure:
            _log_gap(state, piece, kept.high, time + slope * (piece.low - low), slope)
        if piece.high > high:
            piece.time = _patrolled_at(piece, high)
            piece.low = high
        else:
            _release(state, kept.next)
    kept.time, kept.slope, kept.owner = time, slope, robot
    state.traces[robot].piece = index


@kernel
def _log_gap(state: CoverageState, piece: Piece, high: float, time: float, slope: float) -> None:
    """Log the ages at which a pass, at `time` on the piece's left edge, found it up to `high`."""
    if high - piece.low <= state.totals.resolution:
        return
    high_time = time + slope * (high - piece.low)
    low_age, high_age = time - piece.time, high_time - _patrolled_at(piece, high)
    row = state.totals.gap_rows
    first = 0 if slope >= 0 else 2
    state.gaps[row, first] = time
    state.gaps[row, first + 1] = low_age
    state.gaps[row, 2 - first] = high_time
    state.gaps[row, 3 - first] = high_age
    state.gaps[row, 4 + first // 2] = piece.low
    state.gaps[row, 5 - first // 2] = high
    state.totals.gap_rows = row + 1


@kernel
def _find(state: CoverageState, robot: int, position: float) -> int:
    """The piece that holds a position, searched from one that a robot nearby wrote."""
    index, near = 0, robot
    while near >= 0:
        if state.pieces[state.traces[near].piece].owner == near:
            index = state.traces[near].piece
            break
        near -= 1
    while state.pieces[index].low > position:
        index = state.pieces[index].previous
    while state.pieces[index].high <= position:
        index = state.pieces[index].next
    return index


@kernel
def _split(state: CoverageState, index: int, position: float) -> int:
    """Cut a piece in two, and return the right part."""
    totals, left = state.totals, state.pieces[index]
    new = totals.free_piece
    right = state.pieces[new]
    totals.free_piece = right.next
    totals.free_pieces -= 1
    right.low, right.high = position, left.high
    right.time, right.slope, right.owner = _patrolled_at(left, position), left.slope, left.owner
    right.previous, right.next = index, left.next
    if left.next != NONE:
        state.pieces[left.next].previous = new
    left.high, left.next = position, new
    return new


@kernel
def _release(state: CoverageState, index: int) -> None:
    totals, piece = state.totals, state.pieces[index]
    state.pieces[piece.previous].next = piece.next
    if piece.next != NONE:
        state.pieces[piece.next].previous = piece.previous
    piece.owner, piece.next = NONE, totals.free_piece
    totals.free_piece = index
    totals.free_pieces += 1
