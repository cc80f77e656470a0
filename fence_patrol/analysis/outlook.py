"""What a fleet can be expected to hold in its own mode, and whether that meets its target."""

from dataclasses import dataclass, replace
from typing import Any

from fence_patrol.analysis.verdict import Analysis
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.targets import exceeds
from fence_patrol.modes import Mode, possible_modes
from fence_patrol.monitor.batteries import spares_notes
from fence_patrol.planner.losses import as_planned
from fence_patrol.planner.planning import Plan


@dataclass(frozen=True)
class Outlook:
    """`idleness` is that in `mode` once the robots are in place, or None if there is none to give.

    `target` is the strictest, and `held` what must be within it. `planned` has the same for the
    plan of each possible mode. `meets_target` is None without a target, and where only a run can
    tell. `missed` has the targets that are missed, by the name of their zone, or '' outside those.
    """

    mode: Mode
    idleness: float | None
    held: float | None
    target: float | None
    meets_target: bool | None
    planned: dict[Mode, float]
    missed: dict[str, float]

    def allows(self, idleness: float | None) -> bool:
        """Whether this is an idleness that the target, if there is one, allows."""
        return not self.target or (idleness is not None and not exceeds(idleness, self.target))

    @property
    def schedule(self) -> Mode | None:
        """The first of the scheduled modes that the target allows."""
        held = self.planned.items()
        return next((mode for mode, each in held if mode.scheduled and self.allows(each)), None)

    def to_dict(self, fleet: Fleet) -> dict[str, Any]:
        """What `analyze --json` adds to an analysis."""
        return {
            'mode': self.mode.name,
            'mode_idleness': self.idleness,
            'target_idleness': fleet.target_idleness,
            'meets_target': self.meets_target,
            'target_ratio': self.held / self.target if self.held and self.target else None,
            'missed_zones': list(filter(None, self.missed)),
        }


def outlook_for(fleet: Fleet, mode: Mode, analysis: Analysis) -> Outlook:
    """The analysis says how the robots fare if they bounce."""
    plans = {each: sure_plan(fleet, each) for each in possible_modes(fleet)}
    planned = {m: figure for m, plan in plans.items() if (figure := planned_idleness(fleet, plan))}
    plan = plans.get(mode := mode.for_fleet(fleet))
    idleness, held, known = plan.optimal_idleness if plan else None, planned.get(mode), True
    if not (mode.scheduled or analysis.verdict == 'converges'):
        known = analysis.verdict != 'unknown'
        idleness = held = analysis.simulated_idleness if known and not analysis.jam else None
    missed = _missed(fleet, mode, plan, held if known else planned.get(mode))
    found = Outlook(mode, idleness, held, fleet.targets.strictest, None, planned, missed)
    if not found.target:
        return found
    if not found.allows(held if known else planned.get(mode)):
        return replace(found, meets_target=False)
    return replace(found, meets_target=True if known and not spares_notes(fleet) else None)


def sure_plan(fleet: Fleet, mode: Mode) -> Plan:
    """The plan of this mode that the robots can be relied on to keep."""
    mode.check(fleet)
    if fleet.disturbances.speed_noise:  # A plan knows what real bases lose, but not this.
        pairs = zip(fleet.robots, as_planned(fleet))
        fleet = replace(fleet, robots=[own if own.hardware else slow for own, slow in pairs])
    return mode.plan(fleet)


def planned_idleness(site: Fleet, plan: Plan | None) -> float | None:
    """A plan's idleness. With a period for each robot, its ratio times the strictest target."""
    if plan and plan.period is None and plan.target_ratio and site.targets.strictest:
        return plan.target_ratio * site.targets.strictest
    return plan.optimal_idleness if plan else None


def _missed(fleet: Fleet, mode: Mode, plan: Plan | None, held: float | None) -> dict[str, float]:
    """The strictest first."""
    targets = fleet.targets
    if not (plan and held):
        return {}
    if mode.one_period:
        found = {z.name: z.target_idleness for z in targets.zones}
        found |= {'': targets.default} if '' in targets.names else {}
        found = {name: each for name, each in found.items() if each and exceeds(held, each)}
    else:
        found = {z.name: z.target_idleness for z in plan.zones if z.target_met is False}
    return dict(sorted(((n, t) for n, t in found.items() if t), key=lambda each: each[1]))
