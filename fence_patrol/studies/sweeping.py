"""Simulate many seeded random fleets."""

import itertools
import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean
from typing import Any

from fence_patrol.analysis import order
from fence_patrol.analysis.recurrence import Recurrence
from fence_patrol.analysis.verdict import RADIUS_UP_TO, stability
from fence_patrol.errors import InputError
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.files.rows import Row
from fence_patrol.model import checks
from fence_patrol.model.fleet import MAX_ROBOTS, Disturbances
from fence_patrol.rules.rule import Choice
from fence_patrol.studies.execution import run_all
from fence_patrol.studies.families import FAMILIES, random_fleet
from fence_patrol.studies.limits import check_size, contacts_of_a_run
from fence_patrol.studies.policies import Policy, policies
from fence_patrol.studies.reruns import fleet_columns
from fence_patrol.studies.runs import FEWEST_PERIODS, PERIODS, RunSpec, run_seed
from fence_patrol.studies.study import Study
from fence_patrol.views.plots.figure import Figure
from fence_patrol.views.plots.sweep_plot import sweep_figure
from fence_patrol.views.text.study_tables import Paragraph, sweep_table

STARTS = 'random', 'end'
_NEAR_ENOUGH = 1.01  # times the optimum


class Sweep(Study):
    """One row for each run."""

    def paragraphs(self) -> list[Paragraph]:
        return [sweep_table(self)]

    def draw(self, size: PictureSize) -> Figure:
        return sweep_figure(self, size)


def sweep(
    *,
    family: str | Iterable[str] = 'monotone',
    sizes: int | Iterable[int] = (2, 3, 4, 6, 8),
    rules: Choice | Iterable[Choice] = 'reverse',
    speed_noise: float | Iterable[float] = 0.0,
    reaction_delay: float | Iterable[float] = 0.0,
    contact_loss: float | Iterable[float] = 0.0,
    fleets: int = 20,
    seed: int = 0,
    starts: str = 'random',
    periods: int = PERIODS,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Study:
    """Simulate seeded random fleets, for every combination of the first six arguments.

    Each of those six is one value or a list. The fence is 1 m long for each robot. Patrol speeds
    p are 0.2 to 0.95 m/s, and walk speeds w are 1.05 to 3 m/s unless the family fixes them. If the
    study is interrupted, it warns, and returns the rows that were done.

    Args:
        family: `'monotone'`, `'constant_sum'` (p + w = 2), `'constant_product'` (p w = 1),
            `'random'` or `'identical'`.
        sizes: The number of robots.
        rules: A rule's name, `'FILE.py:Class'` or a class.
        speed_noise: The largest share by which a leg is slower, up to 0.9.
        reaction_delay: The most seconds for which a robot stands after a contact.
        contact_loss: The share of contact messages that are lost, up to 0.9.
        fleets: The number of fleets for each combination.
        seed: The seed of the fleets, their starts and their disturbances.
        starts: `'random'`, or `'end'` to start all robots at one end, as Algorithm 3 does.
        periods: The length of a run, in optimal periods. At least 20.
        executor: Does the runs. Without one, they are done in this process.
        progress: Is called with the share done.

    Returns:
        A study, which is a list with a row (a dict) for each run.

    The command's JSON has these `rows`, and `planned`, which is the number of runs that were asked
    for. The keys of a row:

    `family`, `size`, `rule`, `speed_noise`, `reaction_delay`, `contact_loss`
        The combination.
    `fleet`, `seed`, `starts`, `periods`
        The fleet's number, counted from 0, and the other arguments.
    `monotone`, `stable`, `spectral_radius`
        As in an `Analysis`. The radius is computed for up to 500 robots.
    `outcome`, `error`
        `settled` (within 1% of the optimum), `unsettled`, `jammed`, or `failed` with the rule's
        `error`.
    `duration`, `contacts`, `idleness`, `optimal_idleness`, `mean_age`
        As in a `Summary`.
    `ratio`
        The idleness divided by the optimal idleness.
    `length`, `patrol_speeds`, `walk_speeds`, `start_positions`, `disturbance_seed`
        The whole fleet, from which `sweep --again` repeats the run.
    """
    sizes = _each('sizes', sizes, lambda key, value: checks.whole(key, value, 1, MAX_ROBOTS))
    periods = checks.whole('periods', periods, FEWEST_PERIODS)
    share = partial(checks.number, high=0.9)
    axes: list[Any] = [
        _each('family', family, lambda key, value: checks.choice(key, value, FAMILIES)),
        sizes,
        policies(rules),
        _each('speed_noise', speed_noise, share),
        _each('reaction_delay', reaction_delay, checks.number),
        _each('contact_loss', contact_loss, share),
        range(checks.whole('fleets', fleets, 1)),
        [checks.whole('seed', seed, 0, 2**53)],
        [checks.choice('starts', starts, STARTS)],
        [periods],
    ]
    check_size(math.prod(map(len, axes)), fmean(sizes), periods)
    cases = [_Case(*values) for values in itertools.product(*axes)]
    outcome = run_all(cases, contacts_of_a_run(fmean(sizes), periods), executor, progress)
    study = Sweep(outcome.rows.values(), outcome, cases)
    study.warn()
    return study


def _each(key: str, given: object, check: Callable[[str, Any], Any]) -> list[Any]:
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not (found := list(dict.fromkeys(check(key, value) for value in values))):
        raise InputError(f'{key} is empty; give at least one value')
    return found


@dataclass(frozen=True)
class _Case:
    """One run. Cases that differ only in rule or disturbances share their fleet."""

    family: str
    size: int
    rule: Policy
    speed_noise: float
    reaction_delay: float
    contact_loss: float
    fleet: int
    seed: int
    starts: str
    periods: int

    def run(self) -> RunSpec:
        scattered = self.starts == 'random'
        fleet = random_fleet(self.family, self.size, (self.seed, self.fleet), scattered)
        seed = run_seed(self.seed, self.fleet)
        noise = Disturbances(seed, self.speed_noise, self.reaction_delay, self.contact_loss)
        return RunSpec(replace(fleet, rule=self.rule.load(), disturbances=noise), self.periods)

    def row(self, compiled: bool) -> Row:
        run = self.run()
        result = run.play(compiled)
        fleet, summary, ended = run.fleet, result.summary, result.cut_short
        settled = (summary.ratio or 0.0) <= _NEAR_ENOUGH
        small = self.size <= RADIUS_UP_TO
        return {
            **vars(self),
            'rule': self.rule.label,
            'monotone': order.is_monotone(fleet),
            'stable': stability(fleet, RADIUS_UP_TO)[0],
            'spectral_radius': round(Recurrence(fleet).spectral_radius(), 9) if small else None,
            'outcome': ended or ('settled' if settled else 'unsettled'),
            'duration': summary.duration,
            'contacts': summary.contacts,
            'idleness': None if ended else summary.idleness,
            'optimal_idleness': summary.optimal_idleness,
            'ratio': None if ended else summary.ratio,
            'mean_age': None if ended else summary.mean_age,
            **fleet_columns(fleet),
            'error': result.error,
        }
