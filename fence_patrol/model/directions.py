"""The bouncing rule: all that an oblivious robot knows."""

LEFT = -1
RIGHT = 1
DIRECTIONS = {'left': LEFT, 'right': RIGHT}
RULES = ('reverse', 'retreat')

# A contact's name gives the side that the touch came from, and whether it hit the leading end.
CONTACT_KINDS = {
    'left_front': (LEFT, True),
    'right_front': (RIGHT, True),
    'left_rear': (LEFT, False),
    'right_rear': (RIGHT, False),
}
CONTACT_NAMES = {touch: name for name, touch in CONTACT_KINDS.items()}


def react(side: int, front: bool, retreat: bool, leftward: float, rightward: float) -> float:
    """Return the velocity, in m/s and right positive, with which a robot leaves a contact.

    Both rules turn back a robot that is hit in front. One hit from behind turns too under
    `reverse`, and carries on under `retreat`.
    """
    heading = -side if front or retreat else side
    return rightward if heading == RIGHT else -leftward
