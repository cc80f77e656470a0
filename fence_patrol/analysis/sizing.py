"""How many robots a site needs, with how many spares, and in which mode."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from fence_patrol.analysis.fewest import ROUNDING, Candidate, fewest, least_count, most_that_fit
from fence_patrol.analysis.inventory import Inventory
from fence_patrol.analysis.mixes import Goal
from fence_patrol.analysis.outlook import zones_lines
from fence_patrol.errors import FencePatrolError, InputError
from fence_patrol.model import checks
from fence_patrol.model.fleet import MAX_ROBOTS, Fleet, check_fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.times import DAY, time_text
from fence_patrol.modes import MODES, Mode
from fence_patrol.simulation import Simulation

_PERIODS = 4  # A schedule repeats itself, so a few show all.
_NOISY_MOVES = 2e6  # Noise does not, so it gets a day, or as much of one as this allows.
_SINGLE_STEPS, _TRIES = 6, 12
_MOST_TRIED = 2000  # robots; a refusal plans and simulates no larger fleet


@dataclass(frozen=True)
class Sizing:
    """`fleet` holds `idleness` in `mode`, from the start. It has the target and the mode in it.

    `with_one_more` is the idleness with the best further robot. `with_one_lost` is that once the
    rest have made up for the worst loss, or None if they cannot. `fewer_in_all` is the choice with
    the fewest robots including spares, if that has fewer than this one.
    """

    fleet: Fleet
    on_fence: int
    spares: int
    mode: str
    idleness: float
    with_one_more: float | None
    with_one_lost: float | None
    fewer_in_all: 'Sizing | None' = None

    @property
    def kinds(self) -> list[dict[str, Any]]:
        """The `name`, the `count` and the `spares` of each kind that is used."""
        rows: dict[str, dict[str, Any]] = {}
        for robot in self.fleet.robots:
            row = {'name': robot.kind_name, 'count': 0, 'spares': robot.spares}
            rows.setdefault(robot.kind_name, row)['count'] += 1
        return list(rows.values())

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        figures = {key: value for key, value in vars(self).items() if key != 'fleet'}
        figures['fewer_in_all'] = self.fewer_in_all and self.fewer_in_all.to_dict()
        return {**figures, 'target_idleness': self.fleet.targets.strictest, 'kinds': self.kinds}


def size(fleet: Fleet, idleness: float | None = None, fewest_in_all: bool = False) -> Sizing:
    """Return the fewest robots of the fleet's kinds that hold this idleness, or its own target.

    That is the fewest on the fence, or with `fewest_in_all` the fewest including spares. A kind's
    `count` is the most that may be on the fence. If the target cannot be met, raise
    FencePatrolError, which says why and what can. A zone with a stricter target sets that of the
    whole fence.
    """
    check_fleet(fleet)
    checks.instance('fewest_in_all', fewest_in_all, bool)
    return size_site(fleet, fleet.robots, idleness, fewest_in_all)


def size_site(
    site: Fleet, robots: Sequence[Robot], idleness: float | None, fewest_in_all: bool = False
) -> Sizing:
    """The same for robots that need not all fit on the site's fence."""
    if idleness is not None:
        site = replace(site, target_idleness=checks.number('idleness', idleness, checks.SMALLEST))
    if not (target := site.targets.strictest):
        raise InputError(
            'there is no target to size for; give idleness, as in --idleness 10min, or put '
            'target_idleness in the fleet file'
        )
    inventory = Inventory(site, robots)
    if (best := _proven(inventory, target)) is None:
        raise FencePatrolError('\n'.join([_out_of_reach(inventory, target), *zones_lines(site)]))
    cheaper = _proven(inventory, target, best) if best.spares else None
    if cheaper and fewest_in_all:
        best, cheaper = cheaper, None
    inventory.check_spares(best.counts, ', or use --fewest-in-all' * bool(cheaper))
    return replace(_sizing(inventory, best), fewer_in_all=cheaper and _sizing(inventory, cheaper))


def _sizing(inventory: Inventory, best: Candidate) -> Sizing:
    counts, mode = best.counts, best.mode
    kinds = range(len(inventory.kinds))
    left = [kind for kind in kinds if counts.get(kind, 0) < inventory.most[kind]] or kinds
    more = [inventory.idleness({**counts, k: counts.get(k, 0) + 1}, mode) for k in left]
    fewer = [inventory.idleness({**counts, k: counts[k] - 1}, mode) for k in counts]
    return Sizing(
        inventory.fleet(counts, mode),
        best.on_fence,
        best.spares,
        mode.name,
        best.idleness,
        min(filter(None, more), default=None),
        max(filter(None, fewer)) if all(fewer) else None,
    )


def _modes(inventory: Inventory) -> list[Mode]:
    """The schedules that this fence allows. Bouncing takes time to settle, and ends no better."""
    found = []
    for mode in MODES.values():
        try:
            mode.check(replace(inventory.site, robots=[Robot('any', 1, 2)], incidents=()))
        except InputError:
            continue
        found += [mode] * mode.scheduled
    return found


def _proven(
    inventory: Inventory, target: float, rival: Candidate | None = None
) -> Candidate | None:
    """The best choice that also meets the target when it is simulated.

    It has the fewest on the fence. With a `rival`, it has the fewest in all, and fewer than that.
    """
    goal = Goal.IN_ALL if rival else Goal.ON_FENCE
    choices = {mode: fewest(inventory, mode, target, goal) for mode in _modes(inventory)}
    for tries in range(_TRIES * len(choices)):
        best = min(filter(None, choices.values()), key=lambda each: each.rank(goal), default=None)
        if best is None or (rival and best.cost(goal)[0] >= rival.cost(goal)[0]):
            break
        worst = _simulated(inventory.fleet(best.counts, best.mode), best)
        if worst <= target * (1 + 10 * ROUNDING):
            return best._replace(idleness=worst) if worst > best.idleness * (1 + 1e-9) else best
        share = 1 - 1e-6 if tries < _SINGLE_STEPS else target / worst
        choices[best.mode] = fewest(inventory, best.mode, best.idleness * share, goal)
    return None


def _simulated(fleet: Fleet, choice: Candidate) -> float:
    """The worst idleness of a run. Its spares are enough, so its batteries change nothing."""
    fleet = replace(fleet.undisturbed(), disturbances=fleet.disturbances)
    periods = float(_PERIODS)
    if fleet.disturbances.speed_noise:
        periods = max(periods, min(DAY / choice.idleness, _NOISY_MOVES / 2 / choice.on_fence))
    simulation = Simulation(fleet, choice.mode)
    simulation.run(periods * choice.idleness)
    return simulation.summary().worst_idleness or math.inf


def _out_of_reach(inventory: Inventory, target: float) -> str:
    """Why no fleet meets the target, and which one comes nearest."""
    orders = [order for m in _modes(inventory) for order in m.rankings(inventory.planned, target)]
    nearest = target
    if not orders:
        turns = 2 * min(kind.turnaround for kind in inventory.planned)
        why = f'a robot needs {time_text(turns)} for its two turnarounds alone'
        nearest = 1.25 * turns  # Just above them, it would take any number of robots.
    elif any(least_count(inventory, order) for order in orders):
        why = 'it would take more robots than fit on the fence'
        if any(kind.turnaround or kind.hardware for kind in inventory.planned):
            why = 'the robots that can be had, and fit, lose too much time at turns and corners'
    elif (stock := max(sum(inventory.most[k] for k, _ in order) for order in orders)) < MAX_ROBOTS:
        held = max(sum(inventory.most[k] * metres for k, metres in order) for order in orders)
        why = (
            f'count allows {stock:,} robot{"s" * (stock > 1)}, enough for {held:.6g} m of '
            f'the {inventory.site.fence.length:.6g} m; raise count, or offer another kind'
        )
    else:
        why = f'it would take more than the limit of {MAX_ROBOTS:,} robots'
    text = f'an idleness of {time_text(target)} cannot be met: {why}'
    nearest = _least_idleness(inventory, nearest)
    for share in (1, 1.02, 1.05, 1.1, 1.2, 1.35, *(1.5**power for power in range(1, 35))):
        if offer := _offer(inventory, nearest * share):
            return f'{text}. {offer}'
    return text


def _offer(inventory: Inventory, idleness: float) -> str | None:
    """Which robots hold this idleness, if any do. A large fleet is judged by its metres alone."""
    sums = [
        (count, count <= most_that_fit(inventory, order), mode)
        for mode in _modes(inventory)
        for order in mode.rankings(inventory.planned, idleness)
        if (count := least_count(inventory, order))
    ]
    count, fits, mode = min(sums, key=lambda each: each[0])
    verdict = 'can be met'
    if count <= _MOST_TRIED:
        if not (best := _proven(inventory, idleness)):
            return None
        count, mode, idleness = best.on_fence, best.mode, best.idleness
    elif not fits:
        return None
    elif inventory.site.disturbances.speed_noise or any(k.hardware for k in inventory.kinds):
        verdict = 'may be met, but noise and corners can raise that'
    robots = f'{count:,} robot{"s" * (count > 1)}'
    return f'With {robots} in the mode {mode}, {time_text(_rounded_up(idleness))} {verdict}'


def _least_idleness(inventory: Inventory, low: float) -> float:
    """The least idleness from `low` on at which what the robots hold adds up to the fence."""
    modes = _modes(inventory)

    def enough(idleness: float) -> bool:
        orders = (order for mode in modes for order in mode.rankings(inventory.planned, idleness))
        return any(least_count(inventory, order) for order in orders)

    high = low
    while not enough(high):
        low, high = high, 2 * high
    while high > low * (1 + (1e-4 if _rounded_up(low) == _rounded_up(high) else ROUNDING / 2)):
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def _rounded_up(seconds: float) -> float:
    """So that the figure can be met as it is shown."""
    step = min(10.0 ** (math.floor(math.log10(seconds)) - 2), 1.0)
    return math.ceil(seconds / step * (1 - ROUNDING)) * step
