"""What a bouncing robot feels, and the interface by which it chooses its next leg."""

import math
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.errors import InputError
from fence_patrol.model.fleet import Fleet, rule_table
from fence_patrol.model.robot import Robot
from fence_patrol.rules.error_location import error_text

# A contact's name gives the side that the touch came from, and whether it hit the leading end.
CONTACT_KINDS = {
    'left_front': (LEFT, True),
    'right_front': (RIGHT, True),
    'left_rear': (LEFT, False),
    'right_rear': (RIGHT, False),
}
CONTACT_NAMES = {touch: name for name, touch in CONTACT_KINDS.items()}
MOST_WORDS = 64  # numbers in what a robot says


class Touch(NamedTuple):
    """A contact as one robot feels it, or the end of its `Leg`.

    `side` is -1 for the left, 1 for the right, and 0 at the end of a leg. `front` says whether the
    touch hit the robot's leading end. `odometer` is the metres from where it started, right
    positive. `heard` is what the other robot said, if there is one and it said anything.
    """

    time: float
    side: int
    front: bool
    odometer: float = 0.0
    heard: tuple[float, ...] | None = None


@dataclass(frozen=True, slots=True)
class Leg:
    """Go at this velocity, and be asked again after this many metres if nothing is touched."""

    velocity: float
    distance: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.velocity) and self.distance >= 0):
            raise ValueError(f'{self} needs a finite velocity, and a distance of 0 or more')
        if not self.velocity and 0 < self.distance < math.inf:
            raise ValueError(f'{self} would never end; to stand still, return 0')


class Rule:
    """How one robot moves. Subclass it, and write `react`. Each robot gets its own instance."""

    # These two describe built-in rules. A subclass may change `react`, so it inherits neither.
    oblivious = False  # It goes by a touch's side and front alone, and returns a velocity.
    compiles = False  # It has a `record`.

    def __init_subclass__(cls) -> None:
        for trait in ('oblivious', 'compiles'):
            setattr(cls, trait, vars(cls).get(trait, False))

    def __init__(self, robot: Robot) -> None:
        self.robot = robot

    def react(self, touch: Touch) -> float | Leg:
        """The velocity to go on with, in m/s and right positive, or a `Leg`.

        The first touch is the start, from the side that sends the robot off the right way.
        """
        raise NotImplementedError('a rule needs the method react(self, touch)')

    def say(self, touch: Touch) -> tuple[float, ...] | None:
        """Up to 64 numbers for the other robot of this contact. Both say before either reacts."""
        return None

    @classmethod
    def settings(cls, fleet: Fleet, robot: Robot) -> dict[str, float]:
        """What `__init__` gets beside the robot, by name. A node gets these as parameters."""
        return {}

    def record(self) -> Any:
        """A rule that `compiles`, as a flat record with a method `decide`. See `Answers`."""
        answers: list[Any] = [self.react(Touch(0.0, *kind)) for kind in CONTACT_KINDS.values()]
        return Answers(*answers)


class ObliviousRule(Rule):
    """Goes at full speed the way that `turn` says, given the old heading and the touched side."""

    turn: Callable[[int, int], int]

    def react(self, touch: Touch) -> float:
        heading = self.turn(touch.side if touch.front else -touch.side, touch.side)
        return heading * self.robot.speed_towards(heading)


Choice = str | type[Rule]  # as in `Fleet.rule`


def rule_of(fleet: Fleet) -> type[Rule]:
    """The class of a fleet's rule."""
    return rule_class(fleet.rule)


def rule_class(rule: Choice) -> type[Rule]:
    """The class that a name stands for."""
    if not isinstance(rule, str):
        return checked_rule(rule, repr(rule))
    try:
        found = pkgutil.resolve_name(rule_table(rule)[rule])
    except Exception as error:  # Another package's code may fail in any way.
        raise InputError(
            f'the installed rule {rule} cannot be loaded: {error_text(error)}'
        ) from None
    return checked_rule(found, f'the installed rule {rule}')


def checked_rule(found: object, what: str) -> type[Rule]:
    """Return `found`, if it is a rule that can be used. An error calls it `what`."""
    if not (isinstance(found, type) and issubclass(found, Rule)):
        raise InputError(f'{what} is not a subclass of fence_patrol.Rule')
    if found.react is Rule.react:
        raise InputError(f'{what} needs the method react(self, touch)')
    return found


def speaks(rule: type[Rule]) -> bool:
    """Whether robots with this rule need a way to talk."""
    return rule.say is not Rule.say


@dataclass(slots=True)
class Answers:
    """What an oblivious rule answers to each kind of contact."""

    left_front: float = 0.0
    right_front: float = 0.0
    left_rear: float = 0.0
    right_rear: float = 0.0

    def decide(self, side: int, front: bool, odometer: float) -> tuple[float, float]:
        """The velocity and the distance of the next leg."""
        if front:
            return self.left_front if side == LEFT else self.right_front, math.inf
        return self.left_rear if side == LEFT else self.right_rear, math.inf
