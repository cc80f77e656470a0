"""Ask a robot's own node what to do, as the world would."""

import math

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.model.robot import Robot
from fence_patrol.rules.rule import Touch
from fence_patrol.world.questions import Prompt
from fence_patrol.world.retransmitter import Echo, echo_of, plain
from fence_patrol.world.rule_server import Reply

_REPEAT = 0.1  # seconds. A robot answers a repeated question as before, which shows that it lives.
_SILENT = 0.35


class RuleClient:
    """Keeps the latest question, and the `velocity` or the rule's `failure` that answered it."""

    def __init__(self, robot: Robot, now: float) -> None:
        self.velocity, self.failure = 0.0, ''
        self._top, self._began = robot.walk_speed, now
        self._prompt = Prompt(Touch(0.0, -robot.start_heading, True), 0, 0)
        self._leg_end = math.nan  # on the odometer
        self._asked = self._answered = -math.inf

    @property
    def way(self) -> int:
        """The side to which the velocity points."""
        return RIGHT if self.velocity > 0 else LEFT

    def is_silent(self, now: float) -> bool:
        """Whether the node has stopped answering."""
        return now - self._answered > _SILENT

    def question(self, now: float) -> tuple[Echo, Prompt] | None:
        """The question to send now, with its header, if one is due."""
        if now - self._asked < _REPEAT:
            return None
        self._asked = now
        return echo_of(self._prompt), self._prompt

    def on_reply(self, echo: Echo, reply: Reply, now: float) -> None:
        """Take the node's answer, if it is to the latest question."""
        self.failure = self.failure or reply.failure
        own, velocity = echo_of(self._prompt), reply.velocity
        if echo in (own, plain(own)) and velocity is not None and math.isfinite(velocity):
            self.velocity, self._answered = min(max(velocity, -self._top), self._top), now
            self._leg_end = self._prompt.touch.odometer + self.way * reply.distance

    def touch(self, odometer: float, now: float) -> None:
        """Tell of a contact ahead. The base stands until it has the answer."""
        self._ask(self.way, odometer, now)
        self.velocity = 0.0

    def follow_leg(self, odometer: float, now: float) -> None:
        """Ask again if the leg has ended. The base drives on until it has the answer."""
        if self.way * (odometer - self._leg_end) >= 0:
            self._ask(0, odometer, now)

    def _ask(self, side: int, odometer: float, now: float) -> None:
        touch = Touch(now - self._began, side, bool(side), odometer)
        self._prompt = Prompt(touch, self.way, self._prompt.number + 1)
        self._leg_end, self._asked = math.nan, -math.inf
