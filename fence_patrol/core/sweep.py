"""Turn passes, which may overlap and cross, into visits in the order that each point gets them.

Here a pass is a row of a table: from its start to its end, a guard watches a stretch whose two
edges each move at one speed. The sweep goes from one pass's end to the next. Only passes that
share ground can spoil each other's order, so only those are cut. It allocates nothing.
"""

from typing import NamedTuple

from fence_patrol.core.arrays import Table
from fence_patrol.core.visits import NONE, Visits, has_room, visit

# The columns of a pass. Each edge's place at the end comes `LATER` than its place at the start.
SINCE, UNTIL, LOW, HIGH, LATER = 0, 1, 2, 3, 2
_ROUNDING = 1e-13


class Sweep(NamedTuple):
    """The passes are in order of their starts. What has been visited is cut off their fronts."""

    passes: Table
    active: Table  # the rows that have begun and not ended
    stretches: Table  # in the form of passes, what one step visits
    hints: Table  # for equal parts of the fence, a piece that was last seen there


def sweep(
    state: Sweep, visits: Visits, row: int, count: int, until: float
) -> tuple[int, int, bool]:
    """Visit the passes that end by `until`, from this row on, with `count` of them active.

    Return the same two numbers, and whether it stopped early for want of room.
    """
    passes, active = state.passes, state.active
    while count or row < len(passes):
        first = 0
        for index in range(1, count):
            if passes[active[index], UNTIL] < passes[active[first], UNTIL]:
                first = index
        while row < len(passes) and (
            not count or passes[row, SINCE] < passes[active[first], UNTIL]
        ):
            active[count] = row
            if passes[row, UNTIL] < passes[active[first], UNTIL]:
                first = count
            row, count = row + 1, count + 1
        active[0], active[first] = active[first], active[0]
        end = passes[active[0], UNTIL]
        if end > until:
            break
        size, end = _earliest(state, _sharing_ground(state, count, end), end)
        if not has_room(visits, size):
            return row, count, True
        end = _first_crossing(state, size, end, visits.usage.length)
        start = passes[active[0], SINCE]
        _visit_in_order(state, visits, _cut_off(state, size, end), start, end)
        for index in range(size - 1, -1, -1):
            if passes[active[index], UNTIL] <= end:
                count -= 1
                active[index] = active[count]
    return row, count, False


def _edge(passes: Table, row: int, edge: int, time: float) -> float:
    origin: float = passes[row, edge]
    target: float = passes[row, edge + LATER]
    if time == passes[row, UNTIL]:
        return target
    share: float = (time - passes[row, SINCE]) / (passes[row, UNTIL] - passes[row, SINCE])
    return origin + (target - origin) * share


def _sharing_ground(state: Sweep, count: int, end: float) -> int:
    """Put behind the first active pass all that shared ground links to it by then. Count them."""
    passes, active = state.passes, state.active
    low = min(passes[active[0], LOW], passes[active[0], LOW + LATER])
    high = max(passes[active[0], HIGH], passes[active[0], HIGH + LATER])
    size, before = 1, 0
    while size > before:
        before = size
        for index in range(before, count):
            row = active[index]
            left, right = passes[row, LOW], passes[row, HIGH]
            if min(left, passes[row, LOW + LATER]) >= high or passes[row, SINCE] >= end:
                continue
            if max(right, passes[row, HIGH + LATER]) <= low:
                continue
            left = min(left, _edge(passes, row, LOW, end))
            right = max(right, _edge(passes, row, HIGH, end))
            if left < high and right > low:
                low, high = min(low, left), max(high, right)
                active[index], active[size] = active[size], row
                size += 1
    return size


def _earliest(state: Sweep, count: int, end: float) -> tuple[int, float]:
    """Put first those that start first. Return how many they are, and when another starts."""
    passes, active = state.passes, state.active
    size, start = 0, end
    for index in range(count):
        row = active[index]
        if passes[row, SINCE] < start:
            size, start, end = 0, passes[row, SINCE], start
        if passes[row, SINCE] == start:
            active[index], active[size] = active[size], row
            size += 1
        else:
            end = min(end, passes[row, SINCE])
    return size, end


def _first_crossing(state: Sweep, count: int, end: float, length: float) -> float:
    """When one edge of these passes first crosses another, or else `end`."""
    passes, active = state.passes, state.active
    start = passes[active[0], SINCE]
    for first in range(2 * count if count > 1 else 0):
        row, edge = active[first // 2], LOW + first % 2
        for second in range(2 * count if passes[row, edge] != passes[row, edge + LATER] else 0):
            other, its_edge = active[second // 2], LOW + second % 2
            before = passes[row, edge] - passes[other, its_edge]
            after = _edge(passes, row, edge, end) - _edge(passes, other, its_edge, end)
            if before * after < 0 and abs(before) > _ROUNDING * (length + abs(passes[row, edge])):
                time = start + (end - start) * before / (before - after)
                end = time if start < time < end else end
    return end


def _cut_off(state: Sweep, count: int, end: float) -> int:
    """Move the fronts of these passes to `stretches`, left first, with overlaps as one."""
    passes, active, stretches = state.passes, state.active, state.stretches
    middle = (passes[active[0], SINCE] + end) / 2
    for index in range(1, count):  # an insertion sort, as they are mostly in order
        row, place = active[index], index
        low = _edge(passes, row, LOW, middle)
        while place and _edge(passes, active[place - 1], LOW, middle) > low:
            active[place], place = active[place - 1], place - 1
        active[place] = row
    last, farthest = -1, 0.0
    for index in range(count):
        row = active[index]
        low, high = _edge(passes, row, LOW, end), _edge(passes, row, HIGH, end)
        apart = last < 0 or passes[row, LOW] + low > farthest
        if apart:
            last += 1
            stretches[last, LOW], stretches[last, LOW + LATER] = passes[row, LOW], low
        if apart or passes[row, HIGH] + high > farthest:
            stretches[last, HIGH], stretches[last, HIGH + LATER] = passes[row, HIGH], high
            farthest = passes[row, HIGH] + high
        passes[row, SINCE], passes[row, LOW], passes[row, HIGH] = end, low, high
    return last + 1


def _visit_in_order(state: Sweep, visits: Visits, count: int, start: float, end: float) -> None:
    """Gaps close under a guard at first, then at its leading edge.

    The next ones open at its trailing edge, and under it at last. No edges cross. Of two that go
    the same way, the one in front comes first. Two that go opposite ways share no ground.
    """
    table = state.stretches
    for row in range(count):
        _visit(state, visits, table[row, LOW], table[row, HIGH], start, start, True)
    for step in range(4 * count):  # from left to right, and back
        leftwards = step < 2 * count
        index = step if leftwards else 4 * count - 1 - step
        row, edge = index // 2, LOW + index % 2
        origin, target = table[row, edge], table[row, edge + LATER]
        if target < origin if leftwards else target > origin:
            _visit(state, visits, origin, target, start, end, leftwards == (edge == LOW))
    for row in range(count):
        _visit(state, visits, table[row, LOW + LATER], table[row, HIGH + LATER], end, end, False)


def _visit(
    state: Sweep,
    visits: Visits,
    origin: float,
    target: float,
    start: float,
    end: float,
    closes: bool,
) -> None:
    if origin == target:
        return
    hints, length = state.hints, visits.usage.length
    scale = (len(hints) - 1) / length
    part = int(min(max(origin, 0.0), length) * scale)
    near = hints[part] if visits.pieces[hints[part]].guard != NONE else 0
    low, high, time = (origin, target, start) if origin < target else (target, origin, end)
    index = visit(visits, near, low, high, time, (end - start) / (target - origin), closes)
    if index != NONE:
        visits.pieces[index].guard = 0  # which shows that it is in use
        hints[part] = hints[int(min(max(target, 0.0), length) * scale)] = index
