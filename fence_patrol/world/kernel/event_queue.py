"""A tournament tree over a fixed set of slots: entry 1 is the earliest, lowest slot first."""

import math
from dataclasses import dataclass

from fence_patrol.compiling import kernel


@dataclass(slots=True)
class Entry:
    """When the event in a slot is due."""

    time: float
    slot: int


def empty_agenda(slots: int) -> list[Entry]:
    """Make a tree whose second half holds the slots, with nothing due."""
    leaves = 1 << (slots - 1).bit_length()
    return [Entry(math.inf, max(index - leaves, 0)) for index in range(2 * leaves)]


@kernel
def due(agenda: list[Entry], slot: int) -> float:
    """When this slot's event is due."""
    return agenda[len(agenda) // 2 + slot].time


@kernel
def book(agenda: list[Entry], slot: int, time: float) -> None:
    """Set when this slot's event is due, in O(log n)."""
    index = len(agenda) // 2 + slot
    if agenda[index].time == time:
        return
    agenda[index].time = time
    while index > 1:
        first = index & -2
        winner = agenda[first + (agenda[first + 1].time < agenda[first].time)]
        index >>= 1
        parent = agenda[index]
        if parent.slot == winner.slot and parent.time == winner.time:
            break
        parent.time = winner.time
        parent.slot = winner.slot
