"""Notice that a base has driven past an end of the fence."""

import math

from fence_patrol.hardware.sensing.lidar import OVERDUE
from fence_patrol.model.fence import Fence

_FAR_LONGER, _SPARE = 1.5, 1.0  # A leg may be so many times the fence, and so many metres more.
_CHECK = 0.3  # metres at least between two looks at what is ahead
_SAME = 0.05


class Overrun:
    """Measures the leg since the last contact. A closed fence has no end to miss."""

    def __init__(self, fence: Fence, speed: float) -> None:
        self._spacing = max(_CHECK, OVERDUE * speed)  # Each look needs a new scan.
        self._length = fence.length
        self._longest = math.inf if fence.closed else _FAR_LONGER * fence.length + _SPARE
        self._began = self._checked = 0.0
        self._room = math.inf

    def begin(self, odometer: float) -> None:
        """Start a new leg."""
        self._began = self._checked = odometer

    def is_due(self, odometer: float) -> bool:
        """Whether the base has gone far enough for another `check`."""
        return abs(odometer - self._checked) > self._spacing

    def check(self, odometer: float, room: float) -> str:
        """Say so if the leg is too long. `room` is the distance to whatever is straight ahead."""
        if abs(room - self._room) < _SAME:  # Nothing came nearer: the base is held, or slips.
            self._began += odometer - self._checked
        self._checked, self._room = odometer, room
        if (leg := abs(odometer - self._began)) <= self._longest:
            return ''
        return (
            f'it has missed an end: it drove {leg:.1f} m without a contact, and the fence is '
            f'{self._length:.1f} m long; check the posts, and that no gap in the wall is wider '
            'than opening, then put it back and call its start'
        )
