"""The verdict on the target idleness in words, the same in every view."""

from fence_patrol.model.summary import Summary
from fence_patrol.model.times import time_text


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
    if summary.worst_idleness is None or summary.target_met is None:
        short = "no miss was seen, but the monitor's history is short"
        return short if summary.duration else 'the robots have not set off'
    if summary.duration <= (summary.target_idleness or 0.0):
        return 'but the run is not yet longer than the target'
    return f'no point went unpatrolled for more than {time_text(summary.worst_idleness, ".4g")}'


def verdict_line(summary: Summary, subject: str = 'target') -> str:
    """The verdict with its evidence. It is empty without a target."""
    words = verdict(summary, subject)
    return words and f'{words}: {evidence(summary)}'
