"""Turn the ways in which a process is told to end into a flag."""

import os
import signal
from typing import Any

PARENT_VARIABLE = 'FENCE_PATROL_PARENT'


class Stop:
    """Set by SIGINT, SIGTERM or SIGHUP, or by the death of the launcher that started us."""

    def __init__(self) -> None:
        self._signalled = False
        self._launcher = int(os.environ.get(PARENT_VARIABLE, 0))
        self._is_child = self._launcher == os.getppid()
        self._handlers: dict[int, Any] = {}
        for name in ('SIGINT', 'SIGTERM', 'SIGHUP'):
            number = getattr(signal, name, signal.SIGTERM)
            if name != 'SIGHUP' or signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                self._handlers.setdefault(number, signal.signal(number, self._catch))

    def __enter__(self) -> 'Stop':
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def ignore_signals(self) -> None:
        """For a process that is ending: Python drops its handlers before it is gone."""
        for number in self._handlers:
            signal.signal(number, signal.SIG_IGN)

    @property
    def requested(self) -> bool:
        """Whether it is time to end."""
        return self._signalled or (bool(self._launcher) and self._orphaned())

    def _orphaned(self) -> bool:
        # A dead launcher keeps its id until it is reaped, but loses its children at once.
        return os.getppid() != self._launcher if self._is_child else not _is_alive(self._launcher)

    def _catch(self, *_: object) -> None:
        self._signalled = True


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
