"""One run of a comparison: one rule, from one of the starts that all rules share."""

import random
from dataclasses import dataclass, replace

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.rows import Row
from fence_patrol.model.checks import finite
from fence_patrol.model.fleet import Fleet
from fence_patrol.modes import DEFAULT_MODE, Mode
from fence_patrol.monitor.coverage import RECENT
from fence_patrol.monitor.traces.history import History
from fence_patrol.studies.policies import Policy
from fence_patrol.studies.runs import RunSpec, run_seed

_CURVE_POINTS = 300


@dataclass(frozen=True)
class RuleTrial:
    """The start and the disturbances depend on `number` and `seed`, but not on the rule."""

    fleet: Fleet
    rule: Policy
    mode: Mode
    number: int
    seed: int
    scattered: bool
    periods: int
    dwell: float

    @property
    def duration(self) -> float:
        """Seconds to the end."""
        return RunSpec(self.fleet, self.periods).duration

    def times(self) -> Floats:
        """When the idleness is noted for the figure. Without incidents, most happens early."""
        spaced = np.linspace if self.fleet.incidents else np.geomspace
        return spaced(RECENT * DEFAULT_MODE.period(self.fleet), self.duration, _CURVE_POINTS)

    def run(self) -> RunSpec:
        """The run that this stands for."""
        fleet, draw = self.fleet, random.Random(f'starts {self.seed} {self.number}')
        starts = _random_starts(fleet, draw) if self.scattered else fleet.starts()
        robots = [replace(robot, start=start) for robot, start in zip(fleet.robots, starts)]
        seed = run_seed(self.seed + fleet.disturbances.seed, self.number)
        noise = replace(fleet.disturbances, seed=seed)
        fleet = replace(fleet, robots=robots, rule=self.rule.load(), disturbances=noise)
        return RunSpec(fleet, self.periods, self.mode, self.dwell)

    def row(self, compiled: bool) -> Row:
        """Its figures and `curve`. Every ratio is to the best partition, also a schedule's."""
        run, history = self.run(), History()
        result = run.play(compiled, history)
        summary, ended = result.summary, result.cut_short
        optima = [DEFAULT_MODE.period(run.fleet, each.duty_codes) for each in history.rosters]
        measures = {
            'idleness': summary.idleness,
            'ratio': summary.idleness / optima[-1]
            if summary.idleness and finite(optima[-1])
            else None,
            'settling_time': result.settling_time,
            'mean_age': summary.mean_age,
            'detection': summary.detection,
        }
        return {
            'rule': self.rule.label,
            'run': self.number,
            'outcome': ended or ('unsettled' if measures['settling_time'] is None else 'settled'),
            'duration': summary.duration,
            'contacts': summary.contacts,
            **(dict.fromkeys(measures) if ended else measures),
            'start_positions': run.fleet.starts(),
            'disturbance_seed': run.fleet.disturbances.seed,
            'error': result.error,
            'curve': None if ended else self._curve(history, optima),
        }

    def _curve(self, history: History, optima: list[float]) -> Floats:
        """The recent idleness at each of `times`, over the optimum of the robots then working."""
        times = self.times()
        best = np.array(optima)[history.roster_indices(times)]
        ratios = np.interp(times, *history.idleness(RECENT)) / best
        return np.where(np.isfinite(best), ratios, np.nan)


def _random_starts(fleet: Fleet, draw: random.Random) -> list[float]:
    """Uniform among all ways to stand in the fleet's order without overlapping."""
    bodies = fleet.columns.bodies
    free = sorted(draw.uniform(0, fleet.fence.length - bodies.sum()) for _ in bodies)
    return list((free + bodies.cumsum() - bodies / 2).tolist())
