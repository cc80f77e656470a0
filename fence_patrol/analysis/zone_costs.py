"""What a site's zones save, and what each costs, in robots on the fence."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fence_patrol.analysis.fewest import Candidate, fewest
from fence_patrol.analysis.inventory import Inventory
from fence_patrol.analysis.mixes import Goal
from fence_patrol.errors import InputError
from fence_patrol.model.fleet import Fleet

_MOST_TRIED, _OF_MANY = 20, 5  # zones


class ZoneCost(NamedTuple):
    """Without the zone of this name, so many robots fewer would do."""

    name: str
    robots: int


def without_zones(inventory: Inventory, goal: Goal) -> int | None:
    """How many robots hold the strictest target everywhere, if need be beyond a `count`."""
    site = inventory.site
    plain = replace(site, zones=(), target_idleness=site.targets.strictest)
    return (
        _needed(inventory, plain, goal)[0]
        or _needed(inventory.unlimited(), plain, goal)[0]
        or None
    )


def costliest_zone(inventory: Inventory, goal: Goal) -> ZoneCost | None:
    """Of the zones that are stricter than the rest, the one whose removal would save most.

    Between equals, the ratio that is left decides. Of many, those that ask for most are tried.
    """
    site, usual = inventory.site, inventory.site.target_idleness or math.inf
    loads = {
        name: sum(high - low for low, high in stretches) * (1 / target - 1 / usual)
        for name, target, stretches in site.targets.zones
        if target and target < usual
    }
    tried = _MOST_TRIED if len(loads) <= _MOST_TRIED else _OF_MANY
    needs = {
        name: _needed(
            inventory, replace(site, zones=[z for z in site.zones if z.name != name]), goal
        )
        for name in sorted(loads, key=lambda name: -loads[name])[:tried]
    }
    if not needs:
        return None
    name = min(needs, key=needs.__getitem__)
    return ZoneCost(name, max(_needed(inventory, site, goal)[0] - needs[name][0], 0))


def robots_needed(fleet: Fleet, mode: str | None = None) -> Candidate | None:
    """The fewest robots like the fleet's that meet its targets, however many it has."""
    with suppress(InputError):  # It may have too many kinds.
        return _cheapest(Inventory(fleet, fleet.robots, mode).unlimited(), Goal.ON_FENCE)
    return None


def _cheapest(inventory: Inventory, goal: Goal) -> Candidate | None:
    target = inventory.site.targets.strictest
    found = (fewest(inventory, m, target, goal, roughly=True) for m in inventory.modes if target)
    return min(filter(None, found), key=lambda each: each.rank(goal), default=None)


def _needed(inventory: Inventory, site: Fleet, goal: Goal) -> tuple[int, float]:
    """The robots on the fence of another site, and their ratio. Both are 0 if there are none."""
    if not (best := _cheapest(inventory.for_site(site), goal)):
        return 0, 0.0
    return best.on_fence, round(best.idleness / (site.targets.strictest or 1.0), 9)
