"""The fleets that are measured."""

import random

from fence_patrol import Fence, Fleet, Robot


def monotone(size: int) -> Fleet:
    """Algorithm 3 with evenly graded speeds, on one metre of fence for each robot."""
    robots = [Robot(f'r{i + 1}', 1 - 0.6 * i / size, 1.2 + 2 * i / size) for i in range(size)]
    return Fleet(Fence(size), robots)


def uncertified(size: int) -> Fleet:
    """Jittered speeds: stable, but without the certificate, so Algorithm 4 runs to its end."""
    draw = random.Random(1)
    robots = [
        Robot(robot.name, robot.patrol_speed, robot.walk_speed * (1 + draw.uniform(-2, 2) / size))
        for robot in monotone(size).robots
    ]
    middle = size // 2
    robots[middle] = Robot('odd', robots[middle].patrol_speed, robots[middle].walk_speed * 0.97)
    return Fleet(Fence(size), robots)
