"""Say which rule hangs, and in which line. A worker or a node would only fall silent."""

import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from fence_patrol.rules.error_location import line_text
from fence_patrol.rules.runner import RuleRunner

_PATIENCE = 1.0  # seconds
_CALLS = {each.__code__ for each in (RuleRunner.__init__, RuleRunner.react, RuleRunner.say)}


def start_watchdog(tell: Callable[[str], object] = bool) -> threading.Event:
    """Warn once if a call of a rule in this thread takes long. Set the event to end that.

    `tell` gets the words each time that one does, and an empty text when it has answered.
    """
    over = threading.Event()
    threading.Thread(target=_watch, args=(threading.get_ident(), over, tell), daemon=True).start()
    return over


@contextmanager
def watchdog() -> Iterator[None]:
    """The same for one block."""
    over = start_watchdog()
    try:
        yield
    finally:
        over.set()


def _watch(thread: int, over: threading.Event, tell: Callable[[str], object]) -> None:
    before: FrameType | None = None
    hung = warned = False
    while not over.wait(_PATIENCE) and (latest := sys._current_frames().get(thread)):
        frames = (frame for frame, _ in traceback.walk_stack(latest))
        call = next((frame for frame in frames if frame.f_code in _CALLS), None)
        if call and call is before and not hung:
            runner, touch = call.f_locals['self'], call.f_locals.get('touch')
            asked = runner.asked(touch.time if touch else 0.0)
            line = line_text(traceback.extract_stack(latest))
            tell(f'{asked} did not answer{line}')
            if not warned:
                print(f'warning: {asked} is taking long, and may hang{line}', file=sys.stderr)
            hung = warned = True
        elif hung and call is not before:
            tell('')
            hung = False
        before = call
