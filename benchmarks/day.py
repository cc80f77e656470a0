"""A day of 100 robots on batteries, beside the same day without."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.turns import Measurement, in_turns, ratio
from fence_patrol import Fence, Fleet, Robot, Summary
from fence_patrol.model.times import DAY, HOUR
from fence_patrol.modes import MODES
from fence_patrol.simulation import Simulation

_ENOUGH, _TOO_FEW = 50, 49  # spares


def batteries(_: Path) -> Iterator[Measurement]:
    """Both days are in machine code from the start, though `simulate` would not compile them.

    A day is 24 h on a ring of 40 km, with a charge of 4 h and 2 h away. With too few spares, each
    loss and each return costs a new plan for all robots, while circling undisturbed costs almost
    nothing. One spare short, a place stays vacant for hours, so there are few such plans. The
    memory is the peak of Python's and numpy's allocations.
    """
    cases = [(mode, _ENOUGH) for mode in ('circling', 'centralized', 'distributed')]
    for mode, spares in (*cases, ('circling', _TOO_FEW)):
        fleet = _site(spares)
        summary = _run(fleet, mode)
        if summary.jam or bool(summary.short_handed) != (spares == _TOO_FEW):
            raise AssertionError('this is not the day that was meant')
        ours, bare = in_turns(partial(_run, fleet, mode), partial(_run, fleet.undisturbed(), mode))
        what = 'one spare short' if summary.short_handed else f'{summary.reliefs} reliefs'
        text = f'{median(ours):.2f} s; {ratio(ours, bare)} times as long as without'
        yield f'a day on batteries, 100 robots, {mode}, {what}', text
    one, ten = (_megabytes(_site(_ENOUGH), days) for days in (1, 10))
    yield 'a day on batteries, peak allocation', f'{one:.1f} MB; ten days {ten:.1f} MB'


def _site(spares: int) -> Fleet:
    """Circling, they pass each point every 500 s."""
    rover = Robot('r', 0.8, 1.5, count=100, endurance=4 * HOUR, recharge=2 * HOUR, spares=spares)
    return Fleet(Fence(40_000, closed=True), [rover])


def _run(fleet: Fleet, mode: str, days: int = 1) -> Summary:
    simulation = Simulation(fleet, MODES[mode])
    simulation.compile()
    simulation.run(days * DAY)
    return simulation.summary()


def _megabytes(fleet: Fleet, days: int) -> float:
    tracemalloc.start()
    _run(fleet, 'circling', days)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
