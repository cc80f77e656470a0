"""Plans and days on a fence with zones."""

import random
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks import offline
from benchmarks.turns import ROUNDS, Measurement, in_turns, ratio
from fence_patrol import Fence, Fleet, Robot, Summary, Zone, plan
from fence_patrol.model.times import DAY
from fence_patrol.modes import MODES
from fence_patrol.planner.zones import parts
from fence_patrol.simulation import Simulation

_METRES = 400  # of fence for each robot, and for each zone


def zones(folder: Path) -> Iterator[Measurement]:
    """Each plan is of a new site, and no round finds a partition that is remembered.

    The robots have random speeds, and 400 m of fence and one zone each. A day is the whole command
    `simulate`, in the mode centralized. Without its start-up, zones cost more: the plan takes a
    search, and the robots at strict zones make several times as many moves. Losses and returns
    cost more too.
    """
    sites = [[_site(size, seed) for seed in range(ROUNDS + 1)] for size in (100, 1000)]
    small, large = in_turns(*(partial(_plan_next, each) for each in sites))
    text = f'{median(large):.2f} s; {ratio(large, small)} times as long as 100 and 100'
    yield 'plan, 1,000 robots and 1,000 zones', text
    for size, closed in ((100, False), (100, True), (1000, False)):
        fleets = (fleet := _site(size, 0, closed)), replace(fleet, zones=())
        run = partial(offline.command, folder, 'simulate')
        ours, bare = in_turns(*(partial(run, each, '--duration=24h') for each in fleets))
        text = f'{median(ours):.1f} s; {ratio(ours, bare)} times as long as without zones'
        yield f'a day, {size:,} robots and {size:,} zones{" on a ring" * closed}', text
    ours, bare = in_turns(*(partial(_compiled_day, each) for each in fleets))
    text = f'{median(ours):.1f} s; {ratio(ours, bare)} times as long as without zones'
    yield 'the same in machine code, without start-up', text


def _site(size: int, seed: int, closed: bool = False) -> Fleet:
    """Three in four zones are stricter than the rest, and the others need no patrol."""
    draw, held = random.Random(seed), []
    for number in range(size):
        low = _METRES * (number + draw.uniform(0, 0.75))
        target = draw.choice([180, 300, 600, None])
        held.append(Zone(f'z{number}', target, low, low + draw.uniform(10, 100)))
    robots = [
        Robot(f'r{number}', draw.uniform(0.6, 0.8), 1.6, body_length=1.1, turnaround=4)
        for number in range(size)
    ]
    fence = Fence(_METRES * size, closed=closed)
    return Fleet(fence, robots, target_idleness=900, mode='centralized', zones=held)


def _plan_next(sites: list[Fleet]) -> None:
    _forget()
    plan(sites.pop())


def _compiled_day(fleet: Fleet) -> Summary:
    _forget()
    simulation = Simulation(fleet, MODES['centralized'])
    simulation.compile()
    simulation.run(DAY)
    return simulation.summary()


def _forget() -> None:
    for remembered in (parts._divide, parts._best_cut, parts._ground):
        remembered.cache_clear()
