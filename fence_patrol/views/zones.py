"""What every view shows of the zones: their names, and each point's age over its own target."""

from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.summary import Summary, ZoneMiss
from fence_patrol.model.targets import Stretch, Targets
from fence_patrol.model.times import time_text
from fence_patrol.views.palette import NO_TARGET, AgeScale, Colour, age_colour

_MOST_NAMED = 12


class ZoneMark(NamedTuple):
    """A zone's `words` belong `at` the middle of its longest stretch. Of many, few have words."""

    stretches: tuple[Stretch, ...]
    at: float
    words: str


def zone_marks(targets: Targets) -> list[ZoneMark]:
    """The strictest first, so that their words are the ones that find room."""
    marks: list[ZoneMark] = []
    for zone in sorted(targets.zones, key=lambda z: z.target_idleness or np.inf):
        name, target, held = zone
        words = f'{name}: {time_text(target) if target else "no patrol"}'
        marks.append(ZoneMark(held, zone.middle, words * (len(marks) < _MOST_NAMED)))
    return marks


def age_units(targets: Targets, positions: Floats, period: float | None) -> Floats:
    """The age that each point is held against. It is NaN where no age is too much."""
    sections = targets.sections(positions)
    plain = AgeScale(None, period).seconds
    units = targets.limits if targets else np.where(targets.exempt, np.inf, plain)
    return np.where(np.isfinite(units), units, np.nan)[sections]


def age_shares(targets: Targets, positions: Floats, ages: Floats, period: float | None) -> Floats:
    """What to give `tint` for these points."""
    scale = AgeScale(1.0 if targets else None, 1.0)
    return np.asarray(scale.shares(ages / age_units(targets, positions, period)))


def tint(share: float) -> Colour:
    """The colour of an age, or that of ground with no target."""
    return NO_TARGET if np.isnan(share) else age_colour(share)


def target_lines(targets: Targets, summary: Summary, one_period: bool) -> dict[float, str]:
    """The targets to draw across the idleness, with their names.

    They are the fleet's, the strictest, and the one that was missed worst. If each robot has
    its own period, the idleness is the longest, so the longest target replaces the strictest.
    """
    first = targets.strictest if one_period else targets.longest
    found = {first: targets.names[int((targets.limits == first).argmax())]}
    if isinstance(miss := summary.target_missed, ZoneMiss):
        found[miss.target_idleness] = miss.zone or ''
    found.setdefault(targets.default, '')
    rest = 'target outside the zones' if targets.zones else 'target'
    return {each: f'target of {name}' if name else rest for each, name in found.items() if each}
