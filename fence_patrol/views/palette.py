"""The colours that all views share, chosen to stay apart for colour-blind readers."""

from typing import Any, NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.checks import finite

Colour = tuple[float, float, float]

ACTIVITIES: dict[str, Colour] = {
    'patrolling': (0.0, 0.5, 0.9),
    'walking': (0.72, 0.72, 0.72),
    'standing': (0.5, 0.5, 0.5),
    'stalled': (0.9, 0.1, 0.1),
}
CREEPING: Colour = (0.45, 0.92, 0.98)  # as a halo, so that it adds to the other looks
MEETING: Colour = (0.9, 0.45, 0.8)
ITEM: Colour = (1.0, 0.6, 0.1)
WHITE: Colour = (1.0, 1.0, 1.0)
ZONE: Colour = (0.36, 0.27, 0.66)
NO_TARGET: Colour = (0.45, 0.45, 0.45)

# These show on the plots' white and on RViz's dark grey.
SCENERY: dict[str, Colour] = {
    'wall': (0.52, 0.54, 0.58),
    'door': (0.65, 0.42, 0.2),
    'doorway': (0.8, 0.66, 0.5),
    'post or obstacle': (0.48, 0.4, 0.78),
}

# Ages, as shares of an `AgeScale`, and their colours.
AGE_STOPS: dict[float, Colour] = {
    0.0: (0.0, 0.62, 0.45),
    1.0: (0.94, 0.89, 0.26),
    1.5: (0.85, 0.15, 0.1),
}
_PAST_THE_TARGET = 0.35

ROBOTS = ('#0072b2', '#d55e00', '#009e73', '#aa4499', '#b07d00', '#3a9ad9')
IDLENESS, RECENT_IDLENESS = '#b2182b', '#e69f00'  # as curves
SHORT_HANDED = '#b2182b'
TARGET = '#0072b2'

# The edge and the ground of a banner, as style.css has them. Verdicts go by `target_met`.
VERDICTS = {True: ('#009e73', '#e0f4ee'), False: ('#b2182b', '#fbe5e3'), None: ('#777', '#f4f4f4')}
WARNING = ('#1b1b1b', '#ffe9a8')


def robot_colour(index: int) -> Colour:
    """A colour that tells a robot from its neighbours, the same in every view."""
    red, green, blue = bytes.fromhex(ROBOTS[index % len(ROBOTS)][1:])
    return red / 255, green / 255, blue / 255


def age_colour(share: float) -> Colour:
    """Green when just patrolled, yellow at a share of 1, red well past it."""
    red, green, blue = age_colours(share).tolist()
    return red, green, blue


def age_colours(shares: Floats | float) -> Floats:
    """The same for an array, with red, green and blue along a new last axis."""
    channels = zip(*AGE_STOPS.values())
    return np.stack([np.interp(shares, list(AGE_STOPS), each) for each in channels], axis=-1)


class AgeScale(NamedTuple):
    """What ages are held against: the target if there is one, and else the optimal period."""

    target: float | None
    period: float | None

    @property
    def seconds(self) -> float:
        """The age that is not yet overdue."""
        return self.target or finite(self.period or 1.0) or 1.0

    @property
    def step(self) -> float:
        """By how much the colour jumps there. A target is a sharp limit."""
        return _PAST_THE_TARGET if self.target else 0.0

    def shares(self, ages: Any) -> Any:
        """What to give `age_colour`, for an age or an array of them."""
        shares = ages / self.seconds
        return shares + self.step * (shares > 1 + 1e-6)
