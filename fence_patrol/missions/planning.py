"""From a fleet's partition to its missions, or to the reason why it can have none."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.errors import InputError
from fence_patrol.missions.firmware import MOST_ITEMS, Firmware
from fence_patrol.missions.mission import Mission, make_mission
from fence_patrol.missions.spacing import ends_along, ends_apart, line_between
from fence_patrol.model.checks import listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.targets import exceeds
from fence_patrol.model.times import time_text
from fence_patrol.modes import CENTRALIZED, Mode
from fence_patrol.planner.losses import as_planned
from fence_patrol.planner.planning import Plan, obstruction_text

_SIZE = 'fence-patrol size --mode centralized'
RESIZE = f'{_SIZE}, with a count that allows more robots'

_RADII = 1.0, 0.5, 0.2, 0.1, 0.05  # metres, to offer in place of one that is too large
_TOLERANCES = 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0  # metres, for `simplify`


def partition_for(fleet: Fleet, mode: Mode) -> Plan:
    """The centralized plan, if the fleet can drive it in place of this mode."""
    if not fleet.fence.on_earth:
        raise InputError(
            'a mission needs latitudes and longitudes, and this fence is not on the Earth; read '
            'it from a survey file that has them, as in "fence: {file: farm.kml}"'
        )
    plan = (centralized := CENTRALIZED.for_fleet(fleet)).plan(fleet)
    if plan.in_the_way:
        why = obstruction_text(fleet, centralized.driven(fleet))
        raise InputError(f'{why}; take {listed(plan.in_the_way)} out of the fleet')
    if mode.in_step:
        raise InputError(
            f'the mode {mode} needs robots that keep in step, and a mission has no clock and no '
            f'radio. {_partition_text(plan)}'
        )
    return plan


def plan_missions(fleet: Fleet, plan: Plan, firmware: Firmware) -> list[Mission]:
    """A mission for each robot that has a stretch."""
    if missions := _missions(fleet, plan, firmware):
        return missions
    radius = firmware.waypoint_radius
    shortest = min((part for part in plan.robots if part.stroke), key=lambda part: part.stroke)
    smaller = (replace(firmware, waypoint_radius=each) for each in _RADII if each < radius)
    advice = 'use fewer robots'
    if fits := next((each for each in smaller if _missions(fleet, plan, each)), None):
        less = f'{fits.waypoint_radius:g}'
        advice += f', or set {fits.radius_parameter} to {less} and add --waypoint-radius {less}'
    raise InputError(
        f'the stretches are too short for a waypoint radius of {radius:g} m: {shortest.name} '
        f'has only {shortest.stroke:.3g} m to drive; {advice}'
    )


def check_items(fleet: Fleet, missions: Sequence[Mission], firmware: Firmware) -> None:
    """Refuse missions that the autopilot cannot store, with a `simplify` that makes them fit."""
    longest, most = max(missions, key=lambda mission: mission.items), firmware.max_items
    if longest.items <= most:
        return
    lines = [(mission, line_between(fleet.fence, *mission.turns)) for mission in missions]

    def fits(tolerance: float) -> bool:
        """Each corner is two items. A quarter is kept free, since the stretches will shift."""
        for mission, line in lines:
            kept = line.simplify(tolerance, preserve_topology=False)
            if mission.items - 2 * (len(line.coords) - len(kept.coords)) > 0.75 * most:
                return False
        return True

    now = (fleet.fence.survey and fleet.fence.survey.simplify) or 0.0
    enough = next((each for each in _TOLERANCES if each > now and fits(each)), None)
    advice = 'use more robots, or fewer corners with fence.simplify'
    if enough:
        advice = f'drop corners with fence.simplify, as in "simplify: {enough:g}"'
        advice += ', and add as much to any offset, since the line may move that far'
    if longest.items <= MOST_ITEMS:
        advice += f'. If your autopilot holds more, add --max-items {longest.items}'
    raise InputError(
        f'the mission of {longest.name} has {longest.items:,} items, and the limit for '
        f'{firmware.title} is {most:,}; {advice}'
    )


def _partition_text(plan: Plan) -> str:
    assert plan.optimal_idleness
    text = f'The partition needs neither. Its idleness is {time_text(plan.optimal_idleness)}'
    missed = exceeds(plan.target_ratio or 0.0, 1.0)
    if plan.target_ratio:
        verdict = 'misses' if missed else 'meets'
        text += f' and its target ratio {plan.target_ratio:.4f}, so it {verdict} the target'
    size = RESIZE if missed else _SIZE
    return f'{text}. To export it, add --mode centralized. To size the fleet for it, run {size}'


def _missions(fleet: Fleet, plan: Plan, firmware: Firmware) -> list[Mission]:
    """None at all if the stretches are too short to leave room between the rovers."""
    # An autopilot drives at the stated speeds, but a real base still takes its time to turn.
    turnarounds = (robot.turnaround for robot in as_planned(fleet, noisy=False))
    driven = (replace(r, turnaround=time) for r, time in zip(fleet.robots, turnarounds))
    working = [(robot, part.stretch) for robot, part in zip(driven, plan.robots) if part.stroke]
    stretches = np.array([stretch for _, stretch in working])
    bodies = np.array([robot.body_length for robot, _ in working])
    radius = firmware.waypoint_radius

    def missions(ends: Floats) -> list[Mission]:
        turns = ((low, high) for low, high in ends.tolist())
        return [make_mission(fleet, *each, own, firmware) for each, own in zip(working, turns)]

    further = np.full(len(working), radius)
    ends = ends_along(fleet.fence, stretches, bodies, radius, further)
    if ends is not None:  # Only those with time to spare go further.
        further *= [not mission.misses_target for mission in missions(ends)]
        ends = ends_along(fleet.fence, stretches, bodies, radius, further)
    return [] if ends is None else missions(ends_apart(fleet.fence, ends, bodies, radius))
