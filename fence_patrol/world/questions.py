"""The questions that are open to the robots, and the words that pass between two that meet."""

from typing import NamedTuple

from fence_patrol.rules.rule import Touch


class Prompt(NamedTuple):
    """Asks a bouncing robot for its next leg, or first what it is `saying` to the other robot.

    `number` tells it from every other question, and `heading` is the way that it was going.
    """

    touch: Touch
    heading: int
    number: int
    saying: bool = False


class Cue(NamedTuple):
    """Asks a follower for its velocity, by the schedule made for roster number `roster`."""

    time: float
    position: float
    roster: int


class Questions(dict[int, Prompt | Cue]):
    """At most one for each robot, by its index."""

    def __init__(self) -> None:
        super().__init__()
        self._count = 0
        self._partners: dict[int, int] = {}  # of those that have yet to say
        self._waiting: dict[int, Prompt] = {}  # of those that have said, until their partner has
        self._words: dict[int, tuple[float, ...] | None] = {}  # for those that have yet to say

    def prompt(self, robot: int, touch: Touch, heading: int) -> None:
        """Ask a robot about a touch, in place of any earlier question."""
        self.close(robot)
        self._count += 1
        self[robot] = Prompt(touch, heading, self._count)

    def introduce(self, first: int, second: int) -> None:
        """Have two robots that were just prompted speak before they react."""
        for robot, partner in ((first, second), (second, first)):
            if isinstance(asked := self[robot], Prompt):
                self[robot], self._partners[robot] = asked._replace(saying=True), partner

    def take_words(self, robot: int, words: tuple[float, ...] | None) -> None:
        """Take what a robot says. It is asked to react once its partner has spoken too."""
        asked = self.pop(robot)
        assert isinstance(asked, Prompt)
        self._tell_partner(robot, words)
        if robot in self._words:
            self.prompt(robot, asked.touch._replace(heard=self._words.pop(robot)), asked.heading)
        else:
            self._waiting[robot] = asked

    def close(self, robot: int) -> Prompt | Cue | None:
        """Drop a robot's question, and return it. A partner that waits for it hears nothing."""
        self._waiting.pop(robot, None)
        self._words.pop(robot, None)
        self._tell_partner(robot, None)
        return self.pop(robot, None)

    def _tell_partner(self, robot: int, words: tuple[float, ...] | None) -> None:
        partner = self._partners.pop(robot, -1)
        if asked := self._waiting.get(partner):
            self.prompt(partner, asked.touch._replace(heard=words), asked.heading)
        elif self._partners.get(partner) == robot:
            self._words[partner] = words
