"""Warnings about tracks that may not be what was meant, each with its likely cause."""

from collections.abc import Iterator, Sequence
from datetime import datetime, tzinfo

import numpy as np

from fence_patrol.auditing.result import Audit, GuardReport
from fence_patrol.auditing.window import CALENDAR
from fence_patrol.model.checks import counted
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
    elif guard.holes > guard.fixes_used / 2:
        usual = time_text(float(np.median(np.diff(track.times))), '.0f')
        yield (
            f'has a fix about every {usual}, and nothing counts between two that are over '
            f'{time_text(settings.max_gap or 0.0)} apart; raise --max-gap if it goes straight'
        )
    elif guard.distance is not None and track.patrols is None:
        yield _far_away(audit, track, guard.distance)
    elif guard.time_near_fence and not guard.time_credited:
        yield 'was near the fence, but none of that counts; check --max-speed and --direction'
    if (doubtful := guard.dropped['wild'] + guard.dropped['repeated']) > max(fixes / 10, 3):
        yield (
            f'has {counted(doubtful, "fix", "fixes")} of {fixes:,} that repeat a time or jump '
            'about; if these are several guards, give the log a column that names them'
        )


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
            if space.distance(space.in_metres(mended, track.frame)) <= reach:
                cause = mistake
                break
    away = f'{distance / 1000:,.0f} km' if distance >= 10_000 else f'{distance:,.1f} m'
    return f'never comes near the fence, but stays about {away} from it; {cause}'


def _other_days(tracks: Sequence[Track], zone: tzinfo) -> Iterator[str]:
    """The rest are the run of days with the most fixes. It ends where no log spans a night."""
    runs: list[list[Track]] = []
    last = -np.inf
    for track in sorted((t for t in tracks if len(t.times)), key=lambda t: float(t.times[0])):
        first = track.times[0]
        if not runs or (first > last + HOUR and _date(first, zone) != _date(last, zone)):
            runs.append([])
        runs[-1].append(track)
        last = max(last, track.times[-1])
    rest = max(runs, key=lambda run: sum(len(track.times) for track in run))
    usual = float(np.median(rest[0].times))
    for track in (track for run in runs if run is not rest for track in run):
        yield (
            f'{track.name} lies on another day than the rest: {_date(track.times[0], zone)}, not '
            f'{_date(usual, zone)}; {_cause(float(track.times[0]), usual, zone)}'
        )
    for track in rest:
        if len(steps := np.diff(track.times)) and steps.max() > 30 * DAY:
            odd = max(track.times[[0, -1]].tolist(), key=lambda time: abs(time - usual))
            yield f'{track.name} also has fixes on {_date(odd, zone)}; {_cause(odd, usual, zone)}'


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
