"""Run the monitor's meter over the legs of all guards, and turn its gaps into a verdict."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fence_patrol.acceleration import compiling, cost
from fence_patrol.auditing import window
from fence_patrol.auditing.ages import Ages
from fence_patrol.auditing.guards import Legs, duration_of
from fence_patrol.auditing.lapses import LapseFinder, overdue
from fence_patrol.auditing.result import Audit, DayReport, Settings
from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.core.idleness import IdlenessMeter
from fence_patrol.core.sweep import sweep
from fence_patrol.core.visits import END_AGE, START_AGE, list_pieces
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.targets import Targets, exceeds
from fence_patrol.model.times import time_text
from fence_patrol.monitor.target import zone_reports

compiling.kernel(list_pieces)


class _Meter(IdlenessMeter):
    """It goes on in machine code as soon as that pays. The results are the same."""

    def __init__(self, length: float) -> None:
        super().__init__(length)
        self._sweep, self.compiled, self._passes = compiling.kernel(sweep), False, 0

    def expect(self, passes: int, done: float) -> None:
        """With so many more passes, this share will be done. One costs about two contacts."""
        self._passes += passes
        work = 2 * self._passes / done
        pays = not self.compiled and work > cost.LOADING and work > cost.cost([self], None)
        if pays and compiling.available():
            compiling.accelerate(self)

    def _grow(self, passes: int) -> None:
        super()._grow(passes)
        if self.compiled:
            compiling.accelerate(self)


def measure(
    site: Perimeter, legs: Legs, settings: Settings, progress: Callable[[float], None]
) -> Audit:
    """The audit, as yet without warnings."""
    targets, duration = site.targets, duration_of(settings)
    dates, days = window.days(settings.start, settings.end, settings.timezone)
    days[-1] = duration
    meter, ages, finder = (
        _Meter(site.fence.length),
        Ages(targets, days),
        LapseFinder(site),
    )

    def take(gaps: Floats) -> None:
        gaps = gaps.compress((gaps[:, START_AGE] > 0) | (gaps[:, END_AGE] > 0), axis=0)
        ages.add(gaps)
        late, sections = overdue(gaps, targets)
        ages.add_overdue(late)
        finder.add(late, sections, meter)

    for passes, until, done in legs.batches(duration):
        meter.expect(len(passes), done)
        take(np.concatenate([*meter.add_rows(passes, until)]))
        progress(done)
    take(meter.open_gaps(duration))
    by_day, lapses = ages.by_day(), finder.lapses(settings, duration)
    worst, guarded = by_day.max(axis=1), np.isfinite(targets.limits)
    longest, not_judged = targets.longest, None
    if not lapses and longest and not exceeds(duration, longest):
        not_judged = f'the logs cover {time_text(duration)}, and a target is {time_text(longest)}'
    time, age, place = ages.worst
    return Audit(
        worst_idleness=age,
        worst_position=place,
        worst_time=time + settings.start,
        target_met=not lapses if targets and not not_judged else None,
        not_judged=not_judged,
        target_ratio=float((worst / targets.limits).max()) if targets else None,
        compliance=_compliance(
            ages.overdue.sum(), np.diff(targets.edges)[guarded].sum() * duration
        ),
        zones=zone_reports(targets, worst, duration),
        days=tuple(_day_reports(targets, dates, np.diff(days), by_day, ages.overdue)),
        guards=tuple(legs.reports()),
        warnings=(),
        settings=settings,
        lapses=lapses,
        site=site,
        grid=ages.grid(settings.start),
    )


def _compliance(late: float, guarded: float) -> float | None:
    return float(np.clip(1 - late / guarded, 0.0, 1.0)) if guarded else None


def _day_reports(
    targets: Targets, dates: Sequence[str | None], spans: Floats, worst: Floats, late: Floats
) -> Iterator[DayReport]:
    """A zone's worst wait is over all its ground, and its compliance by the targets that hold."""
    parts: list[tuple[str | None, float | None, Mask]]
    parts = [(z.name, z.target_idleness, held) for z, held in zip(targets.zones, targets.holds)]
    rest, widths = np.asarray(~targets.holds.any(axis=0)), np.diff(targets.edges)
    parts = [*parts, (None, targets.default, rest)] if rest.any() else parts
    for day, date in enumerate(dates):
        for name, target, held in parts:
            age, area = float(worst[held, day].max()), widths[held].sum() * spans[day]
            met = not exceeds(age, target) if target else None
            share = _compliance(late[held, day].sum(), area) if target else None
            yield DayReport(date, name, target, age, met, share)
