"""Simulate an undisturbed fleet to see whether it settles, and how its meetings move."""

from itertools import accumulate

from fence_patrol.model.contact import END, Contact
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import optimal_partition
from fence_patrol.model.rule import RIGHT
from fence_patrol.simulation import Simulation

_SETTLED = 1e-4  # share above the optimum
_SLICE = 25  # optimal periods
_ROUNDS_KEPT = 3000


class Trial:
    """A run without incidents or disturbances, of at most `budget` contacts."""

    def __init__(self, fleet: Fleet, budget: int) -> None:
        self._fleet = fleet.undisturbed()
        self._best = optimal_partition(fleet)
        self._budget = budget
        self._simulation = Simulation(self._fleet)
        self._simulation.call_for_each_contact(self._see)
        self._meetings: dict[str, list[Contact]] = {name: [] for name in fleet.names[:-1]}
        self.first_catch_up: Contact | None = None
        self.last_catch_up = -1.0
        self.summary = self._simulation.summary()

    @property
    def periods(self) -> float:
        """How many optimal periods have been simulated."""
        return self.summary.duration / self._best.period

    @property
    def settled(self) -> bool:
        """Whether the idleness of the last ten periods was the optimum."""
        return self._within(_SETTLED)

    def run(self, periods: float, stop_when_settled: bool) -> None:
        """Go on to this many periods, a jam or the end of the budget."""
        simulation = self._simulation
        while self.periods < periods and self.summary.contacts < self._budget:
            simulation.run(self.summary.duration + _SLICE * self._best.period, self._budget)
            self.summary = simulation.summary()
            if self.summary.jam or (stop_when_settled and self._within(1e-7)):
                return

    def rounds(self) -> list[tuple[float, list[float]]]:
        """For each round of Lemma 3.5, when it ended and each meeting's distance from its cut."""
        # A robot that sets off to the right meets its right neighbour once before its first round.
        skipped = accumulate(robot.start_heading == RIGHT for robot in self._fleet.robots)
        columns = [found[skip:] for found, skip in zip(self._meetings.values(), skipped)]
        return [
            (row[-1].time, [each.position - cut for each, cut in zip(row, self._best.cuts[1:])])
            for row in zip(*columns)
        ]

    def _within(self, share: float) -> bool:
        ratio = self.summary.ratio
        return self.periods > 20 and not self.summary.jam and (ratio or 2.0) <= 1 + share

    def _see(self, contact: Contact) -> None:
        if contact.catch_up:
            self.first_catch_up = self.first_catch_up or contact
            self.last_catch_up = contact.time
        if END not in contact[1:3] and len(self._meetings[contact.left]) < _ROUNDS_KEPT:
            self._meetings[contact.left].append(contact)
