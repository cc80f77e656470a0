"""Measurements over DDS, on this machine alone."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fence_patrol import Fleet, save_fleet
from fence_patrol.bringup.processes import Processes
from fence_patrol.bringup.stages import stage_of
from fence_patrol.monitor.report import read_report
from fence_patrol.options import Options

LOCAL = {'ROS_AUTOMATIC_DISCOVERY_RANGE': 'LOCALHOST', 'ROS_LOCALHOST_ONLY': '1'}
if os.environ.get('ROS_DISTRO') != 'humble':
    del LOCAL['ROS_LOCALHOST_ONLY']
_SECONDS = 5.0
_PATIENCE = 180.0


@dataclass(frozen=True)
class Measured:
    """Seconds until the robots set off; then contacts a second, and what all nodes use."""

    start_up: float
    rate: float
    megabytes: float
    cores: dict[str, float]  # by node


def round_trip_rate() -> float:
    """Bare rclpy round trips a second."""
    words, environment = [sys.executable, '-m', 'benchmarks.ping'], {**os.environ, **LOCAL}
    with subprocess.Popen([*words, 'pong'], env=environment, stderr=subprocess.DEVNULL) as pong:
        try:
            return float(subprocess.check_output([*words, 'ping'], env=environment, timeout=90))
        finally:
            pong.terminate()


def measure(folder: Path, fleet: Fleet, **chosen: Any) -> Measured:
    """Start the node list with these options, and watch it for five seconds."""
    save_fleet(fleet, folder / 'fleet.yaml')
    path = folder / 'report.json'
    path.unlink(missing_ok=True)
    options = Options(fleet=str(folder / 'fleet.yaml'), report=str(path), **chosen)
    nodes, said = stage_of(fleet, options).nodes(), list[str]()
    processes, began = Processes(said.append), time.monotonic()

    def sample(after: float) -> tuple[float, int, list[float]]:
        while processes.running(nodes[0].executable) and time.monotonic() < began + _PATIENCE:
            processes.listen(0.05)
            report = read_report(path)
            if report and report.summary.duration and time.monotonic() > after:
                return time.monotonic(), report.summary.contacts, _usage(processes)[0]
        raise RuntimeError('\n'.join(['the run ended early, or never set off', *said]))

    try:
        processes.start(nodes, '/benchmark', {**LOCAL, 'OPENBLAS_NUM_THREADS': '1'})
        up = sample(0.0)[0]
        first = sample(up + 1)
        last = sample(first[0] + _SECONDS)
        seconds, names = last[0] - first[0], [node.name or str(node) for node in nodes]
        cores = {name: (b - a) / seconds for name, a, b in zip(names, first[2], last[2])}
        return Measured(up - began, (last[1] - first[1]) / seconds, _usage(processes)[1], cores)
    finally:
        processes.close()


def _usage(processes: Processes) -> tuple[list[float], float]:
    """The CPU seconds of each node, and the resident megabytes of all."""
    stats = [
        Path(f'/proc/{pid}/stat').read_text().rpartition(')')[2].split() for pid in processes.ids
    ]
    busy = [(int(stat[11]) + int(stat[12])) / os.sysconf('SC_CLK_TCK') for stat in stats]
    return busy, sum(int(stat[21]) for stat in stats) * os.sysconf('SC_PAGE_SIZE') / 2**20
