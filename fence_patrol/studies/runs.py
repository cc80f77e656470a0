"""One run of a study."""

import threading
from dataclasses import dataclass
from typing import Protocol

from fence_patrol.errors import RuleError
from fence_patrol.files.rows import Row
from fence_patrol.model.fleet import Fleet
from fence_patrol.modes import DEFAULT_MODE, Mode
from fence_patrol.monitor.history import History
from fence_patrol.simulation import Simulation
from fence_patrol.world.retransmitter import REPEAT_TIME

PERIODS, FEWEST_PERIODS = 300, 20
_COMPILING = threading.Lock()  # A worker's threads share the machine code.


@dataclass(frozen=True)
class Run:
    """A fleet, run for `periods` optimal periods past its last incident.

    A lost contact costs its robot the time until it is repeated, as it does in real time.
    """

    fleet: Fleet
    periods: float
    mode: Mode = DEFAULT_MODE
    dwell: float | None = None

    @property
    def period(self) -> float:
        """The idleness of the best partition, with all robots working."""
        return DEFAULT_MODE.period(self.fleet)

    @property
    def duration(self) -> float:
        """Seconds to the end."""
        last = self.fleet.incidents[-1].at if self.fleet.incidents else 0.0
        return last + self.periods * self.period

    def begin(self, compiled: bool = False, history: History | None = None) -> Simulation:
        """The simulation at its start."""
        simulation = Simulation(self.fleet, self.mode, history, REPEAT_TIME, dwell=self.dwell)
        if compiled:
            with _COMPILING:
                simulation.compile()
        return simulation

    def finish(self, simulation: Simulation) -> str | None:
        """Go on to the end or to a jam. If the rule fails before that, return the message."""
        try:
            simulation.run(self.duration)
        except RuleError as error:
            return str(error)
        return None


def run_seed(seed: int, number: int) -> int:
    """The seed of the disturbances in this run of a study."""
    return seed * 1_000_003 + number


class Job(Protocol):
    """What a worker needs to know for one run."""

    def run(self) -> Run:
        """The run that this stands for."""

    def row(self, compiled: bool) -> Row:
        """Its result, which depends on nothing else."""
