"""The verdict on the target idleness in words, the same in every view."""

import math

from fence_patrol.model.summary import Summary, ZoneMiss, ZoneReport
from fence_patrol.model.targets import exceeds
from fence_patrol.model.times import time_text

_OUTCOMES = {True: 'met', False: 'missed', None: 'not judged'}


def verdict(summary: Summary, subject: str = 'target') -> str:
    """Such as 'target of 10 min missed'. It is empty without a target."""
    return f'{target_name(summary, subject)} {outcome(summary)}' if summary.has_target else ''


def target_name(summary: Summary, subject: str = 'target') -> str:
    """What the verdict is about: of several targets, the one that was missed worst."""
    words = which_target(summary)
    return f'{subject} of {words}' if words else f'{subject}s of all zones'


def which_target(summary: Summary) -> str:
    """Such as '10 min', or '3 min in zone gate'. It is empty for zones without a miss."""
    if isinstance(miss := summary.target_missed, ZoneMiss):
        where = f'in zone {miss.zone}' if miss.zone else 'outside the zones'
        return f'{time_text(miss.target_idleness)} {where}'
    several = any(zone.target_idleness for zone in summary.zones)
    return '' if several else time_text(summary.target_idleness or 0.0)


def outcome(summary: Summary) -> str:
    """Met, missed or not judged."""
    return _OUTCOMES[summary.target_met]


def evidence(summary: Summary) -> str:
    """Where and when the target was missed worst, or else why it was not."""
    if miss := summary.target_missed:
        least, target = 'at least ' * (summary.worst_idleness is None), _missed(summary)
        wait = time_text(miss.idleness, '.4g')
        if wait == time_text(target, '.4g'):
            wait = f'{miss.idleness - target:.2g} s more than that'
        return (
            f'the point at {miss.position:,.{1 if miss.position >= 10 else 2}f} m went '
            f'unpatrolled for {least}{wait}, until t = {time_text(miss.time, ".4g")}'
        )
    if summary.target_met is None or summary.worst_idleness is None:
        return f'no miss was seen, but {summary.not_judged or "that proves nothing"}'
    ahead = ', but the robots now at work cannot hold it' * (summary.target_reachable is False)
    if not which_target(summary):
        share = f'{summary.target_ratio or 0.0:.1%}'
        return f'no point went unpatrolled for more than {share} of its target{ahead}'
    worst, point = time_text(summary.worst_idleness, '.4g'), 'guarded ' * bool(summary.zones)
    return f'no {point}point went unpatrolled for more than {worst}{ahead}'


def lasting(summary: Summary) -> str:
    """That the miss is not over, if it is not."""
    miss, best = summary.target_missed, summary.optimal_idleness or math.inf
    if not miss or summary.duration - miss.until > best:
        return ''
    if summary.zones and summary.target_reachable is False and summary.best_target_ratio:
        ratio = f'{summary.best_target_ratio:.4g}'
        return f'a target is still being missed, since these robots have a target ratio of {ratio}'
    if not summary.zones and best < math.inf and exceeds(best, _missed(summary)):
        return f'it is still being missed, since these robots need {time_text(best, ".4g")}'
    return f'{"a target" if summary.zones else "it"} is still being missed'


def verdict_with_evidence(summary: Summary, subject: str = 'target') -> str:
    """It is empty without a target."""
    words = verdict(summary, subject)
    return words and f'{words}: {evidence(summary)}'


def verdict_line(summary: Summary, subject: str = 'target') -> str:
    """The same, and that a miss is not over, if it is not."""
    words = verdict_with_evidence(summary, subject)
    return words and '; '.join(filter(None, [words, lasting(summary)]))


def zone_line(zone: ZoneReport) -> str:
    """How one zone fared."""
    if not zone.target_idleness:
        return 'needs no patrol'
    target, worst = time_text(zone.target_idleness), time_text(zone.worst_idleness or 0.0)
    seen = f', with {worst} at worst' * (zone.worst_idleness is not None)
    return f'target of {target} {_OUTCOMES[zone.target_met]}{seen}'


def _missed(summary: Summary) -> float:
    miss = summary.target_missed
    return miss.target_idleness if isinstance(miss, ZoneMiss) else summary.target_idleness or 0.0
