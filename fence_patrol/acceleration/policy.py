"""When a run goes on in machine code: as soon as that pays for this run alone."""

import math
import sys
from collections.abc import Sequence

from fence_patrol.acceleration import compiling, cost
from fence_patrol.model.fleet import Fleet


class Accelerator:
    """Weighs the work that remains against the cost of compiling. Both count in contacts.

    `parts` are the objects to accelerate. The run will not call their kernel that is `unused`.
    """

    def __init__(
        self, parts: Sequence[object], unused: object, fleet: Fleet, scheduled: bool, ring: bool
    ) -> None:
        self.moves, self._unused = 0, unused
        self._parts, self._fleet, robots = parts, fleet, len(fleet.robots)
        self._work_a_move = robots / 8 if ring else 0.5 * scheduled
        # An incident brings every robot up to date, and under a schedule stops and starts it.
        self._work_an_incident = robots * (4.0 if scheduled else 1.0)
        self._cost: float | None = None

    def compile(self) -> None:
        """Go on in machine code now, if numba is there."""
        if self._parts and compiling.available():
            for part in self._parts:
                compiling.accelerate(part)
        self.never()

    def never(self) -> None:
        """Leave the run as it is from now on."""
        self._parts = ()

    def before(self, now: float, until: float, contacts: float, batch: int) -> None:
        """Look at the limits of a run: a time, and so many more contacts."""
        work = self._work_an_incident * sum(now <= i.at < until for i in self._fleet.incidents)
        work += contacts if until == math.inf else 0.0
        self._cost = None
        self._weigh(work if contacts > batch else 0.0)

    def after_batch(self, done: float, contacts: int) -> None:
        """Look at a run that has done this share, with so many contacts."""
        if 0 < done < 1:
            self._weigh(max(contacts, self._work_a_move * self.moves) * (1 - done) / done)

    def _weigh(self, work: float) -> None:
        # Until numba is loaded, it costs at least that. This spares a short run the look on disk.
        if not self._parts or (work <= cost.LOADING and 'numba' not in sys.modules):
            return
        if self._cost is None:
            self._cost = cost.cost(self._parts, self._unused) if compiling.wanted() else math.inf
        if work > self._cost or not self._cost:
            self.compile()
