"""Random sites with zones, and their best partitions by brute force."""

import math
import random

import numpy as np

from fence_patrol import Fence, Fleet, Robot, Zone

LENGTH = 24
STEP = 0.25  # metres between the cuts that are tried. Zones and bodies keep to it.


def site(length, target, zones, robots, closed=False, **settings):
    """Zones are (target, from, to), and robots their two speeds."""
    return Fleet(
        Fence(length, closed=closed),
        [Robot(f'r{n}', *speeds, **settings) for n, speeds in enumerate(robots, 1)],
        target_idleness=target,
        zones=[Zone(f'z{n}', *zone) for n, zone in enumerate(zones, 1)],
        mode='centralized',
    )


def random_site(seed, fewest=1, most=5):
    """The seed's bits say if it is closed, the robots differ, have bodies, and stand to turn."""
    draw = random.Random(seed)
    closed, mixed, bodies, turns = (seed >> bit & 1 for bit in range(4))
    zones = []
    for number, target in enumerate([8, *draw.choices([None, None, 6, 15, 90], k=3)]):
        low = draw.randrange(LENGTH - 1)
        high = low + draw.choice([1, 1, 2, 5])
        high = (high - 1) % LENGTH + 1 if closed else min(high, LENGTH)
        zones.append(Zone(f'z{number}', target, low, high))

    def robot(number):
        own = draw.uniform(0.4, 1), draw.uniform(1.1, 3), draw.choice(['left', 'right'])
        speeds = own if mixed else (0.7, 1.6)
        return Robot(f'r{number}', *speeds, body_length=0.25 * bodies, turnaround=0.4 * turns)

    robots = list(map(robot, range(draw.randint(fewest, most))))
    fence = Fence(LENGTH, closed=bool(closed))
    return Fleet(fence, robots, target_idleness=40, zones=zones, mode='centralized')


def target_at(fleet, x):
    x %= fleet.fence.length
    held = [
        zone.target_idleness or math.inf
        for zone in fleet.zones
        if (zone.from_ < x < zone.to if zone.from_ < zone.to else not zone.to < x < zone.from_)
    ]
    return min(held, default=fleet.target_idleness)


def ratios(fleet, robot):
    """That of each stretch from one step to another, in two laps. It is 0 with nothing guarded."""
    count = round(fleet.fence.length / STEP) * (1 + fleet.fence.closed)
    targets = [target_at(fleet, (k + 0.5) * STEP) for k in range(count)]
    table = np.full((count + 1, count + 1), math.inf)
    for first in range(count + 1):
        least, walked, gap, guarded = math.inf, 0.0, 0.0, []
        table[first, first] = math.inf if robot.body_length else 0.0
        for k in range(first, count):
            if targets[k] < math.inf:
                walked += max(gap - robot.body_length, 0.0) * bool(guarded)
                least, gap, guarded = min(least, targets[k]), 0.0, [*guarded[:1], k]
            else:
                gap += STEP
            if (k + 1 - first) * STEP > robot.body_length:
                metres = (guarded[-1] + 1 - guarded[0]) * STEP if guarded else 0.0
                stroke = max(metres - robot.body_length, 0.0)
                period = (stroke - walked) / robot.patrol_speed + 2 * robot.turnaround
                table[first, k + 1] = (period + (stroke + walked) / robot.walk_speed) / least
    return table


def brute_force(fleet):
    """The least ratio over all cuts at whole steps."""
    count = round(fleet.fence.length / STEP)
    tables, least = [ratios(fleet, robot) for robot in fleet.robots], math.inf
    for start in range(count if fleet.fence.closed else 1):
        best = tables[0][start, start : start + count + 1]
        for table in tables[1:]:
            part = table[start : start + count + 1, start : start + count + 1]
            best = np.maximum(best[:, None], part).min(axis=0)
        least = min(least, best[-1])
    return least
