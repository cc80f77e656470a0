"""Simulate an undisturbed fleet to see whether it settles, and how its meetings move."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

from fence_patrol.core.directions import RIGHT
from fence_patrol.model.contact import END, Contact
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import optimal_partition
from fence_patrol.simulation import Simulation

TRIAL_CONTACTS = 100_000
TRIAL_PERIODS = 2000
SETTLED = 1e-4  # share above the optimum
_SLICE = 25  # optimal periods
_ROUNDS_KEPT = 3000
_CONTACTS_KEPT = 2000  # in which to look for a cycle


class Trial:
    """A run without incidents or disturbances, of at most `budget` contacts.

    `last_miss` is the time of the latest meeting more than `within` metres from its cut.
    """

    def __init__(self, fleet: Fleet, budget: int, within: float = math.inf) -> None:
        self._fleet = replace(fleet.undisturbed(), zones=())  # The whole fence must settle.
        self._best = optimal_partition(fleet)
        self._budget = budget
        self._simulation = Simulation(self._fleet)
        self._simulation.call_for_each_contact(self._see)
        self._meetings: dict[str, list[Contact]] = {name: [] for name in fleet.names[:-1]}
        self._cuts = dict(zip(fleet.names, self._best.cuts[1:]))
        self._latest: deque[Contact] = deque(maxlen=_CONTACTS_KEPT)
        self._near = within
        self._excesses: list[float] = []  # over the optimum, as shares, after each slice
        self.last_miss = 0.0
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
        return self._within(SETTLED)

    @property
    def improving(self) -> bool:
        """Whether the last quarter of the run came clearly nearer the optimum than the rest."""
        split = 3 * len(self._excesses) // 4
        return not split or min(self._excesses[split:]) < 0.9 * min(self._excesses[:split])

    @property
    def error(self) -> float:
        """How far from its cut the farthest meeting of the last two periods was."""
        since = self.summary.duration - 2 * self._best.period
        return max((self._miss(each) for each in self._latest if each.time >= since), default=0.0)

    def cycle(self) -> float | None:
        """The seconds after which the run repeats itself away from the cuts, if it does."""
        contacts, length = list(self._latest), self._fleet.fence.length
        if self.summary.jam or self.error < 1e-6 * length:
            return None
        top_speed = max(robot.walk_speed for robot in self._fleet.robots)
        tolerance = 1e-10 * length + 1000 * math.ulp(self.summary.duration) * top_speed
        for lag in range(len(self._cuts) + 1, len(contacts) // 4):
            # Each is compared with the first of its kind, so that a slow drift adds up.
            pairs = ((each, contacts[index % lag]) for index, each in enumerate(contacts))
            if all(a[1:3] == b[1:3] and abs(a[3] - b[3]) <= tolerance for a, b in pairs):
                return contacts[lag].time - contacts[0].time
        return None

    def run(
        self,
        periods: float,
        stop_when_settled: bool,
        progress: Callable[[float], None] | None = None,
    ) -> None:
        """Go on to this many periods, a jam or the end of the budget."""
        simulation = self._simulation
        while self.periods < periods and self.summary.contacts < self._budget:
            simulation.run(self.summary.duration + _SLICE * self._best.period, self._budget)
            self.summary = simulation.summary()
            self._excesses.append((self.summary.ratio or math.inf) - 1)
            if progress:
                progress(min(max(self.periods / periods, self.summary.contacts / self._budget), 1))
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

    def _miss(self, contact: Contact) -> float:
        return 0.0 if END in contact[1:3] else abs(contact.position - self._cuts[contact.left])

    def _see(self, contact: Contact) -> None:
        self._latest.append(contact)
        if self._miss(contact) > self._near:
            self.last_miss = contact.time
        if contact.catch_up:
            self.first_catch_up = self.first_catch_up or contact
            self.last_catch_up = contact.time
        if END not in contact[1:3] and len(self._meetings[contact.left]) < _ROUNDS_KEPT:
            self._meetings[contact.left].append(contact)
