"""Real nodes in real processes, and a probe on real rclpy to observer and to prod them."""

import contextlib
import importlib.util
import json
import os
import platform
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from fence_patrol.bringup.shared_memory import clear_broken_ports

WHEELS_EXIST = (sys.platform, platform.machine()) == ('linux', 'x86_64') and sys.version_info < (
    3,
    14,
)
PATIENCE = 120  # seconds after which a condition has failed, however slow the machine


def require_rclpy():
    if importlib.util.find_spec('rclpy') is None:
        if WHEELS_EXIST:
            pytest.fail('rclpy is missing: run make test, or pip install ".[ros]"')
        pytest.skip('no ROS 2 is sourced, and there are no ROS 2 wheels for this platform')


def wait_until(condition, explain=str):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, explain()
        time.sleep(0.05)


def running(pid):
    try:
        return Path(f'/proc/{pid}/stat').read_text().rpartition(')')[2].split()[0] != 'Z'
    except OSError:
        return False


class Process:
    """A process in a group of its own, whose output is kept."""

    def __init__(self, words, stem, before_the_end, **popen):
        self.before_the_end = before_the_end
        self._out, self._err = stem.with_suffix('.out'), stem.with_suffix('.err')
        with self._out.open('w') as out, self._err.open('w') as err:
            self.popen = subprocess.Popen(
                [*map(str, words)], stdout=out, stderr=err, start_new_session=True, **popen
            )

    @property
    def log(self):
        return self._err.read_text()

    @property
    def output(self):
        return self._out.read_text()

    def children(self):
        """The command line of each child, by process id."""
        found = {}
        for stat in Path('/proc').glob('[0-9]*/stat'):
            with contextlib.suppress(OSError):  # It has just ended.
                if int(stat.read_text().rpartition(')')[2].split()[1]) == self.popen.pid:
                    words = stat.with_name('cmdline').read_text().split('\0')[:-1]
                    found[int(stat.parent.name)] = words
        return found

    def node(self, name):
        """The process id and the command line of a node."""
        return next(pair for pair in self.children().items() if f'__node:={name}' in pair[1])

    def finish(self, status=0, stop=None, patience=PATIENCE):
        """Wait for the end, and return the JSON result."""
        self.before_the_end()
        if stop:
            os.killpg(self.popen.pid, stop)
        assert self.popen.wait(patience) == status, self.log + self.output
        assert 'Traceback' not in self.log + self.output
        return json.loads(self.output) if self.output.startswith('{') else None

    def end(self):
        self.popen.terminate()
        self.popen.send_signal(signal.SIGCONT)
        try:
            self.popen.wait(30)
        except subprocess.TimeoutExpired:
            self.popen.kill()
            self.popen.wait()


class Probe:
    def __init__(self, namespace):
        import rclpy
        from rclpy.executors import SingleThreadedExecutor
        from std_msgs.msg import String

        clear_broken_ports()
        self._context = rclpy.Context()
        self._context.init(args=[])
        self.node = rclpy.create_node('probe', namespace=namespace, context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self.reports = self.listen(String, 'fence/report', 1)
        self._clients = {}
        self.explain = lambda: ''

    def listen(self, kind, topic, qos=100):
        """A list that grows with each message."""
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    @property
    def report(self):
        return json.loads(self.reports[-1].data) if self.reports else None

    def until(self, condition, patience=PATIENCE):
        deadline = time.monotonic() + patience
        while not (result := condition()):
            assert time.monotonic() < deadline, f'{self.report}\n{self.explain()}'
            self._executor.spin_once(timeout_sec=0.05)
        return result

    def until_report(self, condition, patience=PATIENCE):
        """Wait for a report, with its summary's keys merged in, that meets the condition."""

        def met():
            report = self.report
            merged = report and {**report, **report['summary']}
            return merged and condition(merged) and merged

        return self.until(met, patience)

    def until_idleness(self, value, also=lambda report: True):
        return self.until_report(lambda r: abs((r['idleness'] or 0) - value) < 1e-6 and also(r))

    def call(self, name, **request):
        """Call a service. A reply can be lost while discovery is under way, so ask again."""
        from std_srvs.srv import SetBool, Trigger

        kind = SetBool if request else Trigger
        if name not in self._clients:
            self._clients[name] = self.node.create_client(kind, name)
        client, futures, asked = self._clients[name], [], [0.0]

        def answered():
            if client.service_is_ready() and time.monotonic() > asked[0] + 2:
                asked[0] = time.monotonic()
                futures.append(client.call_async(kind.Request(**request)))
            return next((future.result() for future in futures if future.done()), None)

        return self.until(answered)

    def close(self):
        """Leave before the nodes do, whose leaving can deadlock Fast DDS (see deadline.py)."""
        if self._context.ok():
            self._executor.shutdown()
            self.node.destroy_node()
            self._context.shutdown()
