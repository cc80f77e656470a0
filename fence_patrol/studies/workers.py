"""The processes on which a command runs its study."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from fence_patrol.acceleration import compiling
from fence_patrol.rules.watchdog import start_watchdog, watchdog


def cores() -> int:
    """How many cores this process may use."""
    found = len(os.sched_getaffinity(0)) if hasattr(os, 'sched_getaffinity') else os.cpu_count()
    return found or 1


@contextmanager
def own_workers(count: int) -> Iterator[Executor | None]:
    """Processes that leave Ctrl-C to us, and end with the block. One worker is this process."""
    if count == 1:
        with watchdog():
            yield None
        return
    before, announcer = set(multiprocessing.active_children()), multiprocessing.Semaphore()
    pool = _Pool(count, initializer=_begin, initargs=(announcer,))
    try:
        yield pool
    finally:
        # A run under way may take hours, and a worker that is just starting has our handlers.
        for worker in set(multiprocessing.active_children()) - before:
            worker.kill()
        # While our end is open, the pool waits for ever for the rest of a half-sent result.
        pool._result_queue._writer.close()  # type: ignore[attr-defined]
        pool.shutdown()  # Left to the end of the process, this races with the pool's own thread.


class _Pool(ProcessPoolExecutor):
    """Its work cannot be cancelled: a pool that finds a worker dead would then fail loudly."""

    def submit(self, work: Callable[..., Any], /, *given: Any, **named: Any) -> Future[Any]:
        future = super().submit(work, *given, **named)
        future.cancel = lambda: False  # type: ignore[method-assign]
        return future


def _begin(announcer: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if not announcer.acquire(block=False):  # One worker says that it is compiling, for all.
        compiling.on_compile.clear()
    sys.stdout = sys.stderr  # for what a rule prints
    start_watchdog()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
