"""How many robots a site needs, with how many spares, and in which mode."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from fence_patrol.analysis.fewest import Candidate
from fence_patrol.analysis.inventory import Inventory, Order
from fence_patrol.analysis.mixes import Goal
from fence_patrol.analysis.outlook import planned_idleness
from fence_patrol.analysis.proof import proven
from fence_patrol.analysis.refusal import out_of_reach
from fence_patrol.analysis.zone_costs import ZoneCost, costliest_zone, without_zones
from fence_patrol.errors import FencePatrolError, InputError
from fence_patrol.model import checks
from fence_patrol.model.fleet import Fleet, check_fleet
from fence_patrol.model.notebook import ShownAsTables
from fence_patrol.model.robot import Robot
from fence_patrol.planner.planning import Plan, PlannedZone

_MOST_TRIED = 900  # robots, in all the orders in which one of a kind is added or lost


@dataclass(frozen=True)
class Sizing(ShownAsTables):
    """The result of `size`, and the JSON of the command `size`."""

    #: The fleet to run, with its target and its mode. It holds `idleness` from the start.
    fleet: Fleet
    on_fence: int  #: How many robots are on the fence.
    spares: int  #: How many spares they need.
    mode: str  #: The mode to run them in.
    idleness: float  #: The idleness that they hold.
    with_one_more: float | None  #: The idleness with the most useful further robot.
    #: The idleness once the rest have made up for the worst loss, or None if they cannot. It is
    #: higher while they move.
    with_one_lost: float | None
    #: The choice that `fewest_in_all` takes, or None if none needs fewer robots including spares.
    fewer_in_all: 'Sizing | None' = None
    #: The largest ratio of a point's age to its own target, as in a `Plan`.
    target_ratio: float | None = None
    #: The target ratio with one more robot. With zones, it decides which robot that is.
    ratio_with_one_more: float | None = None
    ratio_with_one_lost: float | None = None  #: The same for the worst loss.
    zones: tuple[PlannedZone, ...] = ()  #: How each zone fares.
    #: With zones, how many robots on the fence the strictest target would need everywhere, even if
    #: that is more than a `count` allows.
    without_zones: int | None = None
    #: The `name` of the stricter zone that costs most, and how many `robots` could go if it had
    #: the target of the rest.
    costliest_zone: ZoneCost | None = None

    @property
    def kinds(self) -> list[dict[str, Any]]:
        """The `name`, the `count` and the `spares` of each kind that is used."""
        rows: dict[str, dict[str, Any]] = {}
        for robot in self.fleet.robots:
            row = {'name': robot.kind_name, 'count': 0, 'spares': robot.spares}
            rows.setdefault(robot.kind_name, row)['count'] += 1
        return list(rows.values())

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints, which has `kinds` and every field but `fleet`.

        It also has `target_idleness`, which is the target outside the zones.
        """
        figures = {key: value for key, value in vars(self).items() if key != 'fleet'}
        figures['fewer_in_all'] = self.fewer_in_all and self.fewer_in_all.to_dict()
        figures['zones'] = list(map(asdict, self.zones))
        figures['costliest_zone'] = self.costliest_zone and self.costliest_zone._asdict()
        return {**figures, 'target_idleness': self.fleet.target_idleness, 'kinds': self.kinds}


def size(
    fleet: Fleet,
    idleness: float | None = None,
    fewest_in_all: bool = False,
    mode: str | None = None,
) -> Sizing:
    """Find the fewest robots that hold a target, with their spares and the best mode.

    Args:
        fleet: The site. Its robots are the kinds on offer, and a kind's `count` is the most that
            may be on the fence.
        idleness: The target outside the zones, which keep their own. The default is the fleet's.
        fewest_in_all: Find the fewest robots including spares, and not the fewest on the fence.
        mode: Size for this mode alone. The default is the best schedule.

    Raises:
        FencePatrolError: If the target cannot be met. It says why, and what can be met.
    """
    check_fleet(fleet)
    checks.instance('fewest_in_all', fewest_in_all, bool)
    return size_site(fleet, fleet.robots, idleness, fewest_in_all, mode)


def size_site(
    site: Fleet,
    robots: Sequence[Robot],
    idleness: float | None,
    fewest_in_all: bool = False,
    mode: str | None = None,
) -> Sizing:
    """The same for robots that need not all fit on the site's fence."""
    if idleness is not None:
        site = replace(site, target_idleness=checks.number('idleness', idleness, checks.SMALLEST))
    if not (target := site.targets.strictest):
        raise InputError(
            'there is no target to size for; give idleness, as in --idleness 10min, or put '
            'target_idleness in the fleet file'
        )
    inventory, goal = Inventory(site, robots, mode), Goal.ON_FENCE
    if (best := proven(inventory, target)) is None:
        raise FencePatrolError(out_of_reach(inventory, target))
    cheaper = proven(inventory, target, best) if best.spares else None
    if cheaper and fewest_in_all:
        best, cheaper, goal = cheaper, None, Goal.IN_ALL
    inventory.check_spares(best.counts, ', or use --fewest-in-all' * bool(cheaper))
    found = replace(_sizing(inventory, best), fewer_in_all=cheaper and _sizing(inventory, cheaper))
    if not site.zones:
        return found
    plain, costliest = without_zones(inventory, goal), costliest_zone(inventory, goal)
    return replace(found, without_zones=plain, costliest_zone=costliest)


def _sizing(inventory: Inventory, best: Candidate) -> Sizing:
    counts, mode, site = best.counts, best.mode, inventory.site
    kinds = range(len(inventory.kinds))
    left = [kind for kind in kinds if counts.get(kind, 0) < inventory.most[kind]] or kinds

    def held(plan: Plan | None) -> float:
        return planned_idleness(site, plan) or math.inf

    def plans(kinds: Sequence[int], change: int) -> Iterator[Plan | None]:
        for kind in kinds:
            changed = {**counts, kind: counts.get(kind, 0) + change}
            for order in _orders(best.order, kind, change):
                yield inventory.plan(changed, mode, order)

    more, lost = min(plans(left, 1), key=held), max(plans(list(counts), -1), key=held)
    plan = inventory.plan(counts, mode, best.order)
    assert plan and plan.optimal_idleness and site.targets.strictest
    return Sizing(
        inventory.fleet(counts, mode, best.order),
        best.on_fence,
        best.spares,
        mode.name,
        best.idleness if mode.one_period else plan.optimal_idleness,
        more.optimal_idleness if more else None,
        lost.optimal_idleness if lost else None,
        target_ratio=best.idleness / site.targets.strictest,
        ratio_with_one_more=more.target_ratio if more else None,
        ratio_with_one_lost=lost.target_ratio if lost else None,
        zones=plan.zones,
    )


def _orders(order: Order, kind: int, change: int) -> list[Order]:
    """The different orders with one robot of this kind more, or less. Of many, every so many."""
    if not order:
        return [()]
    places = [i for i, before in enumerate((None, *order)) if before != kind]
    places = [i for i in places if change > 0 or order[i : i + 1] == (kind,)]
    return [
        (*order[:i], *[kind] * (change > 0), *order[i + (change < 0) :])
        for i in places[:: len(places) * len(order) // _MOST_TRIED + 1]
    ]
