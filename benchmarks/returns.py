"""What stops, losses and returns cost under a schedule, for docs/explanation/replanning.md."""

import random
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from fence_patrol import Fence, Fleet, Incident, Robot, simulate
from fence_patrol.modes import MODES, Mode
from fence_patrol.simulation import Simulation

Draw = random.Random
Cases = list[tuple[Fleet, str, Draw]]  # with the name of the robot that it happens to
_RUNS = 100
_KINDS: dict[str, Callable[[str, Draw], Robot]] = {
    'identical': lambda name, _: Robot(name, 0.8, 1.5),
    'identical, with bodies': lambda name, _: Robot(name, 0.8, 1.5, body_length=0.5, turnaround=1),
    'random speeds': lambda name, draw: Robot(name, draw.uniform(0.4, 1), draw.uniform(1.1, 3)),
}


def main() -> None:
    """Print two Markdown tables."""
    for heads, cells in (
        ('Short stop | Longer stop | Loss | Periods to recover from a loss', _stops_and_losses),
        ('Peak under 1.1 | Highest peak | Within 12 periods | Most periods', _returns),
    ):
        print(f'\n| Robots | Mode | {heads} |\n' + '|---' * 6 + '|')
        for kind, make in _KINDS.items():
            for mode in (each for each in MODES.values() if each.scheduled):
                row = cells(mode, [_case(make, Draw(seed)) for seed in range(_RUNS)])
                print('|', ' | '.join([kind, f'`{mode}`', *row]), '|', flush=True)


def _case(make: Callable[[str, Draw], Robot], draw: Draw) -> tuple[Fleet, str, Draw]:
    count = draw.randint(2, 12)
    fleet = Fleet(Fence(10 * count, closed=True), [make(f'r{i}', draw) for i in range(count)])
    return fleet, draw.choice(fleet.names), draw


def _stops_and_losses(mode: Mode, cases: Cases) -> Iterator[str]:
    """Medians, and the largest in brackets."""
    short, longer = ([_stop(mode, *c, span) for c in cases] for span in ((0, 0.1), (0.1, 1)))
    for figures in (short, longer, *zip(*(_loss(mode, *case) for case in cases))):
        yield f'{np.median(figures):.2f} ({max(figures):.2f})'


def _returns(mode: Mode, cases: Cases) -> Iterator[str]:
    peaks, periods = np.array([_return(mode, *case) for case in cases]).T
    yield from (f'{np.mean(peaks < 1.1):.0%}', f'{peaks.max():.2f}')
    yield from (f'{np.mean(periods <= 12):.0%}', f'{periods.max():.1f}')


def _stop(mode: Mode, fleet: Fleet, name: str, draw: Draw, span: tuple[float, float]) -> float:
    """The peak less the time for which a robot was stalled or lifted, in periods."""
    period, action = mode.period(fleet), draw.choice(['stall', 'remove'])
    start, seconds = period * draw.uniform(3, 6), period * draw.uniform(*span)
    incidents = [Incident(start, action, name), Incident(start + seconds, 'restore', name)]
    summary = simulate(replace(fleet, incidents=incidents), mode=mode.name, duration=40 * period)
    return (max(each.peak_idleness for each in summary.incidents) - seconds) / period


def _loss(mode: Mode, fleet: Fleet, name: str, draw: Draw) -> tuple[float, float]:
    """The peak and the recovery time, in units of the best that the robots left can hold."""
    period = mode.period(fleet)
    fleet = replace(fleet, incidents=[Incident(period * draw.uniform(3, 6), 'remove', name)])
    summary = simulate(fleet, mode=mode.name, duration=100 * period)
    report, best = summary.incidents[0], summary.optimal_idleness or np.nan
    recovery = np.inf if report.recovery_time is None else report.recovery_time
    return report.peak_idleness / best, recovery / best


def _return(mode: Mode, fleet: Fleet, name: str, draw: Draw) -> tuple[float, float]:
    """The same, in units of the idleness before the return."""
    period = mode.period(fleet)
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
