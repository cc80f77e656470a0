"""Will a fleet settle by bouncing, on what evidence, and how soon?"""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from fence_patrol.analysis import order
from fence_patrol.analysis.recurrence import Recurrence
from fence_patrol.analysis.settling import settling
from fence_patrol.analysis.trial import SETTLED, TRIAL_CONTACTS, TRIAL_PERIODS, Trial
from fence_patrol.core import schur_cohn
from fence_patrol.model import checks
from fence_patrol.model.contact import Contact
from fence_patrol.model.fleet import Fleet, check_fleet
from fence_patrol.model.partition import optimal_partition
from fence_patrol.model.summary import Jam
from fence_patrol.planner import orbit
from fence_patrol.planner.planning import obstruction
from fence_patrol.rules import load_rule, rule_name, rule_of
from fence_patrol.rules.rule import Rule
from fence_patrol.simulation import Simulation

RADIUS_UP_TO = 500  # robots
ALGORITHM_4_UP_TO = 1500


@dataclass(frozen=True)
class Analysis:
    """The result of `analyze`: how a fleet fares by bouncing.

    The JSON of the commands `analyze` and `tune` has all its fields, and adds some keys.
    """

    #: Whether, from left to right, leftward speeds strictly fall and rightward speeds rise. For
    #: robots that patrol left, those are the patrol and the walk speeds.
    monotone: bool
    #: Whether it also meets the paper's stronger condition on the speeds (section 3.4).
    strongly_monotone: bool
    #: Whether every contact is head-on. It is False if one robot caught up with another.
    regular: bool | None
    #: Whether errors in the meeting points shrink, or None if that was not decided.
    stable: bool | None
    #: The test that decided it, `'certificate'` or `'algorithm_4'`. Algorithm 4 runs in full for
    #: up to 1,500 robots.
    stable_by: str | None
    verdict: str  #: `'converges'`, `'does_not_converge'`, `'jams'` or `'unknown'`.
    #: `'proof'`, or a `'simulation'` of this start, for up to 2,000 periods or 100,000 contacts
    #: (25,000 above 200 robots).
    evidence: str
    #: The optimum for ideal robots, or None if one is `in_the_way`.
    optimal_idleness: float | None
    simulated_idleness: float | None = None  #: The idleness at the end of the simulation.
    simulated_seconds: float | None = None  #: How long that simulation was.
    #: Its first contact in which one robot caught up with another.
    first_catch_up: Contact | None = None
    jam: Jam | None = None  #: The jam that ended it, if one did.
    #: The factor by which errors change in a round. It is computed in floating point, for up to
    #: 500 robots.
    spectral_radius: float | None = None
    within: float | None = None  #: The metres from the optimal cuts that count as settled.
    #: The predicted rounds until all meeting points are that near, for up to 500 robots.
    rounds: int | None = None
    seconds: float | None = None  #: The same prediction as a time.
    cycle: float | None = None  #: The time after which a run that does not settle repeats itself.
    #: Whether the robots start where the settled run would have them.
    starts_settled: bool = False
    #: The robots that have a body and cannot turn twice within a period, as in a `Plan`.
    in_the_way: tuple[str, ...] = ()
    idleness_without: float | None = None  #: The optimal idleness without them.
    rule: str = 'reverse'  #: The name of the rule.
    #: Whether the rule is `reverse` or `retreat`, which have no memory. If not, `stable`,
    #: `stable_by` and `spectral_radius` are None, and the time to settle is the simulated one.
    oblivious: bool = True

    @property
    def holds(self) -> bool:
        """Whether the fleet settles, and not only because it starts with no error."""
        return self.verdict == 'converges' and (bool(self.stable) or not self.oblivious)

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON takes them."""
        catch_up = self.first_catch_up and self.first_catch_up._asdict()
        return {**dataclasses.asdict(self), 'first_catch_up': catch_up}


def analyze(
    fleet: Fleet,
    within: float | None = None,
    *,
    progress: Callable[[float], None] | None = None,
    rule: str | type[Rule] | None = None,
) -> Analysis:
    """Find whether the fleet settles on its optimum by bouncing, and how soon.

    It leaves out incidents and disturbances.

    Args:
        within: The metres from the optimal cuts that count as settled. The default is a thousandth
            of the fence.
        progress: Is called with the share done.
        rule: Replaces the fleet's, as in `simulate`.
    """
    check_fleet(fleet)
    fleet = replace(fleet, rule=load_rule(rule)) if rule else fleet
    within = (
        fleet.fence.length / 1000 if within is None else checks.number('within', within, 1e-12)
    )
    # No affordable run sees a large fleet settle, so look only for an early catch-up or jam.
    budget = TRIAL_CONTACTS if len(fleet.robots) <= 200 else TRIAL_CONTACTS // 4
    if not rule_of(fleet).oblivious:
        return replace(_by_trial(fleet, budget, within, progress), within=within)
    analysis = replace(judge(fleet, budget, ALGORITHM_4_UP_TO, progress), within=within)
    if len(fleet.robots) > RADIUS_UP_TO:
        return analysis
    radius = Recurrence(fleet).spectral_radius()
    if analysis.verdict != 'converges' or not analysis.stable or radius >= 1:
        return replace(analysis, spectral_radius=radius)
    exactly = analysis.starts_settled and orbit.lag(fleet) < 1e-9
    if analysis.evidence == 'proof' and exactly and len(fleet.robots) > 1:
        rounds, seconds = 1, optimal_partition(fleet).period
    else:
        rounds, seconds = settling(fleet, analysis.evidence == 'proof', radius, within)
    return replace(analysis, spectral_radius=radius, rounds=rounds, seconds=seconds)


def judge(
    fleet: Fleet, budget: int, exact_up_to: int, progress: Callable[[float], None] | None = None
) -> Analysis:
    """The verdict alone, simulating at most `budget` contacts."""
    if not rule_of(fleet).oblivious:
        return _by_trial(fleet, budget, math.inf, progress)
    stable, stable_by = stability(fleet, exact_up_to, progress)
    regular = order.always_regular(fleet)
    facts = _facts(fleet)
    on_orbit = facts.starts_settled
    proven = replace(
        facts,
        regular=True,
        stable=stable,
        stable_by=stable_by,
        verdict='converges' if stable else 'does_not_converge',
        evidence='proof',
    )
    if regular and stable:
        return proven
    trial = Trial(fleet, max(budget, 4 * len(fleet.robots) * on_orbit))
    trial.run(TRIAL_PERIODS, stop_when_settled=bool(stable))
    seen = _with_trial(proven, trial)
    if regular and stable is False and not (trial.settled or on_orbit):
        return seen  # Such robots are identical, and keep any error that they start with.
    # Without catch-ups no error grows, so a start on the orbit stays there.
    verdict = 'converges' if regular and on_orbit else _outcome(trial, seen, len(fleet.robots))
    head_on = None if verdict == 'unknown' and not regular else True
    return replace(
        seen,
        regular=False if trial.first_catch_up else head_on,
        verdict=verdict,
        evidence='simulation',
    )


def stability(
    fleet: Fleet, exact_up_to: int, progress: Callable[[float], None] | None = None
) -> tuple[bool | None, str | None]:
    """Whether the recurrence is stable, and by which test."""
    recurrence = Recurrence(fleet)
    if recurrence.has_certificate():
        return True, 'certificate'
    if len(fleet.robots) <= exact_up_to:
        stable = schur_cohn.is_stable(recurrence, progress)
    else:
        stable = None if schur_cohn.product_is_below_one(recurrence.terms()) else False
    return stable, None if stable is None else 'algorithm_4'


def _facts(fleet: Fleet) -> Analysis:
    """What is known before any test."""
    best, (blockers, without) = optimal_partition(fleet), obstruction(fleet)
    return Analysis(
        monotone=order.is_monotone(fleet),
        strongly_monotone=order.is_strongly_monotone(fleet),
        regular=None,
        stable=None,
        stable_by=None,
        verdict='unknown',
        evidence='simulation',
        optimal_idleness=None if blockers else best.period,
        starts_settled=all(best.strokes) and orbit.lag(fleet) <= SETTLED,
        in_the_way=blockers,
        idleness_without=without,
        rule=rule_name(fleet.rule),
        oblivious=rule_of(fleet).oblivious,
    )


def _with_trial(analysis: Analysis, trial: Trial) -> Analysis:
    return replace(
        analysis,
        simulated_idleness=trial.summary.idleness,
        simulated_seconds=trial.summary.duration,
        first_catch_up=trial.first_catch_up,
        jam=trial.summary.jam,
        cycle=None if trial.settled else trial.cycle(),
    )


def _by_trial(
    fleet: Fleet, budget: int, within: float, progress: Callable[[float], None] | None
) -> Analysis:
    """A rule with memory has no recurrence, so only a simulation can judge it."""
    trial = Trial(fleet, budget, within)
    trial.run(TRIAL_PERIODS, stop_when_settled=True, progress=progress)
    seen = _with_trial(_facts(fleet), trial)
    seen = replace(
        seen,
        verdict=_outcome(trial, seen, len(fleet.robots)),
        regular=not trial.first_catch_up,
        starts_settled=seen.starts_settled and not trial.last_miss,
    )
    if seen.verdict != 'converges' or trial.error > within:
        return seen
    period = optimal_partition(fleet).period
    rounds = math.floor(trial.last_miss / period) + 1
    return replace(seen, rounds=rounds, seconds=trial.last_miss + period)


def opening_ratio(fleet: Fleet) -> float:
    """The worst idleness of the first three periods, as a multiple of the optimum."""
    simulation = Simulation(replace(fleet.undisturbed(), zones=()))
    period = optimal_partition(fleet).period
    simulation.run(3 * period)
    return (simulation.summary().worst_idleness or 0.0) / period


def starts_settled(fleet: Fleet) -> bool:
    """Whether it starts on the orbit. A rule with memory may have to leave that, to learn."""
    if not all(optimal_partition(fleet).strokes) or orbit.lag(fleet) > SETTLED:
        return False
    return rule_of(fleet).oblivious or opening_ratio(fleet) <= 1 + 10 * SETTLED


def _outcome(trial: Trial, seen: Analysis, size: int) -> str:
    if trial.summary.jam:
        return 'jams'
    if trial.settled:
        return 'converges'
    if seen.cycle or seen.in_the_way:
        return 'does_not_converge'
    too_short = trial.periods < 200 + 20 * size
    # A stable fleet whose catch-ups are over may only be slow.
    may_be_slow = seen.stable is not False and trial.last_catch_up < trial.summary.duration / 2
    if not seen.oblivious:  # A larger fleet needs more than its share of periods.
        may_be_slow = trial.improving or trial.periods < size**2
    return 'unknown' if too_short or may_be_slow else 'does_not_converge'
