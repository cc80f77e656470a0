"""Warnings about tracks that may not be what was meant, each with its likely cause."""

from collections.abc import Iterator, Sequence
from datetime import datetime, tzinfo

import numpy as np

from fence_patrol.auditing.result import Audit, GuardReport
from fence_patrol.auditing.window import CALENDAR
from fence_patrol.model.checks import counted, distance_text
from fence_patrol.model.times import DAY, HOUR, time_text
from fence_patrol.tracks.spaces import OnMap
from fence_patrol.tracks.track import Frame, Track

_GPS_ERA = 1024 * 7 * DAY  # after which a receiver's count of weeks begins again
_UNSET = 11 * 366 * DAY  # Clocks start in 1970, and GPS time in 1980.
_CAUSES = {
    Frame.EARTH: 'is it a log of another site?',
    Frame.MAP: "are its x and y metres in the fence's map?",
    Frame.FENCE: 'are its positions metres along the fence?',
}


def doubts(audit: Audit, tracks: Sequence[Track]) -> Iterator[str]:
    """The tracks are those of `audit.guards`."""
    for track, guard in zip(tracks, audit.guards):
        yield from (f'{track.name} {text}' for text in _of_guard(audit, track, guard))
    yield from _without_fix(audit, tracks)
    if zone := audit.settings.timezone:
        yield from _other_days(tracks, zone)


def _of_guard(audit: Audit, track: Track, guard: GuardReport) -> Iterator[str]:
    settings, fixes = audit.settings, len(track.times)
    if not fixes:
        yield 'has no fix at all; was its receiver indoors, or still starting?'
    elif not guard.fixes_used:
        yield 'has no fix in the window; check --from, --until and --timezone'
    elif guard.fixes_used == 1 and not guard.time_near_fence:
        yield 'has only one fix in the window, and so watched nothing'
    elif guard.holes > guard.fixes_used / 2 and track.frame is not Frame.FENCE:
        usual = time_text(float(np.median(np.diff(track.times))), '.0f')
        yield (
            f'has a fix about every {usual}, and nothing counts between two that are over '
            f'{time_text(settings.max_gap or 0.0)} apart; raise --max-gap if it goes straight'
        )
    elif guard.distance is not None and track.patrols is None:
        yield _far_away(audit, track, guard.distance)
    elif guard.time_near_fence and not guard.time_credited:
        yield 'was near the fence, but none of that counts; check --max-speed and --direction'
    again = np.flatnonzero(np.diff(track.times) == 0)
    elsewhere = int((track.places[again] != track.places[again + 1]).any(axis=1).sum())
    doubtful = guard.dropped['wild'] + min(elsewhere, guard.dropped['repeated'])
    if doubtful > max(fixes / 10, 3) and track.frame is not Frame.FENCE:
        yield (
            f'has {counted(doubtful, "fix", "fixes")} of {fixes:,} that repeat a time or jump '
            'about; if these are several guards, give the log a column that names them'
        )


def _without_fix(audit: Audit, tracks: Sequence[Track]) -> Iterator[str]:
    """A window that ends with the last fix leaves out the time in which nobody had one."""
    settings, lost = audit.settings, np.concatenate([track.lost for track in tracks])
    ends = [time for track in tracks if len(track.times) for time in track.times[[0, -1]]]
    for edge, sign, text in (
        (
            settings.start,
            -1,
            'begin {} before their first fix. To judge that time too, give --from',
        ),
        (
            settings.end,
            1,
            'go on for {} after their last fix. To judge that time too, give --until',
        ),
    ):
        beyond = float((sign * (lost - edge)).max(initial=0.0))
        if edge in ends and beyond > (settings.max_gap or 0.0):
            yield 'the logs ' + text.format(time_text(round(beyond, 1)))


def _far_away(audit: Audit, track: Track, distance: float) -> str:
    reach, cause = audit.settings.reach, _CAUSES[track.frame]
    if distance <= reach:
        return 'was near the fence only beside holes in its log; see --max-gap'
    if distance < 5 * reach:
        cause = f'if it sees farther than {reach:g} m, say so with --reach'
    elif track.frame is not Frame.FENCE:
        space, places = (
            OnMap(audit.site.fence, reach, 0.0),
            track.places[:: 1 + len(track.times) // 999],
        )
        first, second = track.frame.value[0], track.frame.value[-1]
        mistakes = {
            f'its {first} and {second} seem to be swapped': places[:, ::-1],
            f'its {first} seems to have the wrong sign': places * (-1, 1),
            f'its {second} seems to have the wrong sign': places * (1, -1),
        }
        for mistake, mended in mistakes.items():
            if space.distance(space.in_metres(mended, track.frame), 0.1) <= reach:
                cause = mistake
                break
    away = distance_text(distance)
    return f'never comes near the fence, but stays about {away} from it; {cause}'


def _other_days(tracks: Sequence[Track], zone: tzinfo) -> Iterator[str]:
    """The rest are the run of days with the most fixes. It ends where no log spans a night."""
    parts = [
        (float(times[0]), float(times[-1]), len(times), track.name)
        for track in tracks
        for times in np.split(track.times, np.flatnonzero(np.diff(track.times) > 7 * DAY) + 1)
        if len(times)
    ]
    runs, last, longest = list[list[tuple[float, float, int, str]]](), min(parts)[0], 0.0
    for part in sorted(parts):
        if not runs or (part[0] > last + HOUR and _date(part[0], zone) != _date(last, zone)):
            runs.append([])
        runs[-1].append(part)
        last, longest = max(last, part[1]), max(longest, part[0] - last)
    sizes = [sum(part[2] for part in run) for run in runs]
    if len(runs) > 2 and longest < DAY and 2 * max(sizes) < sum(sizes):
        return  # The guards take a day each.
    rest = runs.pop(sizes.index(max(sizes)))
    usual, names = rest[0][0], {part[3] for part in rest}
    for name, first in {part[3]: part[0] for run in runs for part in run}.items():
        yield (
            f'{name} {"also has fixes" if name in names else "lies"} on another day than the '
            f'rest: {_date(first, zone)}, not {_date(usual, zone)}; {_cause(first, usual, zone)}'
        )


def _cause(time: float, usual: float, zone: tzinfo) -> str:
    if time < _UNSET:
        return 'its clock seems not to have been set'
    if abs(abs(time - usual) - _GPS_ERA) < 60 * DAY:
        return "that is 1,024 weeks off, so its receiver's count of weeks has rolled over"
    year, month, day = _date(time, zone).split('-')
    if _date(usual, zone) == f'{year}-{day}-{month}':
        return 'its day and month seem to be swapped; see --date-order'
    if abs(time - usual) < DAY:
        return 'if it is no shift of its own, check --timezone'
    return 'if it does not belong here, leave it out, or set --from and --until'


def _date(time: float, zone: tzinfo) -> str:
    return datetime.fromtimestamp(np.clip(time, *CALENDAR), zone).date().isoformat()
