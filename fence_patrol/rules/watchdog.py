"""Say which rule hangs, and in which line. A worker or a node would only fall silent."""

import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from fence_patrol.rules.error_location import line_text
from fence_patrol.rules.runner import RuleRunner

_PATIENCE = 1.0  # seconds
_CALLS = {each.__code__ for each in (RuleRunner.__init__, RuleRunner.react, RuleRunner.say)}


def start_watchdog() -> threading.Event:
    """Warn once if a call of a rule in this thread takes long. Set the event to end that."""
    over = threading.Event()
    threading.Thread(target=_watch, args=(threading.get_ident(), over), daemon=True).start()
    return over


@contextmanager
def watchdog() -> Iterator[None]:
    """The same for one block."""
    over = start_watchdog()
    try:
        yield
    finally:
        over.set()


def _watch(thread: int, over: threading.Event) -> None:
    before: FrameType | None = None
    while not over.wait(_PATIENCE) and (latest := sys._current_frames().get(thread)):
        frames = (frame for frame, _ in traceback.walk_stack(latest))
        call = next((frame for frame in frames if frame.f_code in _CALLS), None)
        if call and call is before:
            runner, touch = call.f_locals['self'], call.f_locals.get('touch')
            text = f'{runner.asked(touch.time if touch else 0.0)} is taking long, and may hang'
            line = line_text(traceback.extract_stack(latest))
            print(f'warning: {text}{line}', file=sys.stderr, flush=True)
            return
        before = call
