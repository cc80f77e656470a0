"""Run several rules, and the planner, on one fleet from the same starts."""

import math
import random
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.errors import StudyWarning
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.files.rows import Row
from fence_patrol.model import checks
from fence_patrol.model.fleet import RULES, Fleet, check_fleet
from fence_patrol.modes import DEFAULT_MODE, MODES, Mode, plan
from fence_patrol.monitor.coverage import RECENT
from fence_patrol.monitor.traces.history import History
from fence_patrol.rules.rule import Choice
from fence_patrol.simulation import external_warnings
from fence_patrol.studies.differences import CONFIDENCE, load_scipy, paired_difference
from fence_patrol.studies.execution import BatchResult, run_all
from fence_patrol.studies.limits import check_size, contacts_of_a_run
from fence_patrol.studies.policies import Policy, policies
from fence_patrol.studies.runs import FEWEST_PERIODS, PERIODS, RunSpec, run_seed
from fence_patrol.studies.study import Study
from fence_patrol.views.plots.comparison_plot import Curves, comparison_figure
from fence_patrol.views.plots.figure import Figure
from fence_patrol.views.spread import spread
from fence_patrol.views.text.study_tables import Paragraph, comparison_paragraphs

STARTS = 'random', 'file'
PLANNER = 'planner'
_MEASURES = 'ratio', 'settling_time', 'mean_age', 'detection'
_CURVE_POINTS = 300


class Comparison(Study):
    """One row for each rule, and then the planner's. `setting` has what all runs share."""

    def __init__(self, outcome: BatchResult, trials: Sequence['_Trial']) -> None:
        first = trials[0]
        self._curves = Curves(first.times(), {}, first.fleet.incidents)
        by_rule: dict[str, list[Row]] = {trial.rule.label: [] for trial in trials}
        for row in outcome.rows.values():
            by_rule[row['rule']].append(row)
            if (curve := row.pop('curve')) is not None:
                self._curves.ratios.setdefault(row['rule'], []).append(curve)
        baseline = by_rule[first.rule.label]
        rows = (_summed(runs, baseline) for runs in by_rule.values() if runs)
        super().__init__(rows, outcome, trials)
        self.setting = {
            'optimal_idleness': DEFAULT_MODE.period(first.fleet),
            'reference': DEFAULT_MODE.reference(first.fleet),
            'dwell': first.dwell,
            'duration': first.duration,
            'baseline': first.rule.label,
            'confidence': CONFIDENCE,
        }

    def paragraphs(self) -> list[Paragraph]:
        return comparison_paragraphs(self, self.setting)

    def draw(self, size: PictureSize) -> Figure:
        return comparison_figure(self, self.setting, self._curves, size)


def compare(
    fleet: Fleet,
    rules: Choice | Iterable[Choice] = tuple(RULES),
    *,
    runs: int = 20,
    seed: int = 0,
    starts: str = 'random',
    periods: int = PERIODS,
    dwell: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Comparison:
    """Run each rule and the planner from the same starts, and measure them.

    Every run has the fleet's incidents, disturbances and batteries, but not its zones. The planner
    follows the `centralized` schedule. On a closed fence it also circles, if that is better. If
    the study is interrupted, it warns, and sums up the runs that were done.

    Args:
        fleet: The robots and their fence.
        rules: One rule or a list. Each is a name, `'FILE.py:Class'` or a class. The first is the
            baseline for the differences. The default is all built-in rules.
        runs: The number of runs of each rule.
        seed: The seed of the starts and the disturbances.
        starts: `'random'`, or `'file'` for the fleet's own.
        periods: The length of a run past its last incident, in optimal periods. At least 20.
        dwell: The seconds for which an intruder stays. The default is half the optimal idleness.
        executor: Does the runs. Without one, they are done in this process.
        progress: Is called with the share done.

    Returns:
        A study, which is a list with a row (a dict) for each rule, and then the planner's.

    A row has these four **measures**. Each is the median over the runs that neither jammed nor
    failed, and has its 10th and 90th percentile beside it, as in `ratio_p10` and `ratio_p90`.

    `ratio`
        The idleness over the last ten periods, divided by the optimum of the robots then working.
        On a closed fence it is divided by the best partition, so circling can be below 1.
    `settling_time`
        The seconds from the start, or from the last incident, until no age exceeds 1.05 times the
        optimum any more. It is None if that has not held for the last ten periods.
    `mean_age`, `detection`
        As in a `Summary`.

    Each measure also has its **paired difference** from the baseline. Two runs are a pair if they
    have the same `run` number, and so the same start and seed of disturbances. For `ratio`:

    `ratio_difference`
        The mean, over the pairs, of this rule's value minus the baseline's. It is None without a
        pair, as in the baseline's own row. Values that agree to nine digits count as equal.
    `ratio_difference_low`, `ratio_difference_high`
        The 95% confidence interval of that mean, by Student's t. It is None with fewer than two
        pairs, and has no width if all pairs differ alike. It holds for one comparison on this
        fleet, and is too narrow if few runs were done and rare starts make the difference.
    `ratio_pairs`
        The number of pairs in which both runs have a value. A run that jammed or failed has none,
        and one that did not settle has no `settling_time`. So if there are fewer pairs than runs,
        the difference says nothing of the starts on which either rule did worst.

    The other keys of a row:

    `rule`, `runs`
        The rule or `planner`, and how many of its runs were done.
    `settled`, `jammed`, `failed`
        The shares of the runs that settled, jammed, or ended because the rule failed.

    The study's `runs` has a row for each run: `rule`, `run`, `outcome`, `duration`, `contacts`,
    `idleness`, the four measures, `start_positions`, `disturbance_seed`, and the `error` of a rule
    that failed. Its `setting` has `optimal_idleness`, `reference`, `dwell`, `duration`, the name
    of the `baseline`, and the `confidence` of the intervals. The command's JSON has the keys of
    `setting`, and `rows`, `runs` and `planned`, which is the number of runs that were asked for.
    """
    check_fleet(fleet)
    for warning in external_warnings(fleet):
        warnings.warn(warning, StudyWarning, stacklevel=2)
    # The fleet's own rule may be a class that cannot be sent to a worker.
    fleet = replace(fleet.simulated(), rule='reverse', zones=())
    runs, seed = checks.whole('runs', runs, 1), checks.whole('seed', seed, 0, 2**53)
    periods = checks.whole('periods', periods, FEWEST_PERIODS)
    scattered = checks.choice('starts', starts, STARTS) == 'random'
    dwell = DEFAULT_MODE.period(fleet) / 2 if dwell is None else dwell
    dwell = checks.number('dwell', dwell, checks.SMALLEST)
    schedules = {PLANNER: 'centralized'}
    if (best := plan(fleet).recommended) != schedules[PLANNER]:
        schedules[f'{PLANNER}, {best}'] = best
    entries = [(each, DEFAULT_MODE) for each in policies(rules, taken=schedules)]
    entries += [(Policy(label, fleet.rule), MODES[mode]) for label, mode in schedules.items()]
    run = RunSpec(fleet, periods)
    size = len(fleet.robots), run.duration / run.period
    check_size(runs * len(entries), *size)
    # Start by start, so that a comparison that is cut short is still fair.
    trials = [
        _Trial(fleet, rule, mode, number, seed, scattered, periods, dwell)
        for number in range(runs)
        for rule, mode in entries
    ]
    load_scipy()
    study = Comparison(run_all(trials, contacts_of_a_run(*size), executor, progress), trials)
    study.warn()
    return study


def _summed(runs: list[Row], baseline: list[Row]) -> Row:
    """The row of one rule, from its runs and those of the first rule."""
    whole = [run for run in runs if run['outcome'] in ('settled', 'unsettled')]
    row = {'rule': runs[0]['rule'], 'runs': len(runs)}
    for key in _MEASURES:
        found = spread([math.inf if run[key] is None else run[key] for run in whole])
        row |= dict(zip((key, f'{key}_p10', f'{key}_p90'), found))
    for outcome in ('settled', 'jammed', 'failed'):
        row[outcome] = sum(run['outcome'] == outcome for run in runs) / len(runs)
    for key in _MEASURES:
        row |= paired_difference(runs, [] if runs is baseline else baseline, key)
    return row


@dataclass(frozen=True)
class _Trial:
    """One run. Its start and disturbances depend on `number` and `seed`, but not on the rule."""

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
        last = checks.finite(optima[-1])
        measures = {
            'idleness': summary.idleness,
            'ratio': summary.idleness / last if summary.idleness and last else None,
            'settling_time': result.settling_time,
            'mean_age': summary.mean_age,
            'detection': summary.detection,
        }
        return {
            'rule': self.rule.label,
            'run': self.number,
            'outcome': ended or ('unsettled' if result.settling_time is None else 'settled'),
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
