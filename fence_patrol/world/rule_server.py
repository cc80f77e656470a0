"""The robot's side of the questions to a rule with memory, which must see each only once."""

import math
from typing import NamedTuple

from fence_patrol.errors import RuleError
from fence_patrol.rules.runner import RuleRunner
from fence_patrol.world.questions import Prompt


class Reply(NamedTuple):
    """A robot's next leg; or with no `velocity`, its `words` or its rule's `failure`."""

    velocity: float | None = None
    distance: float = math.inf
    words: tuple[float, ...] | None = None
    failure: str = ''


class RuleServer:
    """Answers a repeated question as before. After a failure, it answers all with that."""

    def __init__(self, runner: RuleRunner) -> None:
        self._runner, self._started = runner, False
        self._asked: Prompt | None = None
        self._reply = Reply()

    def answer(self, prompt: Prompt) -> Reply:
        """The reply to a question."""
        if prompt != self._asked and not self._reply.failure:
            self._asked = prompt
            try:
                self._reply = self._ask(prompt)
            except RuleError as error:
                self._reply = Reply(failure=str(error))
        return self._reply

    def _ask(self, prompt: Prompt) -> Reply:
        touch = prompt.touch
        if not self._started:  # A node that has restarted must begin with a start too.
            if prompt.saying:
                return Reply()
            side = touch.side or -prompt.heading or 1
            touch, self._started = touch._replace(side=side, front=True, heard=None), True
        if prompt.saying:
            return Reply(words=self._runner.say(touch))
        return Reply(*self._runner.react(touch))
