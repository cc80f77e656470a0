"""Where and when the fence went unpatrolled for longer than the target idleness."""

from dataclasses import replace

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.core.visits import END_AGE, START_AGE
from fence_patrol.model.summary import Miss, ZoneMiss, ZoneReport
from fence_patrol.model.targets import Targets, allowed, exceeds
from fence_patrol.monitor.gaps import FIRST, LAST

_TIE = 1e-6  # seconds. Times closer than this differ by rounding, or by a ROS stamp's.


def zone_reports(targets: Targets, worst: Floats, duration: float) -> tuple[ZoneReport, ...]:
    """How each zone fared against its own target. `worst` has each section's largest age.

    Only a `duration` that is longer than a target shows that it is met.
    """
    reports = []
    for (name, target, _), age in zip(targets.zones, targets.zone_maxima(worst)):
        report = ZoneReport(name, target, age, not exceeds(age, target) if target else None)
        reports.append(report if exceeds(duration, target or 0.0) else report.unproven())
    return tuple(reports)


def with_gaps(miss: Miss | None, gaps: Floats, target: float) -> Miss | None:
    """A miss, extended by closed gaps: rows as `SlidingMaximum` takes them, in any order."""
    late = gaps[np.maximum(gaps[:, START_AGE], gaps[:, END_AGE]) > allowed(target)]
    if not len(late):
        return miss
    return joined(miss, worst_point(overdue_points(late, target), target)[1])


def with_age(
    miss: Miss | None, time: float, age: float, position: float, target: float
) -> Miss | None:
    """A miss, extended by the age that a point has at this time."""
    if not exceeds(age, target):
        return miss
    return joined(miss, worst_point(np.array([[time, age, position]]), target)[1])


def overdue_points(late: Floats, targets: Floats | float) -> Floats:
    """Rows of (time, age, position): the starts of these gaps, and then their ends.

    An end that was in time moves to where the delay begins.
    """
    starts, ends = late[:, FIRST], late[:, LAST]
    return np.concatenate([_overdue(starts, ends, targets), _overdue(ends, starts, targets)])


def worst_point(points: Floats, targets: Floats | float) -> tuple[int, Miss]:
    """The index of the point that is oldest for its target, and the miss of them all.

    Of equally old points the earliest is the worst, so that rounding never picks one.
    """
    times, ages, positions = points.T
    worst = _least(-ages * (np.max(targets) / targets), times, positions)
    figures = ages[worst], times[worst], positions[worst], (times - ages + targets).min()
    return worst, Miss(*map(float, (*figures, times.max())))


def joined(miss: Miss | None, new: Miss) -> Miss:
    """The worse of two misses, over the time of both."""
    if not miss:
        return new
    both = miss, new
    targets = np.array([m.target_idleness if isinstance(m, ZoneMiss) else 1.0 for m in both])
    worst, _ = worst_point(np.array([(m.time, m.idleness, m.position) for m in both]), targets)
    return replace(both[worst], since=min(miss.since, new.since), until=max(miss.until, new.until))


def _overdue(ends: Floats, others: Floats, targets: Floats | float) -> Floats:
    lacking = np.maximum(targets - ends[:, 1], 0.0)
    share = lacking / np.where(lacking > 0, others[:, 1] - ends[:, 1], 1.0)
    return np.asarray(ends + share[:, None] * (others - ends))


def _least(*keys: Floats) -> int:
    """The index with the least first key, where the later keys settle ties."""
    chosen = np.arange(len(keys[0]))
    for key in keys:
        chosen = chosen[key[chosen] <= key[chosen].min() + _TIE]
    return int(chosen[0])
