"""Join the parts of each guard. Those that cannot be of one guard stay apart.

Parts are files, the tracks of a GPX file, or the trips of a table with no guard column. Two of one
name stay apart if they are not at the `_SAME_PLACE` at one time. If no log states the name, they
also do if the way from one to the next takes over `_FASTER` times the guard's top speed.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.checks import listed
from fence_patrol.tracks.formats.names import names_of
from fence_patrol.tracks.formats.source import LogError, Part, check_guards
from fence_patrol.tracks.track import Frame, Track, in_order

_METRES_A_DEGREE = 111_195
_SAME_PLACE = {Frame.EARTH: 2.0, Frame.MAP: 0.01, Frame.FENCE: 1e-6}  # metres
_MOST_JUMPS = {Frame.EARTH: 0.3, Frame.MAP: 0.3, Frame.FENCE: 0.1}  # of the legs
_HOLE = 10  # usual intervals between fixes
_TOP_SPEED = 100.0  # m/s
_SLOWEST = 0.5  # m/s, the top speed of a guard whose log shows none
_FASTER = 3  # times its top speed, at which a guard may get from one part to the next


def join(parts: list[Part], warn: Callable[[str], None]) -> list[Track]:
    """One track for each guard, in the order in which they first come. It empties `parts`."""
    by_name, stated = defaultdict[str, list[Track]](list), set()
    for name, part in zip(names_of(parts), parts):
        by_name[name].append(part.track)
        stated.add(part.track.name)
    parts.clear()
    tracks, taken = list[Track](), set(by_name)
    for name in list(by_name):
        own = by_name.pop(name)
        guards = _guards([track for track in own if len(track.times)], name in stated)
        if not guards:
            warn(f'{name} is left out: none of its records has both a time and a fix')
            continue
        guards[0] += [track for track in own if not len(track.times)]
        names = [name] if len(guards) == 1 else _names_apart(name, guards, taken)
        if len(guards) > 1:
            warn(f'the logs of {name} cannot be of one guard, so they count as {listed(names)}')
        tracks += map(_joined, names, guards)
        check_guards(len(tracks))
    return tracks


def check_is_of_one(track: Track) -> None:
    """Refuse a track if many of its legs are jumps, as between the fixes of different guards."""
    legs = np.arange(0, len(track.times) - 3, len(track.times) // 2000 * 2 + 1)
    metres, *later = (
        _distances(track.places[legs], track.places[legs + ahead], track.frame)
        for ahead in (1, 2, 3)
    )
    seconds, least = track.times[legs + 1] - track.times[legs], 3 * _SAME_PLACE[track.frame]
    jumps = metres > least + _TOP_SPEED * seconds
    if track.frame is Frame.EARTH:  # Nobody goes so far in a moment, and straight back.
        jumps |= (seconds <= 1) & (metres > least + 4 * np.minimum(*later))
    if track.patrols is None and jumps.sum() > max(5, _MOST_JUMPS[track.frame] * len(legs)):
        raise LogError(
            f'it has {track.name or "one guard"} in different places at one time; if these are '
            'several guards, tell them apart, in a table by a column "guard", and if not, give '
            'the times more exactly'
        )


def _guards(tracks: list[Track], stated: bool) -> list[list[Track]]:
    """Give each part, from the earliest on, to the first guard that it fits."""
    guards: list[list[Track]] = []
    recent: list[list[Track]] = []  # of each guard, the parts that a later one may meet
    for track in sorted(tracks, key=lambda track: track.times[0]):
        for own, near in zip(guards, recent):
            if all(_fit(each, track, stated) for each in near):
                own.append(track)
                near[:] = [each for each in near if each.times[-1] > track.times[0]] + [track]
                break
        else:
            guards.append([track])
            recent.append([track])
            check_guards(len(guards))
    return guards


def _fit(early: Track, late: Track, stated: bool) -> bool:
    """Whether they agree where they overlap, and a guard could get from the one to the other."""
    if (early.frame, early.dated) != (late.frame, late.dated):
        return False
    if early.patrols is not None or late.patrols is not None:
        return False
    if early.times[-1] >= late.times[0] and (_strays(early, late) or _strays(late, early)):
        return False
    if stated:
        return True
    last = np.searchsorted(early.times, late.times[0], 'right') - 1
    distance = _distances(early.places[last : last + 1], late.places[:1], late.frame)[0]
    seconds = late.times[0] - early.times[last]
    speed = max(_top_speed(early), _top_speed(late), _SLOWEST)
    return bool(distance <= _SAME_PLACE[late.frame] + _FASTER * speed * seconds)


def _strays(track: Track, other: Track) -> bool:
    """Whether a track is not where the other is, at times at which that is known."""
    inside = (track.times >= other.times[0]) & (track.times <= other.times[-1])
    times, places, steps = track.times[inside], track.places[inside], np.diff(other.times)
    usual = np.median(steps[steps > 0]) if steps.any() else 0.0
    before = other.times[np.searchsorted(other.times, times, 'right') - 1]
    known = other.times[np.searchsorted(other.times, times)] - before <= _HOLE * usual
    there = np.column_stack([np.interp(times, other.times, each) for each in other.places.T])
    apart = _distances(places, there, track.frame)[known] > _SAME_PLACE[track.frame]
    return bool(apart.sum() > 0.1 * len(apart))


def _top_speed(track: Track) -> float:
    """That of its last legs, short of the few that wild fixes make."""
    times, places = track.times[-1000:], track.places[-1000:]
    seconds, metres = np.diff(times), _distances(places[:-1], places[1:], track.frame)
    speeds = metres[seconds > 0] / seconds[seconds > 0]
    return float(np.quantile(speeds, 0.9)) if len(speeds) else 0.0


def _distances(first: Floats, second: Floats, frame: Frame) -> Floats:
    steps = second - first
    if frame is Frame.EARTH:
        steps[:, 1] = ((steps[:, 1] + 180) % 360 - 180) * np.cos(np.radians(first[:, 0]))
        steps *= _METRES_A_DEGREE
    return np.asarray(np.linalg.norm(steps, axis=1))


def _names_apart(name: str, guards: list[list[Track]], taken: set[str]) -> list[str]:
    """Add what tells their first files apart, or else a number."""
    paths = [os.path.abspath(own[0].files[0]) for own in guards]
    shared, uses, names = os.path.commonpath(paths), Counter(paths), []
    for path in paths:
        own = [f'{name} ({os.path.relpath(path, shared)})'] * (uses[path] == 1)
        numbered = (f'{name} ({number})' for number in count(1))
        names.append(next(n for each in (own, numbered) for n in each if n not in taken))
        taken.add(names[-1])
    return names


def _joined(name: str, tracks: list[Track]) -> Track:
    first = replace(
        tracks[0],
        name=name,
        no_fix=sum(track.no_fix for track in tracks),
        lost=np.concatenate([track.lost for track in tracks]),
        files=tuple(dict.fromkeys(file for track in tracks for file in track.files)),
    )
    if len(filled := [track for track in tracks if len(track.times)]) == 1:
        return first
    times, places = in_order(
        np.concatenate([track.times for track in filled]),
        np.concatenate([track.places for track in filled]),
    )
    return replace(first, times=times, places=places)
