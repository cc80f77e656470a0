"""What batteries add to a summary. Motion does not show them, so the world tells of them."""

from collections import Counter
from dataclasses import replace

from fence_patrol.model.checks import finite, listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.status import BatteryStatus
from fence_patrol.model.summary import Summary
from fence_patrol.monitor.meter import Meter

NOT_LISTED = 'more times that a robot left or came back are not listed.'


def with_batteries(summary: Summary, meter: Meter, told: BatteryStatus | None) -> Summary:
    """A meter's latest summary, with what the world told of the batteries and what that cost."""
    log = meter.incidents
    if log and log.left_out:
        note = f'{log.left_out:,} {NOT_LISTED}'
        summary = replace(summary, notes=(*summary.notes, note))
    if told is None:
        return replace(summary, reliefs=None, short_handed=None)
    summary = replace(summary, reliefs=told.reliefs, short_handed=told.short_handed)
    if not told.short_handed:
        return summary
    peak = log.peak_for_charge(summary.duration) if log and meter.whole else None
    return replace(
        summary,
        short_handed_idleness=peak or None,
        notes=(*summary.notes, *spares_notes(meter.fleet)),
        full_strength_idleness=finite(meter.mode.period(meter.fleet)),
    )


def spares_notes(fleet: Fleet) -> list[str]:
    """A sentence on the kinds that have too few spares, if there are any."""
    counts = Counter(robot.kind_name for robot in fleet.robots if robot.has_battery)
    kinds = {robot.kind_name: robot for robot in fleet.robots if robot.has_battery}
    wanted = [
        f'{needed:,} for {name}'
        for name, robot in kinds.items()
        if (needed := robot.spares_for(counts[name])) > robot.spares
    ]
    return [f'To keep every place filled, raise spares to {listed(wanted)}.'] if wanted else []
