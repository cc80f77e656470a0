"""What a fleet can be expected to hold in its own mode, and whether that meets its target."""

from dataclasses import dataclass, replace
from typing import Any

from fence_patrol.analysis.verdict import Analysis
from fence_patrol.errors import InputError
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.times import time_text
from fence_patrol.modes import MODES, Mode
from fence_patrol.monitor.batteries import spares_notes
from fence_patrol.monitor.target import exceeds
from fence_patrol.planner.losses import as_planned


@dataclass(frozen=True)
class Outlook:
    """`idleness` is that in `mode` once the robots are in place, or None if there is none to give.

    `planned` has what the plan of each possible mode holds. `meets_target` is None without a
    target, and where only a run can tell.
    """

    mode: Mode
    idleness: float | None
    target: float | None
    meets_target: bool | None
    planned: dict[Mode, float]

    def allows(self, idleness: float | None) -> bool:
        """Whether this is an idleness that the target, if there is one, allows."""
        return not self.target or (idleness is not None and not exceeds(idleness, self.target))

    @property
    def schedule(self) -> Mode | None:
        """The first of the scheduled modes that the target allows."""
        held = self.planned.items()
        return next((mode for mode, each in held if mode.scheduled and self.allows(each)), None)

    def to_dict(self) -> dict[str, Any]:
        """What `analyze --json` adds to an analysis."""
        return {
            'mode': self.mode.name,
            'mode_idleness': self.idleness,
            'target_idleness': self.target,
            'meets_target': self.meets_target,
        }


def outlook_for(fleet: Fleet, mode: Mode, analysis: Analysis) -> Outlook:
    """The analysis says how the robots fare if they bounce."""
    planned = {each: held for each in MODES.values() if (held := planned_idleness(fleet, each))}
    idleness, known = planned.get(mode), True
    if not (mode.scheduled or analysis.verdict == 'converges'):
        known = analysis.verdict != 'unknown'
        idleness = analysis.simulated_idleness if known and not analysis.jam else None
    found = Outlook(mode, idleness, fleet.targets.strictest, None, planned)
    if not found.target:
        return found
    if not found.allows(idleness if known else planned.get(mode)):
        return replace(found, meets_target=False)
    return replace(found, meets_target=True if known and not spares_notes(fleet) else None)


def planned_idleness(fleet: Fleet, mode: Mode) -> float | None:
    """What the plan of this mode can be relied on to hold, if the fleet can run it at all."""
    try:
        mode.check(fleet)
    except InputError:
        return None
    if fleet.disturbances.speed_noise:  # A plan knows what real bases lose, but not this.
        pairs = zip(fleet.robots, as_planned(fleet))
        fleet = replace(fleet, robots=[own if own.hardware else slow for own, slow in pairs])
    return mode.plan(fleet).optimal_idleness


def zones_lines(fleet: Fleet) -> list[str]:
    """That plans take no account of zones, if the fleet has any."""
    if not fleet.zones:
        return []
    targets, text = fleet.targets, 'Plans give the whole fence one period, whatever its zones'
    if not targets.strictest:
        return [f'{text}.']
    whose = f'in zone {targets.strictest_zone}' if targets.strictest_zone else 'outside the zones'
    return [f'{text}, so the strictest target counts: {time_text(targets.strictest)}, {whose}.']
