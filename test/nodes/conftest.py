import itertools
import sys
import uuid

import pytest
from support.ros import Probe, Process, require_rclpy

from fence_patrol import Fleet, save_fleet


@pytest.fixture(autouse=True)
def _rclpy():
    require_rclpy()


@pytest.fixture
def namespace():
    return f'/test_{uuid.uuid4().hex[:8]}'


@pytest.fixture
def spawn(tmp_path):
    """Start a process that is ended with the test."""
    started, probes = [], []

    def close_probes():
        for probe in probes:
            probe.close()

    def start(words, **popen):
        started.append(Process(words, tmp_path / f'process{len(started)}', close_probes, **popen))
        return started[-1]

    start.all, start.probes = started, probes
    yield start
    for process in started:
        process.end()


@pytest.fixture
def run(spawn, namespace, tmp_path):
    """Start `fence-patrol run`. A slow machine must not make the world give up on a node."""
    numbers = itertools.count()

    def start(fleet, *more, prefix=(), **options):
        if isinstance(fleet, Fleet):
            save_fleet(fleet, path := tmp_path / f'fleet {next(numbers)}.yaml')
            fleet = path
        options = {'namespace': namespace, 'wait': 100, 'patience': 100, **options}
        flags = [f'--{name.replace("_", "-")}={value}' for name, value in options.items()]
        return spawn(
            [*prefix, sys.executable, '-m', 'fence_patrol', 'run', fleet, '--json', *flags, *more]
        )

    return start


@pytest.fixture
def probe(namespace, spawn):
    made = Probe(namespace)
    spawn.probes.append(made)
    made.explain = lambda: '\n'.join(process.log + process.output for process in spawn.all)
    yield made
    made.close()
