"""How costs grow with the job. Runs that are compared are both compiled, or neither."""

import os
import random
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks import offline
from benchmarks.fleets import monotone, ring
from benchmarks.turns import Measurement, in_turns, ratio
from fence_patrol import Fleet, Incident, plan
from fence_patrol.modes import MODES
from fence_patrol.simulation import Simulation


def growth(folder: Path) -> Iterator[Measurement]:
    """Three jobs, each beside a tenth of it or beside plain Python.

    Both runs with incidents are compiled from the start. The run in plain Python is timed once.
    """
    small, large = in_turns(*(partial(plan, _bodies(size), 'circling') for size in (1000, 10_000)))
    text = f'{median(large):.2f} s; {ratio(large, small)} times as long as for 1,000'
    yield 'plan on a ring with bodies, 10,000 robots', text
    few, many = in_turns(*(partial(_compiled, _incidents(count)) for count in (200, 2000)))
    text = f'{median(many):.1f} s; {ratio(many, few)} times as long as 200'
    yield 'centralized, 10 robots, 2,000 incidents', text
    run = partial(offline.command, folder, 'simulate', monotone(2000), '--mode=centralized')
    run()  # Fills numba's cache.
    seconds = median(run()[0] for _ in range(3))
    with patch.dict(os.environ, FENCE_PATROL_COMPILE='0'):
        yield 'centralized, 2,000 robots', f'{seconds:.1f} s; {run()[0]:.0f} s if never compiled'


def _bodies(size: int) -> Fleet:
    fleet = ring(size)
    return replace(fleet, robots=[replace(robot, body_length=0.1) for robot in fleet.robots])


def _incidents(count: int) -> Fleet:
    """Every five seconds a robot leaves or returns."""
    fleet, draw = monotone(10), random.Random(1)
    incidents = [
        Incident(10 * number + delay, action, name)
        for number, name in enumerate(draw.choices(fleet.names, k=count // 2))
        for delay, action in ((5, 'remove'), (10, 'restore'))
    ]
    return replace(fleet, incidents=incidents)


def _compiled(fleet: Fleet) -> None:
    simulation = Simulation(fleet, MODES['centralized'])
    simulation.compile()
    simulation.run(fleet.incidents[-1].at + 5)
