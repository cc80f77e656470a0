"""Show how far long work has come, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

LINE_PERIOD = 5.0  # seconds between two lines where there is no terminal
_QUIET_FOR = 1.0  # seconds of work before progress is shown


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the share done. Only long work shows anything."""
    began = time.monotonic()
    next_line, bar = began + LINE_PERIOD, None

    def update(done: float) -> None:
        nonlocal next_line, bar
        now = time.monotonic()
        if now - began < _QUIET_FOR:
            return
        if sys.stderr.isatty():
            bar = bar or _bar(label)
            bar.update(bar.task_ids[0], completed=done)
        elif now > next_line:
            next_line = now + LINE_PERIOD
            print(f'{label}: {done:.0%}', file=sys.stderr)

    try:
        yield update
    finally:
        if bar:
            bar.stop()


def _bar(label: str) -> Any:
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task(label, total=1)
    bar.start()
    return bar
