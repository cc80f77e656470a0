"""Whether a fleet that does not settle would do so under the rule creep."""

from dataclasses import replace

from fence_patrol.analysis.verdict import Analysis, analyze
from fence_patrol.model.fleet import Fleet

TRIED_UP_TO = 50  # robots; a larger fleet seldom settles within a trial


def creeping(fleet: Fleet) -> Fleet:
    """The same robots under creep, at its default speed."""
    return replace(fleet, rule='creep', creep_speed=None)


def try_creep(fleet: Fleet, analysis: Analysis) -> Analysis | None:
    """The verdict under creep, if the fleet does not settle and is small enough to try."""
    needless = analysis.holds or analysis.in_the_way or creeping(fleet) == fleet
    if needless or len(fleet.robots) > TRIED_UP_TO:
        return None
    return analyze(creeping(fleet), analysis.within)
