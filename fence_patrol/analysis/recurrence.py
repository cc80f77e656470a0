"""The recurrence of a fleet's meeting points."""

from collections.abc import Sequence

import numpy as np

from fence_patrol.core.recurrence import MeetingRecurrence
from fence_patrol.model.fleet import Fleet, check_fleet


class Recurrence(MeetingRecurrence):
    """How a fleet's meeting points move, if every contact is head-on (Lemma 3.5).

    The meeting points X of one round and X' of the next obey A X' + B X = (0, ..., 0, L s_n).
    """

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
