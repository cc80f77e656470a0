"""The time of each point's last visit, as an exact piecewise linear function along the fence.

A visit replaces the pieces under it, and so closes a *gap* for each: the time for which that
ground went unpatrolled. Long runs compile these functions, so they allocate nothing: the pieces
are a linked list in a fixed pool, and results go to tables.
"""

from dataclasses import dataclass
from typing import NamedTuple

from fence_patrol.core.arrays import Table

# Stretches narrower than this share of the fence are rounding, not geometry.
RESOLUTION = 1e-9
NONE = -1
# A gap's row says that, from its start to its end, a guard found ages that changed linearly.
START, START_AGE, END, END_AGE, START_PLACE, END_PLACE = range(6)
COLUMNS = 6
PIECES_A_PASS = 8  # the most that one pass can add


@dataclass(slots=True)
class Piece:
    """From `low` to `high`, the last visit was at `time + slope * (x - low)`."""

    low: float = 0.0
    high: float = 0.0
    time: float = 0.0
    slope: float = 0.0
    guard: int = NONE  # A caller may set it, to search from here next time.
    previous: int = NONE
    next: int = NONE


@dataclass(slots=True)
class Usage:
    """The fence's size, and how much of the pool and of the table of gaps is in use."""

    length: float
    resolution: float
    free_piece: int = NONE  # the first unused piece. The others are chained by `next`.
    free_pieces: int = 0
    gap_rows: int = 0


class Visits(NamedTuple):
    """The pieces that are linked from piece 0 cover the fence exactly."""

    pieces: list[Piece]
    usage: Usage
    gaps: Table
    listing: Table


def visit(
    visits: Visits, near: int, low: float, high: float, time: float, slope: float, closes: bool
) -> int:
    """Make one piece of [low, high], and return it, or NONE if that misses the fence.

    The search starts at the piece `near`. A visit that `closes` gaps logs them.
    """
    if low < 0:
        time -= slope * low
        low = 0.0
    high = min(high, visits.usage.length)
    if high <= low:
        return NONE
    index = _find(visits, near, low)
    if visits.pieces[index].low < low:
        index = _split(visits, index, low)
    kept = visits.pieces[index]
    if kept.high > high:
        _split(visits, index, high)
    if closes:
        _log_gap(visits, kept, kept.high, time, slope)
    while kept.high < high:
        piece = visits.pieces[kept.next]
        kept.high = min(piece.high, high)
        if closes:
            _log_gap(visits, piece, kept.high, time + slope * (piece.low - low), slope)
        if piece.high > high:
            piece.time, piece.low = _visited_at(piece, high), high
        else:
            _release(visits, kept.next)
    kept.time, kept.slope = time, slope
    return index


def has_room(visits: Visits, passes: int) -> bool:
    """Whether the pool and the table of gaps can take so many more passes."""
    usage, most_gaps = visits.usage, 2 * len(visits.pieces)
    enough = usage.free_pieces >= PIECES_A_PASS * passes
    return enough and usage.gap_rows + most_gaps <= len(visits.gaps)


def list_pieces(visits: Visits) -> int:
    """Write (low, high, time, slope) of each piece to `listing`, left first, and count them."""
    index, row, listing = 0, 0, visits.listing
    while index != NONE:
        piece = visits.pieces[index]
        if piece.high - piece.low > visits.usage.resolution:
            listing[row, 0], listing[row, 1] = piece.low, piece.high
            listing[row, 2], listing[row, 3] = piece.time, piece.slope
            row += 1
        index = piece.next
    return row


def _visited_at(piece: Piece, position: float) -> float:
    return piece.time + piece.slope * (position - piece.low)


def _log_gap(visits: Visits, piece: Piece, high: float, time: float, slope: float) -> None:
    """Log the ages that a visit, at `time` on the piece's left edge, found up to `high`."""
    if high - piece.low <= visits.usage.resolution:
        return
    gaps, row, high_time = visits.gaps, visits.usage.gap_rows, time + slope * (high - piece.low)
    left, right = (time, time - piece.time), (high_time, high_time - _visited_at(piece, high))
    gaps[row, START], gaps[row, START_AGE] = left if slope >= 0 else right
    gaps[row, END], gaps[row, END_AGE] = right if slope >= 0 else left
    places = (piece.low, high) if slope >= 0 else (high, piece.low)
    gaps[row, START_PLACE], gaps[row, END_PLACE] = places
    visits.usage.gap_rows = row + 1


def _find(visits: Visits, index: int, position: float) -> int:
    while visits.pieces[index].low > position:
        index = visits.pieces[index].previous
    while visits.pieces[index].high <= position:
        index = visits.pieces[index].next
    return index


def _split(visits: Visits, index: int, position: float) -> int:
    """Cut a piece in two, and return the right part."""
    usage, left, new = visits.usage, visits.pieces[index], visits.usage.free_piece
    right = visits.pieces[new]
    usage.free_piece, usage.free_pieces = right.next, usage.free_pieces - 1
    right.low, right.high = position, left.high
    right.time, right.slope, right.guard = _visited_at(left, position), left.slope, left.guard
    right.previous, right.next = index, left.next
    if left.next != NONE:
        visits.pieces[left.next].previous = new
    left.high, left.next = position, new
    return new


def _release(visits: Visits, index: int) -> None:
    usage, piece = visits.usage, visits.pieces[index]
    visits.pieces[piece.previous].next = piece.next
    if piece.next != NONE:
        visits.pieces[piece.next].previous = piece.previous
    piece.guard, piece.next = NONE, usage.free_piece
    usage.free_piece, usage.free_pieces = index, usage.free_pieces + 1
