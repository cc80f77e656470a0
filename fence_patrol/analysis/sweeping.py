"""Simulate many seeded fleets on all cores."""

import itertools
import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from fence_patrol.analysis import order
from fence_patrol.analysis.families import random_fleet
from fence_patrol.analysis.recurrence import Recurrence
from fence_patrol.analysis.verdict import RADIUS_UP_TO, stability
from fence_patrol.model.fleet import Disturbances
from fence_patrol.model.partition import optimal_partition
from fence_patrol.simulation import Simulation
from fence_patrol.world.retransmitter import REPEAT_TIME

_NEAR_ENOUGH = 1.01  # times the optimum

Row = dict[str, Any]


@dataclass(frozen=True)
class Case:
    """One run. Cases that differ only in rule or disturbances share their fleet."""

    family: str
    size: int
    rule: str
    speed_noise: float
    reaction_delay: float
    contact_loss: float
    fleet: int
    seed: int
    starts: str
    periods: float


def cases(*axes: Sequence[Any]) -> list[Case]:
    """Every combination of these values, given in the order of a case's fields."""
    return [Case(*values) for values in itertools.product(*axes)]


def _run_case(case: Case) -> Row:
    """The row for one case. It depends on nothing else."""
    fleet = random_fleet(case.family, case.size, (case.seed, case.fleet), case.starts == 'random')
    seed = case.seed * 1_000_003 + case.fleet
    noise = Disturbances(seed, case.speed_noise, case.reaction_delay, case.contact_loss)
    fleet = replace(fleet, rule=case.rule, disturbances=noise)
    simulation = Simulation(fleet, repeat_time=REPEAT_TIME)
    simulation.run(case.periods * optimal_partition(fleet).period)
    summary = simulation.summary()
    settled = (summary.ratio or 0.0) <= _NEAR_ENOUGH
    small = case.size <= RADIUS_UP_TO
    return {
        **asdict(case),
        'monotone': order.is_monotone(fleet),
        'stable': stability(fleet, RADIUS_UP_TO)[0],
        'spectral_radius': round(Recurrence(fleet).spectral_radius(), 9) if small else None,
        'outcome': 'jammed' if summary.jam else 'settled' if settled else 'unsettled',
        'duration': summary.duration,
        'contacts': summary.contacts,
        'idleness': None if summary.jam else summary.idleness,
        'optimal_idleness': summary.optimal_idleness,
        'ratio': None if summary.jam else summary.ratio,
    }


def run_cases(
    planned: Sequence[Case], workers: int, stop: Callable[[], bool]
) -> Iterator[tuple[int, Row]]:
    """Yield each row, with its case's index, as it is finished.

    The workers leave Ctrl-C to the caller. Once `stop()`, only rows that are ready still come.
    """
    workers, ready = min(workers, len(planned)), multiprocessing.Semaphore(0)
    with multiprocessing.Pool(workers, _leave_signals, [ready]) as pool:
        for _ in range(workers):  # One that still has our handlers would ignore the pool's end.
            ready.acquire()
        results, left = pool.imap_unordered(_numbered, enumerate(planned)), len(planned)
        while left:
            stopping = stop()
            try:
                yield results.next(0 if stopping else 0.1)
                left -= 1
            except multiprocessing.TimeoutError:
                if stopping:
                    return


def _numbered(pair: tuple[int, Case]) -> tuple[int, Row]:
    return pair[0], _run_case(pair[1])


def _leave_signals(ready: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    ready.release()
