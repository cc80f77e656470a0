"""What a loss and a return cost on random sites with zones, for docs/explanation/replanning.md."""

import random
from dataclasses import replace
from itertools import product

import numpy as np

from fence_patrol import Fence, Fleet, Incident, Robot, Zone, plan
from fence_patrol.modes import MODES
from fence_patrol.simulation import Simulation

_RUNS, _LENGTH = 100, 2000


def _site(seed: int, alike: bool, closed: bool) -> Fleet:
    """From 4 to 12 robots, up to three strict zones, and a stretch that needs no patrol."""
    draw, zones = random.Random(seed), []
    for number, target in enumerate([None, *draw.choices([180, 300], k=draw.randint(1, 3))]):
        low = draw.uniform(0, 0.85 * _LENGTH)
        zones.append(
            Zone(f'z{number}', target, low, low + draw.uniform(20, 80 if target else 300))
        )
    robots = [
        Robot(
            f'r{number}',
            0.7 if alike else draw.uniform(0.5, 0.9),
            1.6,
            body_length=1,
            turnaround=4,
        )
        for number in range(draw.randint(4, 12))
    ]
    fence = Fence(_LENGTH, closed=closed)
    return Fleet(fence, robots, target_idleness=900, mode='centralized', zones=zones)


def _peaks(fleet: Fleet, seed: int) -> tuple[float, float]:
    """After a loss, and after a return. Both are multiples of the ratio without that robot."""
    draw = random.Random(-seed)
    name = draw.choice(fleet.names)
    fewer = plan(replace(fleet, robots=[robot for robot in fleet.robots if robot.name != name]))
    assert fewer.target_ratio and fewer.optimal_idleness
    period, peaks = fewer.optimal_idleness, []
    time = period * draw.uniform(12, 13)
    loss = [Incident(time, 'remove', name)]
    for incidents in (loss, [Incident(0, 'remove', name), Incident(time, 'restore', name)]):
        simulation = Simulation(replace(fleet, incidents=incidents), MODES['centralized'])
        simulation.run(time - 1e-3)
        simulation.summary()
        meter = simulation.meter.coverage.zones
        assert meter
        meter.worst[:] = 0  # Only what comes after the change counts.
        simulation.run(time + 60 * period)
        peaks.append((simulation.summary().target_ratio or 0.0) / fewer.target_ratio)
    return peaks[0], peaks[1]


def main() -> None:
    """Print a Markdown table."""
    print('| Robots | Fence | Loss | Return |\n|---|---|---|---|')
    for alike, closed in product((True, False), (False, True)):
        peaks = np.array([_peaks(_site(seed, alike, closed), seed) for seed in range(_RUNS)])
        figures = np.percentile(peaks, [50, 90, 100], axis=0).T
        cells = ' | '.join(
            f'{middle:.2f} ({most:.2f}, {worst:.2f})' for middle, most, worst in figures
        )
        robots, fence = 'identical' if alike else 'random speeds', 'closed' if closed else 'open'
        print(f'| {robots} | {fence} | {cells} |')


main()
