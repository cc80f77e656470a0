"""Seeded random fleets. Patrol speeds are below 1 m/s, and walk speeds above."""

import random
from collections.abc import Callable

from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot

Speeds = list[tuple[float, float]]


def _patrols(draw: random.Random, size: int) -> list[float]:
    return sorted((draw.uniform(0.2, 0.95) for _ in range(size)), reverse=True)


def _walks(draw: random.Random, size: int) -> list[float]:
    return [draw.uniform(1.05, 3.0) for _ in range(size)]


FAMILIES: dict[str, Callable[[random.Random, int], Speeds]] = {
    'monotone': lambda draw, n: list(zip(_patrols(draw, n), sorted(_walks(draw, n)))),
    'constant_sum': lambda draw, n: [(p, 2 - p) for p in _patrols(draw, n)],
    'constant_product': lambda draw, n: [(p, 1 / p) for p in _patrols(draw, n)],
    'random': lambda draw, n: list(zip(_patrols(draw, n), _walks(draw, n))),
    'identical': lambda draw, n: list(zip(_patrols(draw, 1), _walks(draw, 1))) * n,
}


def random_fleet(family: str, size: int, seed: object, scattered: bool = True) -> Fleet:
    """A fleet on one metre of fence for each robot: at random starts, or at the right end."""
    draw = random.Random(f'{family} {size} {seed}')
    speeds = FAMILIES[family](draw, size)
    starts = sorted(draw.uniform(0, size) for _ in speeds)
    robots = [
        Robot(f'r{number}', patrol, walk, start=start if scattered else None)
        for number, ((patrol, walk), start) in enumerate(zip(speeds, starts), 1)
    ]
    return Fleet(Fence(size), robots)
