"""From a site and its logs to an audit."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime, tzinfo
from pathlib import Path
from typing import Any

from fence_patrol.auditing import window
from fence_patrol.auditing.doubts import doubts
from fence_patrol.auditing.guards import Legs, guard_of
from fence_patrol.auditing.measuring import measure
from fence_patrol.auditing.result import Audit, Settings
from fence_patrol.errors import InputError
from fence_patrol.files.perimeter import load_perimeter
from fence_patrol.model import checks
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.targets import Targets
from fence_patrol.tracks.arrays import from_arrays
from fence_patrol.tracks.reading import ReadOptions, parse_time, read_tracks
from fence_patrol.tracks.spaces import OnFence, OnMap, Space
from fence_patrol.tracks.track import MAX_FIXES, MAX_GUARDS, Frame, Track

REACH = 10.0  # metres, on the Earth
MAX_GAP = 60.0  # seconds
DIRECTIONS = 'both', 'left', 'right'
_READING, _CLEANING = 0.35, 0.1  # shares of the work

Moment = str | float | date | None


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
    """Judge a patrol by its tracks. The arguments are the flags of `fence-patrol audit`.

    `site` is a fleet file, a survey file, a fleet or a fence. `tracks` are files and folders, or a
    mapping from each guard's name to its fixes: named columns, or rows of (time, position) or
    (time, x, y). `progress` is called with the share done.
    """
    update, zone = progress or (lambda _: None), window.time_zone(timezone)
    reach = None if reach is None else checks.number('reach', reach)
    max_speed = (
        None if max_speed is None else checks.number('max_speed', max_speed, checks.SMALLEST)
    )
    max_gap = checks.number('max_gap', max_gap, checks.SMALLEST)
    checks.choice('direction', direction, DIRECTIONS)
    options = ReadOptions(zone, date_order, repeated_hour, checks.entries('topics', topics, str))
    bounds = [_moment(*each, options) for each in (('start', start), ('end', end))]
    perimeter = _perimeter(site, idleness)
    found, warnings = _tracks(tracks, options, lambda done: update(_READING * done))
    dated = window.are_dated(found)
    since, until = window.window(found, *(_in_time_of(each, dated) for each in bounds))
    on_map = [track for track in found if track.frame is not Frame.FENCE]
    seen = _reach_on_map(on_map, perimeter.fence, reach) if on_map else reach or 0.0
    zone = (zone or window.time_zone('UTC')) if dated else None
    settings = Settings(
        since, until, zone, seen, max_gap if on_map else None, max_speed, direction
    )
    spaces: dict[Frame, Space] = {Frame.FENCE: OnFence(perimeter.fence)}
    if on_map:
        spaces[Frame.EARTH] = spaces[Frame.MAP] = OnMap(perimeter.fence, seen, max_gap)

    guards, before = [], _READING + _CLEANING
    for track in found:
        guards.append(guard_of(track, spaces[track.frame], reach or 0.0, settings))
        update(_READING + _CLEANING * len(guards) / len(found))
    legs = Legs(guards)
    guards.clear()  # The legs have their own copy.
    result = measure(perimeter, legs, settings, lambda done: update(before + (1 - before) * done))
    warnings = [*perimeter.fence.warnings, *warnings, *legs.doubts, *doubts(result, found)]
    return replace(result, warnings=tuple(warnings))


def _perimeter(site: object, idleness: float | None) -> Perimeter:
    if isinstance(site, Fence):
        site = Perimeter(site, Targets(site.length))
    elif isinstance(site, Fleet):
        site = Perimeter(site.fence, site.targets)
    elif not isinstance(site, Perimeter):
        checks.instance('site', site, str, os.PathLike, hint=', a path, a Fleet or a Fence')
        site = load_perimeter(str(site))
    if idleness is None:
        return site
    target = checks.number('idleness', idleness, checks.SMALLEST)
    return Perimeter(site.fence, Targets(site.fence.length, target, site.targets.zones))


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


def _reach_on_map(tracks: list[Track], fence: Fence, reach: float | None) -> float:
    in_metres, in_degrees = (
        checks.listed([track.name for track in tracks if track.frame is frame])
        for frame in (Frame.MAP, Frame.EARTH)
    )
    if in_degrees and not fence.on_earth:
        raise InputError(
            f'the fixes of {in_degrees} are latitudes and longitudes, but the fence is not on the '
            'Earth; read it from a survey file in degrees, as in "fence: {file: site.kml}"'
        )
    if in_metres and reach is None:
        raise InputError(
            f'the fixes of {in_metres} are x and y; say how far a guard sees, with --reach'
        )
    return REACH if reach is None else checks.number('reach', reach, checks.SMALLEST)


def _moment(key: str, given: Moment, options: ReadOptions) -> tuple[float, bool] | None:
    """Its seconds, and whether it is a date."""
    if given is None:
        return None
    if isinstance(given, datetime) and given.tzinfo:
        return given.timestamp(), True
    if isinstance(given, (str, date)):
        return parse_time(str(given), options)
    return checks.number(key, given, -window.CALENDAR[1], window.CALENDAR[1]), False


def _in_time_of(moment: tuple[float, bool] | None, dated: bool) -> float | None:
    if moment and moment[1] and not dated:
        raise InputError('these tracks have no dates, so give --from and --until in seconds')
    return moment and moment[0]
