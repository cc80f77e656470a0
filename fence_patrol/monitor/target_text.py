"""The verdict on the target idleness in words, the same in every view."""

import math

from fence_patrol.model.summary import Summary
from fence_patrol.model.times import time_text
from fence_patrol.monitor.target import exceeds


def verdict(summary: Summary, subject: str = 'target') -> str:
    """Such as 'target of 10 min missed'. It is empty without a target."""
    if summary.target_idleness is None:
        return ''
    return f'{subject} of {time_text(summary.target_idleness)} {outcome(summary)}'


def outcome(summary: Summary) -> str:
    """Met, missed or not judged."""
    return {True: 'met', False: 'missed', None: 'not judged'}[summary.target_met]


def evidence(summary: Summary) -> str:
    """Where and when the target was missed worst, or else why it was not."""
    if miss := summary.target_missed:
        least = 'at least ' * (summary.worst_idleness is None)
        wait = time_text(miss.idleness, '.4g')
        if wait == time_text(summary.target_idleness or 0.0, '.4g'):
            wait = f'{miss.idleness - (summary.target_idleness or 0.0):.2g} s more than that'
        return (
            f'the point at {miss.position:,.{1 if miss.position >= 10 else 2}f} m went '
            f'unpatrolled for {least}{wait}, until t = {time_text(miss.time, ".4g")}'
        )
    if summary.target_met is None or summary.worst_idleness is None:
        return f'no miss was seen, but {summary.not_judged or "that proves nothing"}'
    ahead = ', but the robots now at work cannot hold it' * (summary.target_reachable is False)
    worst = time_text(summary.worst_idleness, '.4g')
    return f'no point went unpatrolled for more than {worst}{ahead}'


def lasting(summary: Summary) -> str:
    """That the miss is not over, if it is not."""
    miss, best = summary.target_missed, summary.optimal_idleness or math.inf
    if not miss or summary.duration - miss.until > best:
        return ''
    if best < math.inf and exceeds(best, summary.target_idleness or 0.0):
        return f'it is still being missed, since these robots need {time_text(best, ".4g")}'
    return 'it is still being missed'


def verdict_line(summary: Summary, subject: str = 'target') -> str:
    """The verdict with its evidence. It is empty without a target."""
    words = verdict(summary, subject)
    return words and '; '.join(filter(None, [f'{words}: {evidence(summary)}', lasting(summary)]))
