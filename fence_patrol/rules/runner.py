"""Ask one robot's rule, and check what it answers."""

import math
import reprlib
from collections.abc import Mapping
from numbers import Real

from fence_patrol.errors import RuleError, RuleInterrupt
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.times import time_text
from fence_patrol.rules.error_location import error_text, line_of, place_of
from fence_patrol.rules.rule import MOST_WORDS, Leg, Rule, Touch, rule_of

# So many legs in a row that are shorter than this would keep a run from ever going on.
_NO_LENGTH, _MOST_EMPTY_LEGS = 1e-6, 100


class RuleRunner:
    """Any fault of the rule becomes a RuleError that names the robot, the time and the line."""

    def __init__(self, rule: type[Rule], robot: Robot, settings: Mapping[str, float]) -> None:
        self._name, self._robot, self._empty_legs = rule.__name__, robot.name, 0
        try:
            self.rule = rule(robot, **settings)
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            raise self._raised(0.0, error) from error

    def react(self, touch: Touch) -> tuple[float, float]:
        """The velocity and the distance of the next leg."""
        try:
            answer = self.rule.react(touch)
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            raise self._raised(touch.time, error) from error
        if type(answer) is float and answer - answer == 0:  # The usual case, and finite.
            self._empty_legs = 0
            return answer, math.inf
        if isinstance(answer, Leg):
            empty = not touch.side and answer.distance < _NO_LENGTH
            self._empty_legs = self._empty_legs + 1 if empty else 0
            if self._empty_legs < _MOST_EMPTY_LEGS:
                return float(answer.velocity), float(answer.distance)
            problem = f'{_MOST_EMPTY_LEGS} legs in a row of no length, so the robot gets nowhere'
        elif _is_number(answer):
            self._empty_legs = 0
            return float(answer), math.inf
        else:
            problem = f'{answer!r:.60}, which is neither a finite velocity nor a Leg'
        raise self._failure(touch.time, f'react ({place_of(self.rule.react)}) returned {problem}')

    def say(self, touch: Touch) -> tuple[float, ...] | None:
        """What the robot tells the other of a contact, if anything."""
        try:
            said = self.rule.say(touch)
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            raise self._raised(touch.time, error) from error
        if said is None:
            return None
        short = isinstance(said, tuple | list) and len(said) <= MOST_WORDS
        if short and all(map(_is_number, said)):
            return tuple(map(float, said)) or None
        problem = (
            f'{reprlib.repr(said):.60}, which is not a tuple of up to {MOST_WORDS} finite numbers'
        )
        raise self._failure(touch.time, f'say ({place_of(self.rule.say)}) returned {problem}')

    def asked(self, time: float) -> str:
        """How a message names the call at this time."""
        return f'the rule {self._name} on {self._robot} at {time_text(time)}'

    def _raised(self, time: float, error: BaseException) -> BaseException:
        if isinstance(error, KeyboardInterrupt):
            return RuleInterrupt(f'{self.asked(time)} was interrupted{line_of(error)}')
        return self._failure(time, error_text(error))

    def _failure(self, time: float, problem: str) -> RuleError:
        return RuleError(
            f'the rule {self._name} failed on {self._robot} at {time_text(time)}: {problem}'
        )


def runners_of(fleet: Fleet) -> list[RuleRunner]:
    """One for each robot."""
    rule = rule_of(fleet)
    return [RuleRunner(rule, robot, rule.settings(fleet, robot)) for robot in fleet.robots]


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and value - value == 0
