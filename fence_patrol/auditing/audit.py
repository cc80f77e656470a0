"""From a site and its logs to an audit."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import tzinfo
from pathlib import Path
from typing import Any

from fence_patrol.auditing import window
from fence_patrol.auditing.criteria import MAX_GAP, Criteria, Moment
from fence_patrol.auditing.doubts import doubts
from fence_patrol.auditing.guards import Legs, guard_of
from fence_patrol.auditing.measuring import measure
from fence_patrol.auditing.result import Audit
from fence_patrol.errors import InputError
from fence_patrol.model import checks
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.tracks.arrays import from_arrays
from fence_patrol.tracks.reading import ReadOptions, read_tracks
from fence_patrol.tracks.spaces import OnFence, OnMap, Space
from fence_patrol.tracks.track import MAX_FIXES, MAX_GUARDS, Frame, Track

_READING, _CLEANING = 0.35, 0.1  # shares of the work


def audit(
    site: str | Path | Fleet | Fence | Perimeter,
    tracks: str | Path | Iterable[str | Path | Track] | Mapping[str, Any],
    *,
    reach: float | None = None,
    idleness: float | None = None,
    max_gap: float = MAX_GAP,
    max_speed: float | None = None,
    direction: str = 'both',
    start: Moment = None,
    end: Moment = None,
    timezone: str | tzinfo | None = None,
    date_order: str | None = None,
    repeated_hour: str | None = None,
    topics: Iterable[str] = (),
    progress: Callable[[float], None] | None = None,
) -> Audit:
    """Judge anyone's patrol by its tracks. A missed target is a result, not an error.

    A guard's fixes are rows of (time, position) or (time, x, y). They may also be named columns,
    as in a dict or a pandas DataFrame: `time`, and `lat` and `lon`, `x` and `y`, or `position`.
    Times are numbers as in a CSV log, `timedelta64`, `datetime64` in UTC, or `datetime` with a
    time zone.

    The other keywords are the flags of the command `audit`, with times in seconds.

    Args:
        site: The path of a fleet file or a survey file, a `Fleet`, or a `Fence`.
        tracks: A list of files and folders, or a dict from each guard's name to its fixes.
        start: The beginning of the window, as for `--from`.
        end: Its end, as for `--until`.
        progress: Is called with the share done.
    """
    update = progress or (lambda _: None)
    criteria = Criteria.of(
        site,
        reach=reach,
        idleness=idleness,
        max_gap=max_gap,
        max_speed=max_speed,
        direction=direction,
        start=start,
        end=end,
        timezone=timezone,
        date_order=date_order,
        repeated_hour=repeated_hour,
        topics=topics,
    )
    found, warnings = _tracks(tracks, criteria.options, lambda done: update(_READING * done))
    return judge(criteria, found, warnings, update)


def judge(
    criteria: Criteria, found: list[Track], warnings: list[str], update: Callable[[float], None]
) -> Audit:
    """The audit of tracks that have been read, with these warnings."""
    perimeter, dated = criteria.site, window.are_dated(found)
    since, until = window.window(found, *criteria.bounds(dated))
    settings = criteria.settings({track.name: track.frame for track in found}, since, until, dated)
    spaces: dict[Frame, Space] = {Frame.FENCE: OnFence(perimeter.fence)}
    if settings.max_gap:
        on_map = OnMap(perimeter.fence, settings.reach, settings.max_gap)
        spaces[Frame.EARTH] = spaces[Frame.MAP] = on_map

    guards, before = [], _READING + _CLEANING
    for track in found:
        guards.append(guard_of(track, spaces[track.frame], criteria.reach or 0.0, settings))
        update(_READING + _CLEANING * len(guards) / len(found))
    legs = Legs(guards)
    guards.clear()  # The legs have their own copy.
    result = measure(perimeter, legs, settings, lambda done: update(before + (1 - before) * done))
    warnings = [*perimeter.fence.warnings, *warnings, *legs.doubts, *doubts(result, found)]
    return replace(result, warnings=tuple(warnings))


def _tracks(
    given: Any, options: ReadOptions, progress: Callable[[float], None]
) -> tuple[list[Track], list[str]]:
    if isinstance(given, Mapping):
        given = [from_arrays(str(name), data) for name, data in given.items()]
    given = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    hint = ", or a mapping from each guard's name to its fixes"
    for each in given:
        checks.instance('tracks', each, Path, str, os.PathLike, Track, hint=hint)
    paths = [each for each in given if not isinstance(each, Track)]
    tracks, warnings = read_tracks(paths, options, progress) if paths else ([], [])
    tracks += [each for each in given if isinstance(each, Track)]
    if not tracks:
        raise InputError('there are no tracks to audit')
    sizes = len(tracks), sum(len(track.times) for track in tracks)
    for size, most, what in zip(sizes, (MAX_GUARDS, MAX_FIXES), ('guards', 'fixes')):
        if size > most:
            raise InputError(f'{size:,} {what} are past the limit of {most:,}')
    return tracks, warnings
