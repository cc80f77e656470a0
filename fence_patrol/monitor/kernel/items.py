"""Items on their way from the right end to the left.

A robot carries one item, and only while it patrols. When it stops patrolling it puts the
item down, and the next empty-handed robot that patrols there picks it up. A robot may stop and go
on at one instant, as when it gets a new schedule. That is no stop, so items change hands only
once an instant is over.
"""

from fence_patrol.acceleration.compiling import kernel
from fence_patrol.monitor.kernel.records import NONE, NUMBER, POSITION, SINCE, CoverageState


@kernel
def note_change(state: CoverageState, robot: int, time: float) -> None:
    """Remember that a robot began or ceased to patrol, for `hand_over`."""
    motion, totals = state.traces[robot], state.totals
    if motion.changed:
        return
    before, after = NONE, totals.changed
    while after > robot:
        before, after = after, state.traces[after].next_changed
    motion.changed, motion.next_changed, totals.changed_at = True, after, time
    if before == NONE:
        totals.changed = robot
    else:
        state.traces[before].next_changed = robot


@kernel
def hand_over(state: CoverageState) -> None:
    """End an instant. Those who have stopped put their items down, and then the rest pick up."""
    totals = state.totals
    robot = totals.changed
    while robot != NONE:
        if not state.traces[robot].patrolling:
            put_down(state, robot)
        robot = state.traces[robot].next_changed
    while totals.changed != NONE:
        motion = state.traces[totals.changed]
        if motion.patrolling:
            pick_up(state, totals.changed, motion.position)
        motion.changed, totals.changed = False, motion.next_changed


@kernel
def carry(state: CoverageState, robot: int, time: float, position: float) -> None:
    """Pick up, take and deliver items on a patrol from the robot's motion to `position`."""
    motion, totals = state.traces[robot], state.totals
    # In the order in which it meets them, so that it does not matter how often anyone looks.
    pick_up(state, robot, motion.position)
    at_source = motion.position + motion.half >= totals.length - totals.resolution
    has_room = totals.taken - totals.delivered < len(state.items)
    if motion.load == NONE and at_source and has_room:
        motion.load, motion.load_since = totals.taken, motion.time
        totals.taken += 1
    pick_up(state, robot, position)
    if motion.load != NONE and position - motion.half <= totals.resolution:
        row = totals.delivery_rows
        state.deliveries[row, 0] = time
        state.deliveries[row, 1] = time - motion.load_since
        state.deliveries[row, 2] = 1.0 * motion.load
        totals.delivery_rows = row + 1
        totals.delivered += 1
        motion.load = NONE


@kernel
def pick_up(state: CoverageState, robot: int, position: float) -> None:
    """Give an empty-handed robot the first item that it meets on its way to `position`."""
    motion, totals = state.traces[robot], state.totals
    if motion.load != NONE:
        return
    reach = motion.half + totals.resolution
    found = _count_up_to(state, motion.position + reach) - 1
    if found >= 0 and state.items[found, POSITION] >= position - reach:
        motion.load, motion.load_since = int(state.items[found, NUMBER]), state.items[found, SINCE]
        totals.lying -= 1
        for index in range(found, totals.lying):
            _copy(state, index + 1, index)


@kernel
def put_down(state: CoverageState, robot: int) -> None:
    """Let go of a robot's item at its left edge."""
    motion, totals = state.traces[robot], state.totals
    if motion.load == NONE:
        return
    number, position = motion.load, motion.position - motion.half
    motion.load = NONE
    place = _count_up_to(state, position + totals.resolution)
    if place > 0 and state.items[place - 1, POSITION] >= position - totals.resolution:
        position = state.items[place - 1, POSITION]  # On top of it, whatever the rounding.
    for index in range(totals.lying, place, -1):
        _copy(state, index - 1, index)
    state.items[place, POSITION] = position
    state.items[place, NUMBER] = 1.0 * number
    state.items[place, SINCE] = motion.load_since
    totals.lying += 1


@kernel
def _count_up_to(state: CoverageState, position: float) -> int:
    low, high = 0, state.totals.lying
    while low < high:
        middle = (low + high) // 2
        if state.items[middle, POSITION] <= position:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _copy(state: CoverageState, source: int, target: int) -> None:
    for column in range(SINCE + 1):
        state.items[target, column] = state.items[source, column]
