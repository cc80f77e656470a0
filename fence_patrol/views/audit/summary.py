"""What every report opens with, in words: the verdict, the compliance and the worst lapses."""

from typing import NamedTuple

from fence_patrol.auditing.result import Audit, Lapse
from fence_patrol.model.checks import counted
from fence_patrol.model.targets import exceeds
from fence_patrol.views.audit.formatting import (
    Formatter,
    duration,
    percent,
    printable,
    target_text,
    wait_text,
)

WORST = 5  # lapses that are told in full, and numbered on the charts


class LapseText(NamedTuple):
    """A lapse's worst point, the wait there, how much of it was overdue, and the lapse's reach."""

    place: str
    wait: str
    overdue: str
    extent: str


def verdict(audit: Audit) -> str:
    """The first sentence."""
    if audit.target_met:
        return 'Target met: no part of the fence went unwatched for too long.'
    if audit.lapses:
        count = counted(len(audit.lapses), 'lapse')
        return f'Target missed: the fence went unwatched for too long, in {count}.'
    if audit.not_judged:
        return f'Target not judged: no lapse was seen, but {printable(audit.not_judged)}.'
    return 'No target was set, so the patrol is measured but not judged.'


def findings(audit: Audit) -> list[str]:
    """The compliance, the target, the longest wait, and what was audited."""
    form, settings = Formatter(audit), audit.settings
    if audit.compliance is not None and audit.target_met is not None:
        lines = [
            f'Compliance: {percent(audit.compliance, audit.target_met)}. That is how much of the '
            'fence was within its target, on average over the period.'
        ]
    else:
        advice = 'To set the longest wait that is allowed, add --idleness, as in --idleness 15min.'
        lines = [] if audit.not_judged else [advice]
    zone = f', {settings.timezone} time' if settings.timezone else ''
    return [
        *lines,
        *_target(audit),
        _longest_wait(audit, form),
        f'Period: {form.interval(settings.start, settings.end, year=True)}{zone} '
        f'({duration(settings.end - settings.start)}), with '
        f'{counted(len(audit.guards), "guard")} on {form.metres(audit.site.fence.length)} of '
        'fence.',
    ]


def lapses_heading(audit: Audit) -> tuple[str, str]:
    """The title of the worst lapses, and how to read them."""
    count = len(audit.lapses)
    title = 'The lapse' if count == 1 else f'The {count} lapses, worst first'
    return (
        f'The {WORST} worst of {count:,} lapses' if count > WORST else title,
        'Once a place has waited for longer than its target, it is overdue until a guard comes. '
        'That is a lapse. Lapses are ranked by their wait divided by their target. Metres count '
        'along the fence from its first point.',
    )


def worst_lapses(audit: Audit) -> list[LapseText]:
    """The first few."""
    form = Formatter(audit)
    return [_lapse_text(lapse, form, audit.settings.end) for lapse in audit.lapses[:WORST]]


def warning_lines(audit: Audit) -> list[str]:
    """For a report in a file, whose reader never sees the command's messages."""
    return [f'Warning: {printable(line)}' for line in audit.warnings]


def _lapse_text(lapse: Lapse, form: Formatter, end: float) -> LapseText:
    wait, target = lapse.idleness, lapse.target_idleness
    place = f'At {form.metres(lapse.position)}'
    if lapse.zone is not None:
        place += f' in the zone "{printable(lapse.zone)}"'
    if lapse.latitude is not None:
        place += f' (latitude {lapse.latitude:.5f}, longitude {lapse.longitude:.5f})'
    cut_short = ', when the period ended' * (lapse.ongoing and end - lapse.time < 1e-5)
    return LapseText(
        place,
        f'Unwatched for {wait_text(wait, target, False)}, from '
        f'{form.interval(lapse.time - wait, lapse.time)}{cut_short}.',
        f'The target is {target_text(target)}, so it was overdue for {duration(wait - target)}.',
        f'The whole lapse covered {form.stretch(lapse.from_position, lapse.to_position)}, and '
        f'lasted from {form.interval(lapse.since, lapse.until)}'
        f'{", when the period ended" * lapse.ongoing}.',
    )


def _target(audit: Audit) -> list[str]:
    targets = audit.site.targets
    if targets.default:
        but = ', unless its zone has another target' * bool(targets.zones)
        return [f'Target: no place may go unwatched for over {target_text(targets.default)}{but}.']
    return ['Target: only zones have one, which is the longest that they may wait.'] * bool(
        targets
    )


def _longest_wait(audit: Audit, form: Formatter) -> str:
    wait, targets = audit.worst_idleness, audit.site.targets
    # At the edge of a zone, either side may have waited. So it is told apart from every target.
    limits = [each for each in set(targets.limits.tolist()) if each < float('inf')]
    nearest = min(limits, key=lambda limit: abs(limit - wait), default=None)
    met = nearest is None or not exceeds(wait, nearest)
    where = ', where one is needed' * bool(targets.exempt.any())
    return (
        f'Longest wait for a guard{where}: {wait_text(wait, nearest, met)}, at '
        f'{form.metres(audit.worst_position)}, from '
        f'{form.interval(audit.worst_time - wait, audit.worst_time)}.'
    )
