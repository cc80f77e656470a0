"""What a return costs under a schedule: the table in docs/failures.md."""

import random
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fence_patrol import Fence, Fleet, Incident, Robot
from fence_patrol.modes import MODES, Mode
from fence_patrol.simulation import Simulation

Draw = random.Random
_RUNS = 100
_KINDS: dict[str, Callable[[str, Draw], Robot]] = {
    'identical': lambda name, _: Robot(name, 0.8, 1.5),
    'identical, with bodies': lambda name, _: Robot(name, 0.8, 1.5, body_length=0.5, turnaround=1),
    'random speeds': lambda name, draw: Robot(name, draw.uniform(0.4, 1), draw.uniform(1.1, 3)),
}


def main() -> None:
    """Print a Markdown table."""
    print('| Robots | Mode | Peak under 1.1 | Highest peak | Within 12 periods | Most periods |')
    print('|---' * 6 + '|')
    for kind, make in _KINDS.items():
        for mode in (each for each in MODES.values() if each.scheduled):
            peaks, periods = np.array([_run(make, mode, Draw(seed)) for seed in range(_RUNS)]).T
            cells = f'{np.mean(peaks < 1.1):.0%}', f'{peaks.max():.2f}'
            more = f'{np.mean(periods <= 12):.0%}', f'{periods.max():.1f}'
            print('|', ' | '.join([kind, f'`{mode}`', *cells, *more]), '|', flush=True)


def _run(make: Callable[[str, Draw], Robot], mode: Mode, draw: Draw) -> tuple[float, float]:
    """The peak and the recovery time, in units of the idleness before the return."""
    count = draw.randint(2, 12)
    fleet = Fleet(Fence(10 * count, closed=True), [make(f'r{i}', draw) for i in range(count)])
    period, name = mode.period(fleet), draw.choice(fleet.names)
    back = period * draw.uniform(60, 63)
    incidents = [Incident(2 * period, 'remove', name), Incident(back, 'restore', name)]
    simulation = Simulation(replace(fleet, incidents=incidents), mode)
    simulation.run(back - 1e-6)
    before = max(simulation.summary().recent_idleness or 0.0, period)
    simulation.run(back + 60 * before)
    report = simulation.summary().incidents[-1]
    recovery = np.inf if report.recovery_time is None else report.recovery_time
    return report.peak_idleness / before, recovery / before


if __name__ == '__main__':
    main()
