"""What every reader is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import tzinfo
from pathlib import Path

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.files.fences.lines import SurveyError
from fence_patrol.model import checks
from fence_patrol.tracks.track import MAX_FIXES, MAX_GUARDS, Frame, Track, track_of

DATE_ORDERS = ('dmy', 'mdy', 'ymd')
REPEATED_HOURS = ('first', 'second')

_DATED = (6e8, 4.2e9)  # Unix seconds, from 1989 to 2103


@dataclass(frozen=True)
class ReadOptions:
    """What a log may leave open. Each is the flag of the same name."""

    timezone: tzinfo | None = None  # of times that name none
    date_order: str | None = None
    repeated_hour: str | None = None
    topics: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.date_order is not None:
            checks.choice('date_order', self.date_order, DATE_ORDERS)
        if self.repeated_hour is not None:
            checks.choice('repeated_hour', self.repeated_hour, REPEATED_HOURS)


class LogError(SurveyError):
    """Something wrong at a `place` of a log that has yet to be named."""


class NotALogError(LogError):
    """A file holds no track, or is of a format that is not read. In a folder it is skipped."""


@dataclass(frozen=True)
class Part:
    """A guard's fixes in one file. The track has a name only if the log says whose it is.

    Otherwise the name comes from the `title`, or the file's name, and ends in the `suffix`.
    """

    track: Track
    title: str = ''
    suffix: str = ''


@dataclass(frozen=True)
class Source:
    """A file or a bag. `advance` takes the share that is read, and the rows in it, if counted."""

    path: Path
    options: ReadOptions
    warn: Callable[[str], None]
    advance: Callable[[float, int], None]

    def track(
        self, name: str, times: Floats, places: Floats, frame: Frame, dated: bool = True
    ) -> Track:
        """As `track_of`, less the records from before the clock was set."""
        known, placed = is_dated(times), np.isfinite(times + places[:, 0])
        if dated and 2 * np.count_nonzero(known & placed) >= placed.sum():
            times = np.where(known, times, np.nan)
        return replace(track_of(name, times, places, frame, dated), files=(self.path,))


def is_dated(times: Floats) -> Mask:
    """Whether these numbers could be Unix seconds of a log."""
    return np.asarray((times > _DATED[0]) & (times < _DATED[1]))


def check_guards(count: int) -> None:
    """Refuse so many guards."""
    if count > MAX_GUARDS:
        raise LogError(f'there are more guards than the limit of {MAX_GUARDS:,}')


def check_fixes(count: float) -> None:
    """Refuse so many fixes."""
    if count > MAX_FIXES:
        problem = f'the logs hold more fixes than the limit of {MAX_FIXES:,}'
        raise LogError(f'{problem}; audit fewer days at a time')
