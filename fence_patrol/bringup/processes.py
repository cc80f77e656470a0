"""Start the node list as child processes, relay what they say, and end them all."""

import contextlib
import json
import os
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence

from fence_patrol.bringup.node_list import NodeSpec

# Seconds from SIGTERM to SIGKILL. Only a node that hangs, or is still starting, needs them all.
# A world may wait five for its monitor, and then take four to leave DDS.
_GRACES = {
    **dict.fromkeys(('fence_world', 'fence_watcher', 'fence_monitor', 'fence_audit'), 10.0),
    **dict.fromkeys(('fence_driver', 'fence_onboard', 'fence_testbed', 'gazebo'), 6.0),
}
_GRACE = 2.0
_FIRST = ('fence_world', 'fence_watcher', 'fence_driver', 'fence_onboard')
_LOG_FORMAT = {'RCUTILS_CONSOLE_OUTPUT_FORMAT': '{name}: {message}'}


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

    def start(
        self, specs: Sequence[NodeSpec], namespace: str, variables: Mapping[str, str]
    ) -> None:
        """Start every node."""
        environment = {**_LOG_FORMAT, **os.environ, **variables}
        for spec in specs:
            child = subprocess.Popen(
                spec.command or command_line(spec, namespace),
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

    def ended(self) -> Iterator[tuple[NodeSpec, int, int]]:
        """Each child that has ended since the last call, with its id and its exit status."""
        for spec, child in self._children:
            if child.poll() is not None and child.pid not in self._reported:
                self._reported.add(child.pid)
                yield spec, child.pid, child.returncode

    def running(self, executable: str) -> bool:
        """Whether a child of this kind is still there."""
        return any(s.executable == executable and c.poll() is None for s, c in self._children)

    def end(self, *executables: str) -> None:
        """End the children of these kinds, or all. Kill whatever takes too long."""
        group = [p for p in self._children if p[0].executable in executables or not executables]
        for _, child in group:
            child.terminate()
            child.send_signal(signal.SIGCONT)
        began = time.monotonic()
        for spec, child in sorted(group, key=lambda pair: _GRACES.get(pair[0].executable, _GRACE)):
            deadline = began + _GRACES.get(spec.executable, _GRACE)
            while child.poll() is None and time.monotonic() < deadline:
                self.listen(0.05)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(0.01)
            child.kill()
            child.wait()

    def close(self) -> None:
        """End the world and the drivers, then the rest, and relay their last lines."""
        self.end(*_FIRST)
        self.end()
        for _ in self._children:
            self.listen(0.05)
        for _, child in self._children:
            if child.stdout:
                child.stdout.close()
