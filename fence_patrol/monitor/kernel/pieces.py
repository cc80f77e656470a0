"""The time of last patrol as an exact piecewise linear function along the fence."""

import math

from fence_patrol.compiling import kernel
from fence_patrol.monitor.kernel.records import NONE, Ledger, Piece


@kernel
def sweep(ledger: Ledger, robot: int, time: float, position: float) -> None:
    """Record that a robot patrolled from its track's place and time to these."""
    track = ledger.tracks[robot]
    start, half = track.position, track.half
    low, high = min(start, position), max(start, position)
    slope = (time - track.time) / (position - start) if high > low else 0.0
    at_low = track.time if start < position else time
    if half == 0:
        _paint(ledger, robot, low, high, at_low, slope, True)
        return
    # Gaps close under the whole body at first, then at its leading edge. The next ones open at
    # its trailing edge, and under the whole body at last.
    lead = half if start < position else -half
    _paint(ledger, robot, start - half, start + half, track.time, 0.0, True)
    _paint(ledger, robot, low + lead, high + lead, at_low, slope, True)
    _paint(ledger, robot, low - lead, high - lead, at_low, slope, False)
    _paint(ledger, robot, position - half, position + half, time, 0.0, False)


@kernel
def oldest(ledger: Ledger) -> tuple[float, float]:
    """The earliest time of last patrol on the fence, and where it is."""
    time, place, index = math.inf, 0.0, 0
    while index != NONE:
        piece = ledger.pieces[index]
        if piece.high - piece.low > ledger.totals.resolution:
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
    ledger: Ledger, robot: int, low: float, high: float, time: float, slope: float, measure: bool
) -> None:
    """Replace [low, high] by one piece, and with `measure` log the gaps that this closes."""
    if low < 0:
        time -= slope * low
        low = 0.0
    high = min(high, ledger.totals.length)
    if high <= low:
        return
    index = _find(ledger, robot, low)
    if ledger.pieces[index].low < low:
        index = _split(ledger, index, low)
    kept = ledger.pieces[index]
    if kept.high > high:
        _split(ledger, index, high)
    if measure:
        _log_gap(ledger, kept, kept.high, time, slope)
    while kept.high < high:
        piece = ledger.pieces[kept.next]
        kept.high = min(piece.high, high)
        if measure:
            _log_gap(ledger, piece, kept.high, time + slope * (piece.low - low), slope)
        if piece.high > high:
            piece.time = _patrolled_at(piece, high)
            piece.low = high
        else:
            _release(ledger, kept.next)
    kept.time, kept.slope, kept.owner = time, slope, robot
    ledger.tracks[robot].piece = index


@kernel
def _log_gap(ledger: Ledger, piece: Piece, high: float, time: float, slope: float) -> None:
    """Log the ages at which a pass, at `time` on the piece's left edge, found it up to `high`."""
    if high - piece.low <= ledger.totals.resolution:
        return
    high_time = time + slope * (high - piece.low)
    low_age, high_age = time - piece.time, high_time - _patrolled_at(piece, high)
    row = ledger.totals.gap_rows
    first = 0 if slope >= 0 else 2
    ledger.gaps[row, first] = time
    ledger.gaps[row, first + 1] = low_age
    ledger.gaps[row, 2 - first] = high_time
    ledger.gaps[row, 3 - first] = high_age
    ledger.gaps[row, 4] = piece.low if low_age > high_age else high
    ledger.totals.gap_rows = row + 1


@kernel
def _find(ledger: Ledger, robot: int, position: float) -> int:
    """The piece that holds a position, searched from one that a robot nearby wrote."""
    index, near = 0, robot
    while near >= 0:
        if ledger.pieces[ledger.tracks[near].piece].owner == near:
            index = ledger.tracks[near].piece
            break
        near -= 1
    while ledger.pieces[index].low > position:
        index = ledger.pieces[index].previous
    while ledger.pieces[index].high <= position:
        index = ledger.pieces[index].next
    return index


@kernel
def _split(ledger: Ledger, index: int, position: float) -> int:
    """Cut a piece in two, and return the right part."""
    totals, left = ledger.totals, ledger.pieces[index]
    new = totals.free_piece
    right = ledger.pieces[new]
    totals.free_piece = right.next
    totals.free_pieces -= 1
    right.low, right.high = position, left.high
    right.time, right.slope, right.owner = _patrolled_at(left, position), left.slope, left.owner
    right.previous, right.next = index, left.next
    if left.next != NONE:
        ledger.pieces[left.next].previous = new
    left.high, left.next = position, new
    return new


@kernel
def _release(ledger: Ledger, index: int) -> None:
    totals, piece = ledger.totals, ledger.pieces[index]
    ledger.pieces[piece.previous].next = piece.next
    if piece.next != NONE:
        ledger.pieces[piece.next].previous = piece.previous
    piece.owner, piece.next = NONE, totals.free_piece
    totals.free_piece = index
    totals.free_pieces += 1
