"""Start the node list as child processes, relay what they say, and end them all."""

import contextlib
import json
import os
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence

from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.stop import PARENT_VARIABLE

_GRACE = 10.0
_MONITOR_GRACE = 300.0  # It may be drawing an animation.


def command_line(spec: NodeSpec, namespace: str = '') -> list[str]:
    """The command that starts a node with this Python."""
    words = [sys.executable, '-m', 'fence_patrol.nodes', spec.executable, '--ros-args']
    words.append('--disable-external-lib-logs')
    if spec.name:
        words += ['-r', f'__node:={spec.name}']
    if namespace:
        words += ['-r', f'__ns:={namespace}']
    for name, value in spec.parameters.items():
        words += ['-p', f'{name}:={json.dumps(value, ensure_ascii=False)}']
    return words


class Processes:
    """Each child has its own process group, so that we alone see Ctrl-C and order the end."""

    def __init__(self, relay: Callable[[str], None]) -> None:
        self._relay = relay
        self._children: list[tuple[NodeSpec, subprocess.Popen[bytes]]] = []
        self._reported: set[int] = set()
        self._selector = selectors.DefaultSelector()

    @property
    def ids(self) -> list[int]:
        """The children's process ids."""
        return [child.pid for _, child in self._children]

    @property
    def world_status(self) -> int | None:
        """The world's exit status, once it has one."""
        return self._children[0][1].poll()

    @property
    def monitor_status(self) -> int | None:
        """The exit status of the monitor that was started here."""
        return self._children[1][1].poll()

    def start(
        self, specs: Sequence[NodeSpec], namespace: str, variables: Mapping[str, str]
    ) -> None:
        """Start every node. The world comes first, and the monitor second."""
        environment = {
            'RCUTILS_CONSOLE_OUTPUT_FORMAT': '{name}: {message}',
            'OPENBLAS_NUM_THREADS': '1',
            **os.environ,
            **variables,
            PARENT_VARIABLE: str(os.getpid()),
        }
        for spec in specs:
            child = subprocess.Popen(
                command_line(spec, namespace),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=environment,
                start_new_session=True,
            )
            self._children.append((spec, child))
            if child.stdout:
                self._selector.register(child.stdout, selectors.EVENT_READ, bytearray())

    def listen(self, seconds: float) -> None:
        """Relay the children's lines for this long, or until one of them ends."""
        deadline = time.monotonic() + seconds
        while self._selector.get_map() and (left := deadline - time.monotonic()) > 0:
            for key, _ in self._selector.select(left):
                data = os.read(key.fd, 65536)
                *lines, rest = (key.data + data).split(b'\n')
                key.data[:] = rest
                for line in lines:
                    self._relay(line.decode(errors='replace'))
                if not data:
                    self._selector.unregister(key.fileobj)
                    deadline = 0.0

    def report_deaths(self) -> None:
        """Name each child but the world that has failed since the last call."""
        for spec, child in self._children[1:]:
            if child.poll() and child.pid not in self._reported:
                self._reported.add(child.pid)
                self._relay(f'{spec.name or spec.executable} {ending(child.returncode)}')

    def end(self) -> None:
        """End the world and the drivers, then the rest. Kill whatever takes too long."""
        first = ('fence_world', 'fence_driver')
        for stage in (True, False):
            group = [pair for pair in self._children if (pair[0].executable in first) == stage]
            for _, child in group:
                child.terminate()
                child.send_signal(signal.SIGCONT)
            began = time.monotonic()
            for spec, child in group:
                grace = _MONITOR_GRACE if 'plot' in spec.parameters else _GRACE
                while child.poll() is None and time.monotonic() < began + grace:
                    self.listen(0.05)
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        child.wait(0.01)
                child.kill()
                child.wait()
        for _ in self._children:
            self.listen(0.05)
        for _, child in self._children:
            if child.stdout:
                child.stdout.close()


def ending(status: int) -> str:
    """How a process ended, in words."""
    if status < 0:
        return f'was killed by {signal.Signals(-status).name}'
    return f'ended with status {status}'
