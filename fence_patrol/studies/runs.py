"""One run of a study."""

import threading
from dataclasses import dataclass
from typing import Protocol

from fence_patrol.errors import RuleError
from fence_patrol.files.rows import Row
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.modes import DEFAULT_MODE, Mode
from fence_patrol.monitor.traces.history import History
from fence_patrol.simulation import Simulation
from fence_patrol.world.retransmitter import REPEAT_TIME

PERIODS, FEWEST_PERIODS = 300, 20
_COMPILING = threading.Lock()  # A worker's threads share the machine code.


@dataclass(frozen=True)
class RunResult:
    """How a run ended. `error` is the message of a rule that failed."""

    summary: Summary
    error: str | None
    settling_time: float | None = None

    @property
    def cut_short(self) -> str | None:
        """'failed' or 'jammed', if the run did not reach its end."""
        return 'failed' if self.error else 'jammed' if self.summary.jam else None


@dataclass(frozen=True)
class RunSpec:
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

    def play(self, compiled: bool, history: History | None = None) -> RunResult:
        """Run to the end, a jam or a failure of the rule. A `history` adds the settling time."""
        try:
            simulation = self.begin(compiled, history)
            if history:
                simulation.meter.follow_settling()
            simulation.run(self.duration)
        except RuleError as error:
            return RunResult(error.summary or Summary(0.0, 0, None, None, self.period), str(error))
        summary = simulation.summary()
        settling = simulation.meter.settling_time(summary.duration) if history else None
        return RunResult(summary, None, settling)


def run_seed(seed: int, number: int) -> int:
    """The seed of the disturbances in this run of a study."""
    return seed * 1_000_003 + number


class Job(Protocol):
    """What a worker needs to know for one run."""

    def run(self) -> RunSpec:
        """The run that this stands for."""

    def row(self, compiled: bool) -> Row:
        """Its result, which depends on nothing else."""
