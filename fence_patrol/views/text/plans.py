"""A plan as plain text."""

import math
from collections.abc import Iterator, Sequence

from fence_patrol.model.checks import counted, listed
from fence_patrol.model.circling import Circling, better_without
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import zone_bounds
from fence_patrol.model.targets import exceeds
from fence_patrol.model.times import times_text
from fence_patrol.modes import CENTRALIZED, MODES, Mode
from fence_patrol.planner.losses import as_planned
from fence_patrol.planner.planning import Plan, PlannedZone, obstruction_text
from fence_patrol.views.text.results import MOST_ZONES, seconds, table


def plan_text(fleet: Fleet, plan: Plan) -> str:
    """Each robot's part, and the idleness that results."""
    mode = MODES[plan.mode] if plan.period else CENTRALIZED.for_fleet(fleet)
    bases = bases_lines(fleet, mode, plan)
    parts = [table(robot_rows(plan, fleet.fence.length))]
    if plan.in_the_way:
        parts.append(f'{obstruction_text(fleet, mode.driven(fleet))}.')
    if plan.zones:
        parts.append(table(zone_rows(plan.zones)))
    if fleet.targets.vary:
        parts.append(_for_zones(fleet, plan))
    elif plan.circling:
        parts.append(_comparison(fleet, plan, plan.circling))
    elif not plan.in_the_way:
        name = 'Planned' if bases else 'Optimal'
        parts.append(f'{name} idleness: {seconds(plan.optimal_idleness)}')
    return '\n'.join(['\n\n'.join(parts), *bases])


def bases_lines(fleet: Fleet, mode: Mode, plan: Plan | None = None) -> list[str]:
    """Why the plan for real bases differs from the figure for ideal robots, if it does.

    Without a `plan`, it is the one that the command `plan` prints for this mode, or unasked.
    """
    if not fleet.has_hardware:
        return []
    asked = mode.scheduled or fleet.mode == mode.name
    planned = (
        plan or (mode if asked else CENTRALIZED.for_fleet(fleet)).plan(fleet)
    ).optimal_idleness
    if not planned or math.isclose(planned, ideal := mode.period(fleet.simulated())):
        return []
    real, best = times_text(planned, ideal)
    return [
        f'The planned idleness, {real}, allows for the time that real bases lose; '
        f'ideal robots reach {best}.'
    ]


def robot_rows(plan: Plan, length: float = math.inf) -> Iterator[Sequence[str]]:
    """The headings, and each robot's part.

    With a ring's `length`, a stretch that passes the first point ends before it begins.
    """
    if MODES[plan.mode].goes_round(None):
        yield 'Robot', 'Role', 'Passes the first point at (s)'
        for part in plan.robots:
            yield part.name, 'patrols' if part.stroke else 'only goes round', f'{part.phase:.6g}'
        return
    last = 'Phase (s)' if plan.period else 'Period (s)'
    yield 'Robot', 'From (m)', 'To (m)', 'Patrols', 'Range (m/s)', last
    for part in plan.robots:
        begin, end = part.stretch
        time = part.phase if plan.period else part.period or 0.0
        end = end - length if end > length * (1 + 1e-12) else end
        low, high, reach, when = (f'{x:.6g}' for x in (begin, end, part.patrolling_range, time))
        patrols = part.patrol_direction if part.stroke else 'nowhere'
        yield part.name, low, high, patrols, reach, when


def figure_rows(plan: Plan) -> Iterator[tuple[str, str]]:
    """What a plan says without its fleet, which the sentences of `plan_text` need."""
    yield 'Mode', plan.mode
    if plan.in_the_way:
        who = listed(plan.in_the_way)
        yield 'Idleness', f'grows without limit, since {who} cannot turn twice within a period'
        yield f'Without {who}', seconds(plan.idleness_without)
    else:
        yield 'Idleness' if plan.period else 'Longest period', seconds(plan.optimal_idleness)
    if plan.target_ratio:
        yield 'Target ratio', f'{plan.target_ratio:.4f}, the largest age over its target'
    if plan.zones and plan.target_ratio_bound:
        yield 'Lower bound', f'{plan.target_ratio_bound:.4f}; no schedule has a lower ratio'
    elif plan.lower_bound:
        yield 'Lower bound', f'{seconds(plan.lower_bound)}; no schedule can beat it'
    if plan.circling:
        if plan.zones and plan.partition_ratio:
            yield 'Partition', f'a target ratio of {plan.partition_ratio:.4f}'
        elif plan.partition_idleness:
            yield 'Partition', f'an idleness of {seconds(plan.partition_idleness)}'
        yield 'Circling', f'an idleness of {seconds(plan.circling.idleness)}'
        yield 'Recommended mode', plan.recommended


def _comparison(fleet: Fleet, plan: Plan, circling: Circling) -> str:
    """The two ways to keep a closed fence, the bound, and which to use."""
    bound, partition = plan.lower_bound, plan.partition_idleness
    patrollers = len(circling.patrollers)
    how = f'{patrollers} of {counted(len(plan.robots), "robot")} patrol' + 's' * (patrollers == 1)
    clockwise = fleet.fence.geometry.clockwise == (circling.direction == 'right')
    way = f'{circling.direction} ({"clockwise" if clockwise else "anticlockwise"})'
    turning = seconds(partition) if partition else 'none'
    no_bound = 'Lower bound', 'none', 'no bound is proven for robots with bodies'
    rows = [
        ('Partition', turning, 'robots turn at the first point'),
        ('Circling', seconds(circling.idleness), f'{how}, {way} at {circling.speed:.6g} m/s'),
        ('Lower bound', seconds(bound), 'no schedule can beat it') if bound else no_bound,
    ]
    best = min(circling.idleness, partition or circling.idleness)
    proof = 'It is the better of the two, but not proven optimal.'
    if bound and best <= bound * (1 + 1e-12):
        proof = 'It meets the bound, so it is optimal.'
    which = 'circling' if MODES[plan.recommended].ring else 'the partition'
    text = f'{table(rows)}\n\nUse {which} (--mode {plan.recommended}). {proof}'
    slow, without = better_without(as_planned(fleet, noisy=False), fleet.fence.length)
    if slow and without < best:
        reach = f'Without {listed(slow)}, circling would reach {seconds(without)}.'
        text += f'\nThe slowest walk speed limits circling. {reach}'
    return text


def zone_rows(zones: Sequence[PlannedZone]) -> Iterator[tuple[str, ...]]:
    """Of many zones, those with the largest ratios."""
    if len(zones) > MOST_ZONES:
        zones = sorted(zones, key=lambda zone: -(zone.target_ratio or 0.0))
    yield 'Zone', 'Target', 'Idleness', 'Ratio'
    for zone in zones[:MOST_ZONES]:
        if zone.target_idleness and zone.target_ratio:
            ratio = f'{zone.target_ratio:.4f}' + ', missed' * (not zone.target_met)
            yield zone.name, seconds(zone.target_idleness), seconds(zone.worst_idleness), ratio
        elif zone.target_idleness:
            yield zone.name, seconds(zone.target_idleness), 'endless', 'missed'
        else:
            yield zone.name, 'no patrol', '', ''
    if rest := zones[MOST_ZONES:]:
        yield f'and {len(rest):,} more', '', '', ''


def _for_zones(fleet: Fleet, plan: Plan) -> str:
    """How this plan compares with the best partition, with circling and with the bound."""
    strictest, circling, mode = fleet.targets.strictest, plan.circling, MODES[plan.mode]

    def figure(idleness: float | None, ratio: float | None = None) -> str:
        if not (strictest and idleness):
            return seconds(idleness) if idleness else 'none'
        return f'{ratio or idleness / strictest:.4f}'

    how = 'each robot has its own period' + (
        f'; the ring is cut at {plan.partition[0]:.6g} m' if circling and not plan.period else ''
    )
    rows = [('', 'Target ratio' if strictest else 'Idleness', '')]
    if plan.period and not mode.ring:
        rows.append(('This plan', figure(plan.optimal_idleness), 'one period for all'))
    rows.append(('Best partition', figure(plan.partition_idleness, plan.partition_ratio), how))
    if circling:
        rows.append(('Circling', figure(circling.idleness), f'every {seconds(circling.idleness)}'))
    why = 'no schedule can beat it' if plan.lower_bound else 'if the robots had no bodies'
    rows.append(('Lower bound', bound := figure(*zone_bounds(fleet)), why))
    which, idleness, ratio = 'the best partition', plan.partition_idleness, plan.partition_ratio
    if circling and MODES[plan.recommended].ring:
        which, idleness, ratio = 'circling', circling.idleness, None
    text = f'Use {which} (--mode {plan.recommended}).'
    if strictest and idleness:
        missed = exceeds(ratio * strictest if ratio else idleness, strictest)
        text += (
            ' It misses a target; see fence-patrol size.' if missed else ' It meets every target.'
        )
    if strictest and fleet.disturbances.speed_noise:
        text += ' That leaves out the speed noise, which fence-patrol analyze counts.'
    reached = plan.lower_bound and figure(idleness, ratio) == bound
    return f'{table(rows)}\n\n{text}' + ' Another schedule may do better.' * (not reached)
