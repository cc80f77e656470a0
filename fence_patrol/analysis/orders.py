"""The cheapest robots that hold a fence with zones, and their order along it.

The further some robots get, the less is left for the rest. So of all orders of the same robots,
only the one that gets furthest matters. The search adds one robot at a time to each of those.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from fence_patrol.analysis.inventory import Inventory, Order
from fence_patrol.analysis.mixes import Cost, Goal
from fence_patrol.core.ground import Ground, Guard
from fence_patrol.core.zones import ring_cuts
from fence_patrol.model.fleet import MAX_ROBOTS
from fence_patrol.planner.zones.parts import ground_of, guard_of

_MOST_STEPS = 100_000  # robots added in one search. With more, only the best mixes go on.
_LEAST_MIXES = 4

_Mix = tuple[float, tuple[int, ...], Any]  # how far it gets, its counts, (last kind, those before)


def cheapest_order(inventory: Inventory, ratio: float, goal: Goal) -> tuple[Cost, Order] | None:
    """The cheapest robots that hold this target ratio, if any do."""
    guards, fence = list(map(guard_of, inventory.planned)), inventory.site.fence
    ground = ground_of(inventory.site, guards)
    cuts = ring_cuts(ground) if fence.closed else [ground.guarded(0.0, fence.length)]
    robots = ground.load(0.0, fence.length) / ratio / max(g.patrolling_range for g in guards)
    steps = len(guards) * (min(robots, MAX_ROBOTS) + len(ground.targets))
    cuts = cuts[:: math.ceil(len(cuts) * steps / _MOST_STEPS)]
    room = max(int(_MOST_STEPS / steps / len(cuts)), _LEAST_MIXES)
    best: tuple[Cost, Any] = (math.inf, 0), None
    for cut in cuts:
        for count, done in enumerate(_covering(inventory, ground, guards, cut, ratio, room), 1):
            for _, counts, chain in done:
                cost = goal.cost(count, inventory.spares(dict(enumerate(counts))))
                best = min(best, (cost, chain), key=lambda each: each[0])
            if count >= min(best[0][0], MAX_ROBOTS):
                break
    (cost, chain), order = best, []
    while chain:
        kind, chain = chain
        order.append(kind)
    return (cost, tuple(order[::-1])) if order else None


def _covering(
    inventory: Inventory,
    ground: Ground,
    guards: Sequence[Guard],
    stretch: tuple[float, float],
    ratio: float,
    room: int,
) -> Iterator[list[_Mix]]:
    """The mixes of one robot that cover a stretch, those of two, and so on."""
    # It does not matter how many there are of a kind that needs no spares and never runs out.
    counted = [
        bool(share or most < MAX_ROBOTS)
        for share, most in zip(inventory.spare_shares, inventory.most)
    ]
    mixes: list[_Mix] = [(stretch[0], (0,) * len(guards), None)]
    while mixes:
        found: dict[tuple[int, ...], _Mix] = {}
        for reached, counts, chain in mixes:
            for kind, guard in enumerate(guards):
                low, high = ground.reach(guard, reached, ratio)
                if low < high and counts[kind] < inventory.most[kind]:
                    more = (*counts[:kind], counts[kind] + counted[kind], *counts[kind + 1 :])
                    if more not in found or high > found[more][0]:
                        found[more] = high, more, (kind, chain)
        yield [mix for mix in found.values() if mix[0] >= stretch[1]]
        mixes = [mix for mix in found.values() if mix[0] < stretch[1]]
        if len(mixes) > room:
            mixes = _best(inventory, mixes, room)


def _best(inventory: Inventory, mixes: list[_Mix], room: int) -> list[_Mix]:
    """Those that get furthest, and those that need fewer spares than all that get further."""
    mixes.sort(key=lambda mix: -mix[0])
    kept, least = [], math.inf
    for mix in mixes:
        if (spares := inventory.spare_shares @ mix[1]) < least:
            kept.append(mix)
            least = spares
    kept = kept[:: math.ceil(2 * len(kept) / room)]
    return list({mix[1]: mix for mix in kept + mixes[: room - len(kept)]}.values())
