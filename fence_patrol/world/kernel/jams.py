"""Tell infinitely many contacts in finite time from a busy moment.

A pile of k robots that sorts itself out hits each of its gaps about k times. A gap is jammed
when it is hit far more often than that, in one of three ways.
"""

from fence_patrol.world.kernel.records import WorldState, width

BURST = 1e-3  # share of the optimal period within which hits count as one burst
INSTANT = 1e-12  # share of the run's time below which floats cannot follow a shrinking interval
CHATTER = 10_000


def jammed(state: WorldState, gap: int) -> bool:
    """Count a contact across this gap, and say whether it shows a jam."""
    body, common = state.bodies[gap], state.common
    interval = common.now - body.last_hit
    body.last_hit = common.now
    if body.burst_hits == 0 or common.now - body.burst_start > BURST * common.period:
        body.burst_start = common.now
        body.burst_hits = 1
        body.spaced_hits = body.instant_hits = 0
        return False
    body.burst_hits += 1
    if interval > INSTANT * (common.now + common.period):
        body.spaced_hits += 1
        body.instant_hits = 0
        # So many in one burst that the run would never end.
        return _far_too_many(state, gap, body.spaced_hits, CHATTER)
    body.instant_hits += 1
    # Intervals that shrank to nothing.
    if body.instant_hits == 1 and body.spaced_hits >= 4 and body.spaced_hits > _size(state, gap):
        return True
    # A cycle at one instant.
    return _far_too_many(state, gap, body.instant_hits, 64)


def pile(state: WorldState, gap: int, within: float) -> tuple[int, int]:
    """The first and last of the bodies that hang together with this gap, ends included."""
    first, last = state.bodies[gap].left, gap
    while first > 0 and width(state, first) <= within:
        first = state.bodies[first].left
    while last < len(state.bodies) - 1 and width(state, state.bodies[last].right) <= within:
        last = state.bodies[last].right
    return first, last


def _size(state: WorldState, gap: int) -> int:
    first, last = pile(state, gap, BURST * state.common.period * state.common.top_speed)
    return last - first + 1


def _far_too_many(state: WorldState, gap: int, hits: int, step: int) -> bool:
    return hits % step == 0 and hits > 8 * _size(state, gap)
