"""From files and folders of logs to one track for each guard."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from fence_patrol.errors import InputError
from fence_patrol.files.fences.lines import SurveyError, in_file
from fence_patrol.files.values import shown
from fence_patrol.model.checks import counted, listed
from fence_patrol.tracks.formats import clocks, guards, kinds
from fence_patrol.tracks.formats.cells import numbers
from fence_patrol.tracks.formats.dates import Dates
from fence_patrol.tracks.formats.finding import Found, find_logs
from fence_patrol.tracks.formats.source import (
    NotALogError,
    Part,
    ReadOptions,
    Source,
    check_fixes,
)
from fence_patrol.tracks.track import Track

__all__ = ['ReadOptions', 'parse_time', 'read_tracks']

_ESTIMATE = 0.8  # of the rows that the first ones suggest, which are taken as certain


def read_tracks(
    paths: Sequence[str | Path],
    options: ReadOptions,
    progress: Callable[[float], None] | None = None,
) -> tuple[list[Track], list[str]]:
    """A track for each guard that has a fix, and warnings. `progress` gets the share done."""
    with _naming():
        reading = _Reading(find_logs(paths), options, progress)
        parts = [part for log in reading.logs for part in reading.read(log)]
        warnings = reading.warnings()
        tracks = guards.join(parts, warnings.append)
    if not tracks:
        causes = warnings or [f'there is no file in {listed([*map(str, paths)]) or "the list"}']
        raise InputError(f'the logs hold no fix: {"; ".join(causes[:3])}')
    return tracks, warnings


def parse_time(text: str, options: ReadOptions) -> tuple[float, bool]:
    """The seconds that one time gives, and whether they are Unix seconds."""
    cells = [' '.join(text.split())]
    dates, number = Dates.of(cells), numbers(cells)
    if np.isfinite(number[0]) and not (dates.has_date and not dates.unreadable()[0]):
        ticks = clocks.ticks_a_second(number)
        return float(number[0] / (ticks or 1)), bool(ticks)
    if not dates.has_date or dates.unreadable()[0]:
        advice = 'write one like 2026-05-04, 2026-05-04T14:30 or 2026-05-04T14:30+02:00'
        raise InputError(f'{shown(text)} is no date or number of seconds; {advice}')
    source = Source(Path(), options, lambda text: None, lambda share, rows: None)
    with _naming():
        return float(clocks.in_utc(dates.settled(source), dates.local, source)[0]), True


class _Reading:
    """Keeps the progress, the count of fixes and the warnings, from one log to the next."""

    def __init__(
        self, logs: list[Found], options: ReadOptions, progress: Callable[[float], None] | None
    ) -> None:
        self.logs, self._options, self._progress = logs, options, progress
        self._total, self._done, self._fixes = sum(log.size for log in logs) or 1, 0, 0
        self._left = Counter[str]()  # bytes, by the files' suffix
        for log in logs:
            self._left[log.path.suffix] += log.size
        self._notes = defaultdict[str, dict[str, None]](dict)  # the files of each warning
        self._skipped: dict[str, str] = {}

    def read(self, log: Found) -> list[Part]:
        """The parts in one log."""
        warn, advance = partial(self._warn, log), partial(self._advance, log)
        with _naming(log.path):
            try:
                parts = kinds.read(Source(log.path, self._options, warn, advance))
            except NotALogError as error:
                if log.named:
                    raise
                parts, self._skipped[str(log.path)] = [], str(error)
            for part in parts:
                guards.check_is_of_one(part.track)
        advance(1.0, 0)
        self._done += log.size
        self._left[log.path.suffix] -= log.size
        self._fixes += sum(len(part.track.times) for part in parts)
        check_fixes(self._fixes)
        return parts

    def warnings(self) -> list[str]:
        """Each once, with the files that it is about."""
        warnings = [f'{listed([*files])}: {text}' for text, files in self._notes.items()]
        if self._skipped:
            files = counted(len(self._skipped), 'file that holds', 'files that hold')
            first, why = next(iter(self._skipped.items()))
            warnings.append(f'skipped {files} no track: {listed([*self._skipped])}')
            warnings[-1] += f' ({why})' if len(self._skipped) == 1 else f' (of {first}: {why})'
        return warnings

    def _warn(self, log: Found, text: str) -> None:
        self._notes[text][str(log.path)] = None

    def _advance(self, log: Found, share: float, rows: int) -> None:
        if rows > 1000:
            expected = rows * self._left[log.path.suffix] / (share * log.size)
            check_fixes(self._fixes + max(rows, _ESTIMATE * expected))
        if self._progress:
            self._progress((self._done + share * log.size) / self._total)


@contextmanager
def _naming(file: Path | None = None) -> Iterator[None]:
    """Say in an error which file it is about."""
    try:
        yield
    except SurveyError as error:
        raise InputError(in_file(file, error) if file else str(error)) from None
    except OSError as error:
        if not error.filename:
            raise
        raise InputError(f'cannot read {error.filename}: {error.strerror}') from None
