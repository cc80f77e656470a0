"""What a fleet holds in its own mode, against its target, as plain sentences."""

from fence_patrol.analysis.outlook import Outlook
from fence_patrol.analysis.zone_costs import robots_needed
from fence_patrol.model.checks import listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.times import time_text, times_text
from fence_patrol.modes import Mode
from fence_patrol.monitor.batteries import spares_notes


def outlook_lines(fleet: Fleet, outlook: Outlook) -> list[str]:
    """The answer that comes first."""
    opening = f"In the file's mode, {outlook.mode}, this fleet"
    if fleet.mode != outlook.mode.name:
        opening = f'In the mode {outlook.mode}, this fleet'
    if outlook.idleness is None:
        target = f'target of {time_text(outlook.target or 0.0)}'
        target = 'targets' if fleet.zones else target
        if outlook.target and outlook.meets_target is None:
            return [f'{opening} may or may not meet its {target}.']
        missed = f', so it misses its {target}' * bool(outlook.target)
        return [f'{opening} holds no steady idleness{missed}.']
    held, target = times_text(outlook.idleness, outlook.target or outlook.idleness)
    text = f'{opening} holds an idleness of {held}'
    text += '' if outlook.mode.scheduled else ' in the long run'
    short = spares_notes(fleet)
    if outlook.target and outlook.held and fleet.zones:
        text += f', and a target ratio of {outlook.held / outlook.target:.4f}, which '
        text += 'meets every target' if outlook.allows(outlook.held) else _misses(outlook)
    elif outlook.target:
        verb = 'meets' if outlook.allows(outlook.idleness) else 'misses'
        text += f', which {verb} its target of {target}'
    lasts = ', but only while every place is filled' * bool(short)
    return [f'{text}{lasts * (outlook.meets_target is not False)}.', *short]


def _misses(outlook: Outlook) -> str:
    missed = [
        f'{time_text(target)} {f"in zone {name}" if name else "outside the zones"}'
        for name, target in outlook.missed.items()
    ]
    if outlook.mode.one_period or missed:
        return f'misses the target{"s" * (len(missed) > 1)} of {listed(missed)}'
    return 'misses the target outside the zones'


def mode_advice(fleet: Fleet, outlook: Outlook, settling: Mode | None) -> str:
    """Which mode meets the target, or that none does. `settling` is one in which robots settle."""
    bouncing = settling if settling and outlook.allows(outlook.planned.get(settling)) else None
    mode, target = outlook.schedule or bouncing, outlook.target or 0.0
    if not fleet.zones:
        if mode:
            return f'use --mode {mode}, which holds {times_text(outlook.planned[mode], target)[0]}'
        return 'no mode meets the target with these robots; fence-patrol size says how many do'
    own = robots_needed(fleet, outlook.mode.name)
    text = f'in the mode {outlook.mode} that takes {own.on_fence:,} such robots' if own else ''
    if mode:
        ratio = f'{outlook.planned[mode] / target:.4f}'
        advice = f'use --mode {mode}, which meets every target at a ratio of {ratio}'
        return '; '.join(filter(None, [advice, text]))
    if (best := robots_needed(fleet)) and not (own and own.on_fence <= best.on_fence):
        better = f'in the mode {best.mode} {"only" if own else "it takes"} {best.on_fence:,}'
        text = ', and '.join(filter(None, [text, better]))
    parts = 'no mode meets the targets with these robots', text, 'see fence-patrol size'
    return '; '.join(filter(None, parts))
