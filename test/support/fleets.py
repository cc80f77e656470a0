"""Short ways to make fleets and to run them."""

import random
from dataclasses import replace

from fence_patrol import Fence, Fleet, Hardware, Incident, Rehearsal, Robot, simulate

THREE = [(1, 2), (1 / 2, 3), (1 / 4, 4)]
DEFAULT = [(1, 1.2), (0.7, 1.6), (0.5, 2.2), (0.35, 3)]
PILE_UP = [(0.65, 2.4), (0.64, 1.5), (0.43, 2.9), (0.25, 1.5)]
ODD_NAMES = ['Müller', '_a', '巡__逻_']
# Robots on a closed fence of 12 m, with the partition's idleness, circling's, and the bound.
RINGS = [
    ([(1, 2)] * 3, 6, 4, 4),
    ([(1, 2), (0.9, 2), (0.2, 3)], 8.136, 20 / 3, 40 / 7),
    ([(1, 4), (0.4, 4), (0.25, 4)], 8.578, 12, 80 / 11),
]


def closed(fleet):
    return replace(fleet, fence=replace(fleet.fence, closed=True))


def make_fleet(speeds, length=1, rule='reverse', incidents=(), **settings):
    """A setting is one value for all robots, or a list with one for each."""
    robots = [
        Robot(
            f'r{i + 1}',
            *pair,
            **{key: v[i] if isinstance(v, list) else v for key, v in settings.items()},
        )
        for i, pair in enumerate(speeds)
    ]
    return Fleet(Fence(length), robots, rule, [Incident(*each) for each in incidents])


def random_fleet(seed, monotone=False, bodies=False, mixed=False, rule='reverse', most=6):
    draw = random.Random(seed)
    size = draw.randint(2, most)
    patrols = [draw.uniform(0.2, 0.95) for _ in range(size)]
    walks = [draw.uniform(1.05, 3) for _ in range(size)]
    if monotone:
        patrols = [0.95 - 0.75 * (i + 0.8 * draw.random()) / size for i in range(size)]
        walks = sorted(walks)
    settings = {
        'start': [i + draw.uniform(0.2, 0.8) for i in range(size)],
        'start_state': [draw.choice(['patrolling', 'walking']) for _ in range(size)],
    }
    if mixed:
        settings['patrol_direction'] = [draw.choice(['left', 'right']) for _ in range(size)]
    if bodies:
        settings['body_length'] = [draw.uniform(0, 0.3) for _ in range(size)]
        settings['turnaround'] = [draw.uniform(0, 0.1) for _ in range(size)]
    return make_fleet(list(zip(patrols, walks)), size, rule, **settings)


def optimum(fleet, without=()):
    """T = (L' + 2 sum(t/s)) / sum(1/s), worked out apart from the package."""
    robots = [robot for robot in fleet.robots if robot.name not in without]
    costs = [1 / robot.patrol_speed + 1 / robot.walk_speed for robot in robots]
    free = fleet.fence.length - sum(robot.body_length for robot in robots)
    turning = sum(robot.turnaround / cost for robot, cost in zip(robots, costs))
    return (free + 2 * turning) / sum(1 / cost for cost in costs)


def contacts_of(fleet, **limits):
    found = []
    simulate(fleet, on_contact=found.append, **limits)
    return found


def meetings_of(fleet, **limits):
    return [c.position for c in contacts_of(fleet, **limits) if 'end' not in (c.left, c.right)]


def lab_fleet(mixed=False):
    """Three quick bases, and no flaws. If mixed, a turns on the spot and b is simulated."""
    turner = {'reverses': False, 'turn_speed': 3.5} if mixed else {}
    a = Hardware('a/cmd_vel', False, odom='a/odom', bumper='a/bump', acceleration=3, **turner)
    b = None if mixed else Hardware('b/cmd_vel', pose='b/pose', acceleration=3)
    c = Hardware('c/cmd_vel', odom='c/odom', acceleration=3)
    robots = [
        Robot('a', 0.6, 0.65, start=1.0, body_length=0.6, hardware=a),
        Robot('b', 0.36, 0.7, start=2.0, body_length=0.6, hardware=b),
        Robot('c', 0.22, 0.75, start=3.0, body_length=0.6, hardware=c),
    ]
    return Fleet(Fence(4.6 if mixed else 3.8, (1, -2), 0.7), robots, rehearsal=Rehearsal(flaws=0))


def flawless(fleet):
    return replace(fleet, rehearsal=Rehearsal(flaws=0))


def nav2_fleet(fence, starts, seed=0, obstacles=(), **more):
    """TurtleBots on drifting odometry, with a localiser and a lidar."""
    robots = []
    for name, speeds, start in zip('abc', [(0.15, 0.17), (0.12, 0.19), (0.09, 0.21)], starts):
        topics = {key: f'{name}/{key}' for key in ('cmd_vel', 'odom', 'pose', 'scan')}
        base = Hardware(**topics | {'size': 0.18} | more)
        robots.append(Robot(name, *speeds, start=start, body_length=0.36, hardware=base))
    return Fleet(fence, robots, rehearsal=Rehearsal(seed, obstacles=obstacles))


def renamed(fleet, names):
    return replace(fleet, robots=[replace(r, name=name) for r, name in zip(fleet.robots, names)])


def changed(fleet, index, **fields):
    robots = list(fleet.robots)
    robots[index] = replace(robots[index], **fields)
    return replace(fleet, robots=robots)
