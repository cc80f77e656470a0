"""What a bouncing robot feels, and the interface by which it chooses its next velocity."""

from typing import NamedTuple

from fence_patrol.model.directions import LEFT, RIGHT
from fence_patrol.model.robot import Robot

# A contact's name gives the side that the touch came from, and whether it hit the leading end.
CONTACT_KINDS = {
    'left_front': (LEFT, True),
    'right_front': (RIGHT, True),
    'left_rear': (LEFT, False),
    'right_rear': (RIGHT, False),
}
CONTACT_NAMES = {touch: name for name, touch in CONTACT_KINDS.items()}


class Touch(NamedTuple):
    """A contact as one robot feels it."""

    time: float
    side: int
    front: bool


class Rule:
    """One for each robot. An `oblivious` one goes by a touch's `side` and `front` alone."""

    oblivious = False

    def __init__(self, robot: Robot) -> None:
        self.robot = robot

    def react(self, touch: Touch) -> float:
        """The velocity with which the robot goes on, in m/s and right positive."""
        raise NotImplementedError
