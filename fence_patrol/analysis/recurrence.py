"""The recurrence of a fleet's meeting points."""

from collections.abc import Sequence

import numpy as np

from fence_patrol.core.recurrence import MeetingRecurrence
from fence_patrol.model.fleet import Fleet, check_fleet


class Recurrence(MeetingRecurrence):
    """A X' + B X = (0, ..., 0, L s_n), for the meeting points X of a round and X' of the next."""

    def __init__(self, fleet: Fleet) -> None:
        check_fleet(fleet)
        super().__init__([robot.speeds for robot in fleet.robots])

    def errors(self, first: Sequence[float], rounds: int, floor: float = 0.0) -> list[float]:
        """The largest error in each round from the `first` on, until it is below `floor`."""
        step, error = -np.linalg.solve(*self.matrices()), np.array(first)
        found = [float(np.abs(error).max())]
        while len(found) < rounds and floor < found[-1] < 1e100:
            error = step @ error
            found.append(float(np.abs(error).max()))
        return found
