"""Ask the robots over a link that may lose, double or delay messages."""

import math
import random
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from fence_patrol.model.fleet import Disturbances
from fence_patrol.rules.rule import CONTACT_NAMES
from fence_patrol.world.questions import Cue, Prompt

REPEAT_TIME = 0.02  # seconds before the first repeat; later ones come more slowly
_SLOWEST_REPEAT = 0.2
_EACH_ANSWER, _ALL_ANSWERS = 0.001, 1.0  # seconds that many open questions are given at least
_REMEMBERED = 4096

Echo = tuple[int, str]  # a header: its stamp in nanoseconds, and its frame_id


@dataclass
class _Open:
    question: Prompt | Cue
    echo: Echo
    sent: int = 0
    first_sent: float = math.inf
    next_send: float = -math.inf


class Retransmitter:
    """Repeats each question until an answer echoes its header."""

    def __init__(
        self, send: Callable[[int, Echo, Prompt | Cue], None], disturbances: Disturbances
    ) -> None:
        self.silent: set[int] = set()
        self._send = send
        self._open: dict[int, _Open] = {}
        self._spare: Counter[tuple[int, Echo]] = Counter()  # answers that may still come
        self._loss = disturbances.contact_loss
        self._random = random.Random(disturbances.seed)

    @property
    def next_send(self) -> float:
        """When the next repeat is due."""
        return min((each.next_send for each in self._open.values()), default=math.inf)

    def ask(self, questions: Mapping[int, Prompt | Cue], now: float) -> None:
        """Send the questions that are new or due again. A silent robot's last one stays open."""
        for robot in [r for r in self._open if r not in questions and r not in self.silent]:
            self._close(robot, 0)
        for robot, question in questions.items():
            if robot not in self._open or self._open[robot].question is not question:
                self._close(robot, 0)
                self.silent.discard(robot)
                self._open[robot] = _Open(question, echo_of(question))
        for robot, each in self._open.items():
            if now >= each.next_send:
                self._transmit(robot, each, now)

    def overdue(self, since: float) -> list[int]:
        """The robots, not yet known as silent, that were first asked before this moment."""
        late = (robot for robot, each in self._open.items() if each.first_sent < since)
        return [robot for robot in late if robot not in self.silent]

    def accept(self, robot: int, echo: Echo) -> bool:
        """Close a robot's question if this header echoes it."""
        if robot not in self._open or echo not in (own := self._open[robot].echo, plain(own)):
            return False
        self._close(robot, 1)
        return True

    def is_duplicate(self, robot: int, echo: Echo) -> bool:
        """Whether an answer that was not accepted only follows from a repeat."""
        if not self._spare[robot, plain(echo)]:
            return False
        self._spare[robot, plain(echo)] -= 1
        return True

    def _transmit(self, robot: int, each: _Open, now: float) -> None:
        contact = isinstance(each.question, Prompt) and each.question.touch.side
        if self._loss and contact and self._random.random() < self._loss:
            each.next_send = now + REPEAT_TIME
            return
        self._send(robot, each.echo, each.question)
        queue = min(len(self._open) * _EACH_ANSWER, _ALL_ANSWERS)
        each.next_send = now + max(min(REPEAT_TIME * (1 + each.sent), _SLOWEST_REPEAT), queue)
        each.first_sent = min(each.first_sent, now)
        each.sent += 1

    def _close(self, robot: int, answered: int) -> None:
        each = self._open.pop(robot, None)
        if each and each.sent > answered:
            self._spare[robot, plain(each.echo)] += each.sent - answered
            if len(self._spare) > _REMEMBERED:
                del self._spare[next(iter(self._spare))]


def plain(echo: Echo) -> Echo:
    """The header without the question's number, as it is on the topic `contact`."""
    return echo[0], echo[1].partition(' ')[0]


def echo_of(question: Prompt | Cue) -> Echo:
    """The header of a question, which its answer must have too."""
    if isinstance(question, Cue):
        return round(question.time * 1e9), str(question.roster)
    time, side, front, *_ = question.touch
    return round(time * 1e9), f'{CONTACT_NAMES.get((side, front), "leg_end")} {question.number}'
