"""The best partition of a fence with zones: the one whose largest ratio is least.

Any part of a stretch that a robot can hold, it can hold too. So at a given ratio it is best to
give each robot in turn as much as it can take, and bisection finds the least ratio at which that
covers the fence. Where all ground has one target, the result is that of Algorithm 1.

Three steps follow:

- A robot whose stretch ends at the edge of a zone usually has time left. It shares the work evenly
  with those before it, back to the last such edge. That lowers their ratios, but not the largest.
- A robot with a body always moves a little, to patrol the ground under it. If robots differ in
  their turnarounds, or crowd a zone, making room for that can leave the ratio above the least.
- A robot with a tiny stretch would turn all the time. So it walks back slowly, and its ratio is at
  least a hundredth of the largest.
"""

import heapq
import math
import random
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from fence_patrol.core.ground import Ground, Guard, Part
from fence_patrol.core.partition import best_partition

Stretch = tuple[float, float]

_TIE = 1e-9  # share by which one ratio must beat another, so that rounding decides nothing
LEAST_STROKE = 0.1  # bodies, for a robot that has to move only to patrol the ground under it
_LEAST_SHARE = 0.01  # of the time that it is allowed. With less to do, a robot does not hurry.
_MOST_STEPS = 500_000  # robots and sections, in all the cuts of a ring that are tried


def divide(ground: Ground, guards: Sequence[Guard], low: float, high: float) -> tuple[Part, ...]:
    """The best partition of [low, high] among these robots, in their order.

    Those that do not set the ratio share their ground as evenly as the zones allow.
    """
    stretches = _with_room(guards, _stretches(ground, guards, low, high), low, high)
    parts = [ground.part(guard, *stretch) for guard, stretch in zip(guards, stretches)]
    least = _LEAST_SHARE * max((part.ratio for part in parts), default=0.0)
    return tuple(
        part._replace(period=max(part.period, least * part.target)) if part.stroke else part
        for part in parts
    )


def least_ratio(ground: Ground, guards: Sequence[Guard], low: float, high: float) -> float:
    """The least ratio at which the robots cover [low, high], which has guarded ends."""
    above = ground.load(low, high) / sum(guard.patrolling_range for guard in guards)
    below = above * _TIE  # Bodies alone may cover it.
    while not _covers(ground, guards, low, high, above):
        below, above = above, 2 * above
    while below < (middle := (below + above) / 2) < above:
        enough = _covers(ground, guards, low, high, middle)
        below, above = (below, middle) if enough else (middle, above)
    return above


def ring_cuts(ground: Ground) -> list[Stretch]:
    """Where a ring may best be cut, each time with the guarded ground of the lap from there on.

    To move all cuts to the right changes no period, until one of them comes to a stricter target,
    a corner or a gap. So some best partition has a cut there.
    """
    length, edges, targets, _, turns = ground
    found = [
        ground.guarded(edges[k] - length, edges[k])
        for k in range(1, len(targets))
        if edges[k] >= length and (targets[k] < targets[k - 1] or turns[k])
        if targets[k] < math.inf
    ]
    return found or [(0.0, length)]


def best_cut(ground: Ground, guards: Sequence[Guard], firsts: int) -> tuple[float, int]:
    """Where to cut a ring, and which of the `firsts` first robots then begins there.

    In a shuffled order, few cuts beat all before them. The others cost one pass each.
    """
    cuts, best, least = ring_cuts(ground), (0.0, 0), math.inf
    total, most = len(cuts) * firsts, _MOST_STEPS // (len(guards) + len(ground.targets) // 2) + 1
    draw = random.Random(0).random
    if total <= most:
        choices = sorted(product(cuts, range(firsts)), key=lambda _: draw())
    else:
        choices = [(cuts[int(draw() * len(cuts))], int(draw() * firsts)) for _ in range(most)]
    for (low, high), first in choices:
        order = [*guards[first:], *guards[:first]]
        if least == math.inf or _covers(ground, order, low, high, least * (1 - _TIE)):
            best, least = (low, first), least_ratio(ground, order, low, high)
    return best


def _in_turn(
    ground: Ground, guards: Sequence[Guard], low: float, high: float, ratio: float
) -> Iterator[Stretch]:
    """Each robot takes as much as it can, until nothing is left."""
    for guard in guards:
        begin, end = ground.reach(guard, low, ratio)
        yield begin, (low := min(end, high))
        if low >= high:
            return


def _covers(
    ground: Ground, guards: Sequence[Guard], low: float, high: float, ratio: float
) -> bool:
    return any((low := ground.reach(guard, low, ratio)[1]) >= high for guard in guards)


def _stretches(ground: Ground, guards: Sequence[Guard], low: float, high: float) -> list[Stretch]:
    """A robot that stops at the edge of a zone has time left. So divide again up to each edge."""
    found: list[Stretch] = []
    waiting, edges = [(len(guards), low, high)], set(ground.edges)
    while waiting:
        count, *ends = waiting.pop()
        group, (low, high) = guards[len(found) : len(found) + count], ground.guarded(*ends)
        if count <= 1 or low == high:
            found += [(low, high)] * count
            continue
        if len(ground.sections(low, high)) == 1:
            plain = best_partition(group, high, low)
            if all(plain.strokes):
                found += pairwise(plain.cuts)
                continue
        ratio = least_ratio(ground, group, low, high)
        taken = list(_in_turn(ground, group, low, high, ratio * (1 + _TIE / 100)))
        lasts = [i for i, (begin, end) in enumerate(taken[:-1]) if begin < end and end in edges]
        if lasts:
            runs = [taken[a + 1 : b + 1] for a, b in pairwise([-1, *lasts, len(taken) - 1])]
            counts = _with_the_rest(ground, group, runs)
            waiting += [(n, run[0][0], run[-1][1]) for n, run in zip(counts, runs)][::-1]
        else:
            taken = list(_in_turn(ground, group, low, high, ratio))
            found += taken + [(high, high)] * (count - len(taken))
    return found


def _with_the_rest(
    ground: Ground, guards: Sequence[Guard], runs: Sequence[Sequence[Stretch]]
) -> list[int]:
    """How many robots each run of stretches gets. Only identical ones can move up to make room."""
    counts = [len(run) for run in runs]
    if len(set(guards)) > 1:
        return [*counts[:-1], len(guards) - sum(counts[:-1])]
    parts = ([ground.part(guards[0], *each) for each in run] for run in runs)
    work = [sum(part.stroke / part.target for part in run) for run in parts]
    busiest = sorted((-each / count, i) for i, (each, count) in enumerate(zip(work, counts)))
    for _ in range(len(guards) - sum(counts)):
        counts[i := busiest[0][1]] += 1
        heapq.heapreplace(busiest, (-work[i] / counts[i], i))
    return counts


def _with_room(
    guards: Sequence[Guard], stretches: Sequence[Stretch], low: float, high: float
) -> list[Stretch]:
    """The stretches, with any that is no longer than its robot's body widened."""
    free = max(high - low - sum(guard.body_length for guard in guards), 0.0)
    needs = []
    for guard, (begin, end) in zip(guards, stretches):
        body = guard.body_length
        least, own = min(LEAST_STROKE * body, free / len(guards)), end - begin - body
        needs.append(body + (min(own, least) if own > 1e-6 * body else least))
    found = list(stretches)
    for i in reversed(range(len(found))):
        end = min(found[i][1], high)
        found[i] = (high := min(found[i][0], end - needs[i])), end
    for i, (begin, end) in enumerate(found):
        begin = max(begin, low)
        found[i] = begin, (low := max(end, begin + needs[i]) if begin > found[i][0] else end)
    return found
