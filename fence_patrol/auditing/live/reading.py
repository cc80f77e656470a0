"""What a live audit knows at one moment."""

from collections.abc import Sequence
from typing import NamedTuple

from fence_patrol.core.arrays import Floats
from fence_patrol.monitor.report import Report

WATCHING, AWAY, SILENT = 'watching', 'away', 'silent'


class GuardState(NamedTuple):
    """`place` is its latest x and y. `trail` has rows of a time and a position along the fence.

    A position is NaN where the fence was out of reach, or the way that led there is not known.
    """

    name: str
    activity: str
    place: tuple[float, float] | None
    trail: Floats


class Reading(NamedTuple):
    """Times count from the audit's start. The `alarm` says what is overdue, if anything is.

    `curve` has the longest wait at each of the recent times.
    """

    report: Report
    alarm: str
    guards: Sequence[GuardState]
    curve: Sequence[tuple[float, float]]
    events: Sequence[tuple[float, str]]
