"""Turn the ways in which a process is told to end into a flag."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

PARENT_VARIABLE = 'FENCE_PATROL_PARENT'


@contextmanager
def sigterm_as_ctrl_c() -> Iterator[None]:
    """Let SIGTERM raise KeyboardInterrupt, so that it leaves no drafts behind."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


class Stop:
    """Set by SIGINT, SIGTERM or SIGHUP, or by the death of the launcher that started us."""

    def __init__(self) -> None:
        self._signalled = False
        self._grace = 0.0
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

    @contextmanager
    def deadline(self, seconds: float) -> Iterator[None]:
        """Raise KeyboardInterrupt in a block that goes on for this long after a signal."""
        if not hasattr(signal, 'setitimer'):
            yield
            return
        before = signal.signal(signal.SIGALRM, signal.default_int_handler)
        self._grace, complain = seconds, sys.unraisablehook

        def unless_interrupted(lost: Any) -> None:  # as in a callback of numba's compiler
            if lost.exc_type is not KeyboardInterrupt:
                complain(lost)

        sys.unraisablehook = unless_interrupted
        try:
            yield
        finally:
            sys.unraisablehook = complain
            self._grace = 0.0
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, before)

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
        if self._grace and not self._signalled:
            signal.setitimer(signal.ITIMER_REAL, self._grace, 1.0)  # A library may swallow one.
        self._signalled = True


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
