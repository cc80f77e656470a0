"""A command's own workers end at once and in silence, whatever they are doing."""

import subprocess
import sys

import pytest

CANCELLED = """
with own_workers(2) as pool:
    waiting = [pool.submit(time.sleep, 1000) for _ in range(50)]
    for future in waiting:
        future.cancel()
    multiprocessing.active_children()[0].kill()
    waiting[0].exception()
"""
SENDING = """
with own_workers(2) as pool:
    waiting = [pool.submit(bytes, 20_000_000) for _ in range(50)]
    waiting[0].result()
    sum(range(10**6))  # The next result is on its way by now.
"""


@pytest.mark.parametrize('block', [CANCELLED, SENDING], ids=['one dies', 'in mid result'])
def test_workers_end_without_a_traceback_or_a_hang(block):
    imports = 'import multiprocessing, time; from fence_patrol.studies.workers import own_workers'
    command = [sys.executable, '-c', imports + block]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert (ended.returncode, ended.stderr) == (0, '')
