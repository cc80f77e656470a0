"""A tournament tree over a fixed set of slots: entry 1 is the earliest, lowest slot first."""

import math
from dataclasses import dataclass


@dataclass(slots=True)
class Entry:
    """When the event in a slot is due."""

    time: float
    slot: int


def empty_queue(slots: int) -> list[Entry]:
    """Make a tree whose second half holds the slots, with nothing due."""
    leaves = 1 << (slots - 1).bit_length()
    return [Entry(math.inf, max(index - leaves, 0)) for index in range(2 * leaves)]


def due(queue: list[Entry], slot: int) -> float:
    """When this slot's event is due."""
    return queue[len(queue) // 2 + slot].time


def set_due(queue: list[Entry], slot: int, time: float) -> None:
    """Set when this slot's event is due, in O(log n)."""
    index = len(queue) // 2 + slot
    if queue[index].time == time:
        return
    queue[index].time = time
    while index > 1:
        first = index & -2
        winner = queue[first + (queue[first + 1].time < queue[first].time)]
        index >>= 1
        parent = queue[index]
        if parent.slot == winner.slot and parent.time == winner.time:
            break
        parent.time = winner.time
        parent.slot = winner.slot
