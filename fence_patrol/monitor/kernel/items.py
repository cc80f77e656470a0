"""Items on their way from the right end to the left.

A robot carries one item, and only while it patrols. When it stops patrolling it puts the
item down, and the next empty-handed robot that patrols there picks it up. A robot may stop and go
on at one instant, as when it gets a new schedule. That is no stop, so items change hands only
once an instant is over.
"""

from fence_patrol.core.visits import NONE
from fence_patrol.monitor.kernel.records import NUMBER, POSITION, SINCE, CoverageState


def note_change(state: CoverageState, robot: int, time: float) -> None:
    """Remember that a robot began or ceased to patrol, for `hand_over`."""
    guard, totals = state.guards[robot], state.totals
    if guard.changed:
        return
    before, after = NONE, totals.changed
    while after > robot:
        before, after = after, state.guards[after].next_changed
    guard.changed, guard.next_changed, totals.changed_at = True, after, time
    if before == NONE:
        totals.changed = robot
    else:
        state.guards[before].next_changed = robot


def hand_over(state: CoverageState) -> None:
    """End an instant. Those who have stopped put their items down, and then the rest pick up."""
    totals = state.totals
    robot = totals.changed
    while robot != NONE:
        if not state.guards[robot].patrolling:
            put_down(state, robot)
        robot = state.guards[robot].next_changed
    while totals.changed != NONE:
        guard = state.guards[totals.changed]
        if guard.patrolling:
            pick_up(state, totals.changed, guard.position)
        guard.changed, totals.changed = False, guard.next_changed


def carry(state: CoverageState, robot: int, time: float, position: float) -> None:
    """Pick up, take and deliver items on a patrol from where the robot was to `position`."""
    guard, totals = state.guards[robot], state.totals
    # In the order in which it meets them, so that it does not matter how often anyone looks.
    pick_up(state, robot, guard.position)
    at_source = guard.position + guard.half >= totals.length - totals.resolution
    has_room = totals.taken - totals.delivered < len(state.items)
    if guard.load == NONE and at_source and has_room:
        guard.load, guard.load_since = totals.taken, guard.time
        totals.taken += 1
    pick_up(state, robot, position)
    if guard.load != NONE and position - guard.half <= totals.resolution:
        row = totals.delivery_rows
        state.deliveries[row, 0] = time
        state.deliveries[row, 1] = time - guard.load_since
        state.deliveries[row, 2] = 1.0 * guard.load
        totals.delivery_rows = row + 1
        totals.delivered += 1
        guard.load = NONE


def pick_up(state: CoverageState, robot: int, position: float) -> None:
    """Give an empty-handed robot the first item that it meets on its way to `position`."""
    guard, totals = state.guards[robot], state.totals
    if guard.load != NONE:
        return
    reach = guard.half + totals.resolution
    found = _count_up_to(state, guard.position + reach) - 1
    if found >= 0 and state.items[found, POSITION] >= position - reach:
        guard.load, guard.load_since = int(state.items[found, NUMBER]), state.items[found, SINCE]
        totals.lying -= 1
        for index in range(found, totals.lying):
            _copy(state, index + 1, index)


def put_down(state: CoverageState, robot: int) -> None:
    """Let go of a robot's item at its left edge."""
    guard, totals = state.guards[robot], state.totals
    if guard.load == NONE:
        return
    number, position = guard.load, guard.position - guard.half
    guard.load = NONE
    place = _count_up_to(state, position + totals.resolution)
    if place > 0 and state.items[place - 1, POSITION] >= position - totals.resolution:
        position = state.items[place - 1, POSITION]  # On top of it, whatever the rounding.
    for index in range(totals.lying, place, -1):
        _copy(state, index - 1, index)
    state.items[place, POSITION] = position
    state.items[place, NUMBER] = 1.0 * number
    state.items[place, SINCE] = guard.load_since
    totals.lying += 1


def _count_up_to(state: CoverageState, position: float) -> int:
    low, high = 0, state.totals.lying
    while low < high:
        middle = (low + high) // 2
        if state.items[middle, POSITION] <= position:
            low = middle + 1
        else:
            high = middle
    return low


def _copy(state: CoverageState, source: int, target: int) -> None:
    for column in range(SINCE + 1):
        state.items[target, column] = state.items[source, column]
