"""The verdict of a run on its targets."""

from dataclasses import replace

from fence_patrol.core.arrays import Floats
from fence_patrol.model.summary import Miss, Summary
from fence_patrol.model.targets import Targets, exceeds
from fence_patrol.monitor.target import zone_reports


def judged(summary: Summary, targets: Targets, miss: Miss | None, worst: Floats) -> Summary:
    """The same figures with the verdict, if `worst` has the largest age seen in each section.

    A run shows that a target is met only if it is longer than that target.
    """
    time, whole = summary.duration, summary.worst_idleness is not None
    zones = zone_reports(targets, worst, time)
    if not whole:
        zones = tuple(replace(zone, worst_idleness=None) for zone in zones)
    summary = replace(summary, target_idleness=targets.default, zones=zones)
    if not targets:
        return summary
    ratio = float((worst / targets.limits).max()) if whole else None
    summary = replace(summary, target_missed=miss, target_ratio=ratio)
    if miss or exceeds(time, targets.longest):
        return replace(summary, target_met=not miss)
    which = 'longest target' if zones else 'target'
    return replace(summary, not_judged=f'the run is no longer than the {which}')
