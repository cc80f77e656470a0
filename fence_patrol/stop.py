"""Turn the ways in which a process is told to end into a flag."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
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


@contextmanager
def interrupts_held() -> Iterator[Callable[[], None]]:
    """Put off any signal's KeyboardInterrupt until the block ends, or calls what it is given."""
    held: list[int] = []

    def let_through() -> None:
        if held and _gets_signals():
            held.clear()
            raise KeyboardInterrupt

    with ExitStack() as ending:
        ending.callback(let_through)
        for number in signal.valid_signals() if _gets_signals() else ():
            if signal.getsignal(number) is signal.default_int_handler:
                ending.callback(signal.signal, number, signal.default_int_handler)
                signal.signal(number, lambda caught, _: held.append(caught))
        yield let_through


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

        def unless_interrupted(lost: Any) -> None:  # as in a callback from machine code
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


def _gets_signals() -> bool:
    return threading.current_thread() is threading.main_thread()


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
