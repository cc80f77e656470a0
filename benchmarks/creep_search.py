"""Search for fleets that do not settle under creep, for docs/explanation/theory.md.

`python -m benchmarks.creep_search [FLEETS [FOLDER]]` tries that many fleets of each family, and
saves those that fail in the folder. It is seeded, so it always tries the same ones.

Patrol speeds are drawn from 0.2 to 0.95 m/s and walk speeds from 1.05 to 3 m/s, with a metre of
free fence for each robot. Extreme patrol speeds are 0.1 to 10 m/s, with walk speeds of 1.01 to 101
times those. The wrong order is the opposite of monotone, from random starts. In the other
families, half of the fleets start at random, and half as in Algorithm 3. In those that use
`either`, half are of identical robots. Bodies are up to 1 m long. Short turnarounds take up to 5%
of the time that the quickest robot needs for a metre and back, and long ones up to 50%.
"""

import random
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from fence_patrol import Fence, Fleet, Robot, save_fleet
from fence_patrol.model.partition import optimal_partition
from fence_patrol.simulation import Simulation

NEAR = 1.002  # times the best partition's period
SOON, LATE = 700, 20_000  # periods
OUTCOMES = 'Settled', 'Settled late', 'Not settled', 'Jammed'

Draw = random.Random
Speeds = list[tuple[float, float]]


def unequal(draw: Draw) -> Speeds:
    """Patrol and walk speeds for 2 to 16 robots."""
    return [(draw.uniform(0.2, 0.95), draw.uniform(1.05, 3)) for _ in range(draw.randint(2, 16))]


def identical(draw: Draw) -> Speeds:
    """All as the first."""
    speeds = unequal(draw)
    return speeds[:1] * len(speeds)


def wrong_order(draw: Draw) -> Speeds:
    """The opposite of monotone."""
    patrols, walks = zip(*unequal(draw))
    return list(zip(sorted(patrols), sorted(walks, reverse=True)))


def extreme(draw: Draw) -> Speeds:
    """Patrol speeds up to 100 times apart, and walk speeds of 1.01 to 101 times those."""
    patrols = [10 ** draw.uniform(-1, 1) for _ in unequal(draw)]
    return [(patrol, patrol * (1 + 10 ** draw.uniform(-2, 2))) for patrol in patrols]


def either(draw: Draw) -> Speeds:
    """Identical or unequal robots."""
    return draw.choice([identical, unequal])(draw)


def fleet_of(
    speeds: Callable[[Draw], Speeds],
    draw: Draw,
    *,
    directions: tuple[str, ...] = ('left',),
    body: float = 0.0,
    turnaround: float = 0.0,
    creep: float = 1.0,
) -> Fleet:
    """A metre of free fence for each robot. Half of the fleets start as in Algorithm 3.

    Turnarounds are up to this share of the time that the quickest robot takes for a metre and
    back, and `creep` multiplies the default creep speed. Identical robots stay identical.
    """
    pairs = speeds(draw)
    metre = min(1 / patrol + 1 / walk for patrol, walk in pairs)
    shares = {pair: (draw.random(), draw.random()) for pair in pairs}
    bodies = [body * shares[pair][0] for pair in pairs]
    places = sorted(draw.uniform(0, len(pairs)) for _ in pairs)
    scattered = draw.random() < 0.5 or speeds is wrong_order  # Algorithm 3 would sort them.
    robots = [
        Robot(
            f'r{i + 1}',
            *pair,
            draw.choice(directions),
            places[i] + sum(bodies[:i]) + bodies[i] / 2 if scattered else None,
            body_length=bodies[i],
            turnaround=turnaround * metre * shares[pair][1],
        )
        for i, pair in enumerate(pairs)
    ]
    fleet = Fleet(Fence(len(pairs) + sum(bodies)), robots, 'creep')
    return fleet if creep == 1 else replace(fleet, creep_speed=creep * fleet.least_range)


FAMILIES: dict[str, Callable[[Draw], Fleet]] = {
    'Identical': partial(fleet_of, identical),
    'Random': partial(fleet_of, unequal),
    'Wrong order': partial(fleet_of, wrong_order),
    'Mixed patrol directions': partial(fleet_of, either, directions=('left', 'right')),
    'Extreme speeds': partial(fleet_of, extreme),
    'Bodies': partial(fleet_of, either, body=1.0),
    'Short turnarounds': partial(fleet_of, either, turnaround=0.05),
    'Bodies and short turnarounds': partial(fleet_of, either, body=1.0, turnaround=0.05),
    'Bodies and long turnarounds': partial(fleet_of, either, body=1.0, turnaround=0.5),
    **{
        f'creep_speed times {factor:g}': partial(fleet_of, either, creep=factor)
        for factor in (0.1, 0.5, 1.5, 2, 4)
    },
}


def outcome(fleet: Fleet) -> tuple[str, float]:
    """How the run ends, and its idleness then as a multiple of the best partition's."""
    simulation, period = Simulation(fleet), optimal_partition(fleet).period
    simulation.compile()
    for periods, word in zip((SOON, LATE), OUTCOMES):
        simulation.run(periods * period)
        summary = simulation.summary()
        ratio = (summary.idleness or 0.0) / period
        if summary.jam or ratio < NEAR:
            return 'Jammed' if summary.jam else word, ratio
    return 'Not settled', ratio


def main(fleets: str = '300', folder: str = '') -> None:
    """Print a Markdown table."""
    print('| Fleets |', ' | '.join(OUTCOMES), '| Worst |\n|---|---|---|---|---|---|')
    for name, make in FAMILIES.items():
        counts, worst = Counter[str](), 1.0
        for seed in range(int(fleets)):
            word, ratio = outcome(fleet := make(random.Random(f'{name} {seed}')))
            counts[word] += 1
            worst = worst if word == 'Jammed' else max(worst, ratio)
            if folder and word in OUTCOMES[2:]:
                save_fleet(fleet, Path(folder, f'{name} {seed}.yaml'.lower().replace(' ', '-')))
        cells = ' | '.join(str(counts[word]) for word in OUTCOMES)
        print(f'| {name} | {cells} | {worst:.3f} |', flush=True)


if __name__ == '__main__':
    main(*sys.argv[1:])
