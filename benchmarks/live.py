"""Measurements over DDS, on this machine alone."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from fence_patrol import Fleet, save_fleet
from fence_patrol.bringup.node_list import node_list
from fence_patrol.bringup.processes import Processes
from fence_patrol.monitor.report import read_report
from fence_patrol.options import Options

LOCAL = {'ROS_AUTOMATIC_DISCOVERY_RANGE': 'LOCALHOST', 'ROS_LOCALHOST_ONLY': '1'}
if os.environ.get('ROS_DISTRO') != 'humble':
    del LOCAL['ROS_LOCALHOST_ONLY']
_SECONDS = 5.0


@dataclass(frozen=True)
class Measured:
    """Seconds until the robots set off; then contacts a second, summed RSS, and cores in use."""

    start_up: float
    rate: float
    megabytes: float
    cores: float


def round_trip_rate() -> float:
    """Bare rclpy round trips a second."""
    words, environment = [sys.executable, '-m', 'benchmarks.ping'], {**os.environ, **LOCAL}
    with subprocess.Popen([*words, 'pong'], env=environment, stderr=subprocess.DEVNULL) as pong:
        try:
            return float(subprocess.check_output([*words, 'ping'], env=environment, timeout=90))
        finally:
            pong.terminate()


def measure(folder: Path, fleet: Fleet, speed: float) -> Measured:
    """Start the node list, and watch it for five seconds."""
    save_fleet(fleet, folder / 'fleet.yaml')
    path = folder / 'report.json'
    path.unlink(missing_ok=True)
    options = Options(fleet=str(folder / 'fleet.yaml'), speed=speed, report=str(path))
    processes, began = Processes(print), time.monotonic()

    def sample(after: float) -> tuple[float, int, float]:
        while processes.running('fence_world'):
            processes.listen(0.05)
            report = read_report(path)
            if report and report.summary.duration and time.monotonic() > after:
                return time.monotonic(), report.summary.contacts, _usage(processes)[0]
        raise RuntimeError('the world ended early')

    try:
        processes.start(node_list(fleet, options), '/benchmark', LOCAL)
        up = sample(0.0)[0]
        first = sample(up + 1)
        seconds, contacts, busy = (b - a for a, b in zip(first, sample(first[0] + _SECONDS)))
        return Measured(up - began, contacts / seconds, _usage(processes)[1], busy / seconds)
    finally:
        processes.close()


def _usage(processes: Processes) -> tuple[float, float]:
    """The CPU seconds and the resident megabytes of all nodes."""
    stats = [
        Path(f'/proc/{pid}/stat').read_text().rpartition(')')[2].split() for pid in processes.ids
    ]
    busy = sum(int(stat[11]) + int(stat[12]) for stat in stats) / os.sysconf('SC_CLK_TCK')
    return busy, sum(int(stat[21]) for stat in stats) * os.sysconf('SC_PAGE_SIZE') / 2**20
