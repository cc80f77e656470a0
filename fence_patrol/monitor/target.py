"""Where and when the fence went unpatrolled for longer than the target idleness."""

import math
from dataclasses import replace

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.core.visits import END_AGE, START_AGE
from fence_patrol.model.summary import Miss, ZoneReport
from fence_patrol.model.targets import Targets

_TIE = 1e-6  # seconds. Times closer than this differ by rounding, or by a ROS stamp's.


def exceeds(age: float, target: float) -> bool:
    """Whether an age is above the target by more than rounding."""
    return age > _limit(target)


def zone_reports(targets: Targets, worst: Floats) -> tuple[ZoneReport, ...]:
    """How each zone fared against its own target. `worst` has each section's largest age."""
    ages = (float(worst[held].max()) for held in targets.holds)
    return tuple(
        ZoneReport(name, target, age, not exceeds(age, target) if target else None)
        for (name, target, _), age in zip(targets.zones, ages)
    )


def with_gaps(miss: Miss | None, gaps: Floats, target: float) -> Miss | None:
    """A miss, extended by closed gaps: rows as `SlidingMaximum` takes them, in any order."""
    late = gaps[np.maximum(gaps[:, START_AGE], gaps[:, END_AGE]) > _limit(target)]
    if not len(late):
        return miss
    # Rows of (time, age, position). An end that was in time moves to where the delay begins.
    starts, ends = late[:, [0, 1, 4]], late[:, [2, 3, 5]]
    points = np.concatenate([_overdue(starts, ends, target), _overdue(ends, starts, target)])
    return _with_points(miss, points, target)


def with_age(
    miss: Miss | None, time: float, age: float, position: float, target: float
) -> Miss | None:
    """A miss, extended by the age that a point has at this time."""
    if not exceeds(age, target):
        return miss
    return _with_points(miss, np.array([[time, age, position]]), target)


def _limit(target: float) -> float:
    return target * (1 + 1e-9) + 1e-8


def _overdue(ends: Floats, others: Floats, target: float) -> Floats:
    lacking = np.maximum(target - ends[:, 1], 0.0)
    share = lacking / np.where(lacking > 0, others[:, 1] - ends[:, 1], 1.0)
    return np.asarray(ends + share[:, None] * (others - ends))


def _with_points(miss: Miss | None, points: Floats, target: float) -> Miss:
    """Of equally old points the earliest is the worst, so that rounding never picks one."""
    times, ages, positions = points.T
    due = times - ages + target
    worst = _least(-ages, times, positions)
    new = Miss(float(ages[worst]), float(times[worst]), float(positions[worst]), 0.0, 0.0)
    if miss:
        both = np.array([(-each.idleness, each.time, each.position) for each in (miss, new)])
        new = (miss, new)[_least(*both.T)]
    since = min(float(due.min()), miss.since if miss else math.inf)
    return replace(new, since=since, until=max(float(times.max()), miss.until if miss else 0.0))


def _least(*keys: Floats) -> int:
    """The index with the least first key, where the later keys settle ties."""
    chosen = np.arange(len(keys[0]))
    for key in keys:
        chosen = chosen[key[chosen] <= key[chosen].min() + _TIE]
    return int(chosen[0])
