"""Measurements without ROS."""

import csv
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.simpy_model import SimpyModel
from fence_patrol import Fleet, save_fleet, simulate


def median_seconds(work: Callable[[], object]) -> float:
    """The median of three timings."""
    times = []
    for _ in range(3):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def simulate_rate(fleet: Fleet, contacts: int, mode: str = 'distributed') -> float:
    """Contacts a second of a whole call of `simulate`."""
    return contacts / median_seconds(lambda: simulate(fleet, mode=mode, contacts=contacts))


def simulate_seconds(fleet: Fleet, duration: float, mode: str = 'distributed') -> float:
    """Seconds of a whole call of `simulate`."""
    return median_seconds(lambda: simulate(fleet, mode=mode, duration=duration))


def simpy_rate(fleet: Fleet, contacts: int) -> float:
    """Contacts a second of the SimPy model, once it is seen to compute the same run."""
    model = SimpyModel(fleet)
    model.run(5000)
    if abs(model.environment.now - simulate(fleet, contacts=5000).duration) > 1e-6:
        raise AssertionError('the SimPy model does not bounce as simulate does')
    return contacts / median_seconds(lambda: SimpyModel(fleet).run(contacts))


def sweep_contacts(folder: Path, *options: str) -> int:
    """Run `fence-patrol sweep` with one worker, and count the contacts of all its rows."""
    rows = folder / 'sweep.csv'
    words = [sys.executable, '-m', 'fence_patrol', 'sweep', '--workers=1', f'--output={rows}']
    subprocess.run([*words, *options], capture_output=True, check=True)
    with rows.open() as file:
        return sum(int(row['contacts']) for row in csv.DictReader(file))


def command(folder: Path, name: str, fleet: Fleet, *options: str) -> tuple[float, float]:
    """The same as `timed`, for a command on this fleet."""
    save_fleet(fleet, folder / 'fleet.yaml')
    return timed(name, str(folder / 'fleet.yaml'), *options)


def timed(*arguments: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one `fence-patrol` command."""
    words = [sys.executable, '-m', 'fence_patrol', *arguments]
    # A child's peak includes its parent's at the fork, so a small process stands between.
    probe = (
        'import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True, '
        'check=True); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)'
    )
    began = time.perf_counter()
    peak = subprocess.check_output([sys.executable, '-c', probe, *words])
    return time.perf_counter() - began, int(peak) / 1024
