"""Carry out what is pressed on the live page, and find out whether it worked."""

import queue
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fence_patrol.model.checks import listed

_REPEAT = 0.3  # seconds between two tries of a call; each may be made twice without harm
_SLOW, _PATIENCE = 3.0, 6.0  # seconds without a reply until the page is told so, and the last try


class Answer(NamedTuple):
    """Whether a press was carried out, and what the nodes said, or why not."""

    done: bool
    message: str


class Call(NamedTuple):
    """A service to call: a Trigger, or with `data` a SetBool."""

    service: str
    data: bool | None = None


Buttons = dict[tuple[str, str], list[Call]]  # by the action, and the robot's name or none


@dataclass
class _Press:
    tries: dict[Call, list[Any]]  # the futures of each call's replies
    answer: Future[Answer] = field(default_factory=Future)
    since: float = 0.0

    def finish(self, done: bool, message: str) -> None:
        if not self.answer.done():
            self.answer.set_result(Answer(done, message))


class Presses:
    """`press` may be called from any thread. `send` returns a reply's future, if it can call."""

    def __init__(self, buttons: Buttons, send: Callable[[Call], Any]) -> None:
        self._buttons, self._send = buttons, send
        self._new: queue.SimpleQueue[tuple[str, _Press]] = queue.SimpleQueue()
        self._open: dict[str, _Press] = {}  # by robot, or for the whole fleet

    def press(self, action: str, robot: str) -> Future[Answer] | None:
        """The answer to come, if there is such a button."""
        if (action, robot) not in self._buttons:
            return None
        press = _Press({call: [] for call in self._buttons[action, robot]})
        self._new.put((robot, press))
        return press.answer

    def tick(self, now: float) -> None:
        """Call the services until they reply."""
        while not self._new.empty():
            robot, press = self._new.get()
            if earlier := self._open.get(robot):  # A late repeat of that would undo this.
                earlier.finish(False, 'a later press took its place')
            self._open[robot], press.since = press, now
        self._open = {robot: each for robot, each in self._open.items() if self._try(each, now)}

    def _try(self, press: _Press, now: float) -> bool:
        """Return whether to go on trying."""
        replies, late = {}, []
        for call, tries in press.tries.items():
            if reply := next((each.result() for each in tries if each.done()), None):
                replies[call.service] = reply
                continue
            late.append(call.service)
            if now >= press.since + _REPEAT * len(tries) and (sent := self._send(call)):
                tries.append(sent)
        if not late or now - press.since > _SLOW:
            problems = [
                f'{s} was refused: {r.message}' for s, r in replies.items() if not r.success
            ]
            problems += [f'no answer from {listed(late)}'] * bool(late)
            said = problems or dict.fromkeys(reply.message for reply in replies.values())
            press.finish(not problems, '; '.join(said))
        return bool(late) and now - press.since < _PATIENCE
