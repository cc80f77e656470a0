"""What a user should know before loading the missions."""

from collections.abc import Iterator, Sequence

from fence_patrol.missions.firmware import Firmware
from fence_patrol.missions.mission import Mission
from fence_patrol.missions.planning import RESIZE
from fence_patrol.missions.spacing import ROUNDING, NarrowPlace
from fence_patrol.model.checks import counted, listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.times import times_text

_MOST_PLACES = 5


def fleet_warnings(fleet: Fleet, missions: Sequence[Mission], firmware: Firmware) -> Iterator[str]:
    """What the fleet file leaves out, and what the missions do not achieve."""
    names = {mission.name for mission in missions}
    robots = [robot for robot in fleet.robots if robot.name in names]
    if points := [robot.name for robot in robots if not robot.body_length]:
        yield (
            f'no body_length is given for {listed(points)}, so the missions leave no room for a '
            'body, and rovers may collide; add it to the fleet file'
        )
    if instant := [r.name for r in robots if r.turnaround <= firmware.hold and not r.hardware]:
        yield (
            f'the turnaround of {listed(instant)} leaves no time to brake and turn, so real laps '
            'will take longer; give the seconds that a rover loses at an end'
            + f', including its hold of {firmware.hold} s'
            * bool(firmware.hold)
        )
    if unused := [name for name in fleet.names if name not in names]:
        yield (
            f'the plan has no stretch for {listed(unused)}; a robot without a mission must stay '
            'off the fence'
        )
    if slow := [robot.name for robot in robots if robot.patrol_speed < firmware.least_speed]:
        yield (
            f'{firmware.title} ignores a speed under {firmware.least_speed:g} m/s, so '
            f'{listed(slow)} would patrol too fast; raise patrol_speed'
        )
    yield from _clearance_warnings(fleet, max(robot.body_length for robot in robots))
    if late := [mission for mission in missions if mission.misses_target]:
        worst = max(late, key=lambda mission: mission.period / (mission.target_idleness or 1.0))
        period, target = times_text(worst.period, worst.target_idleness or 0.0)
        yield (
            f'the target is missed on {counted(len(late), "stretch", "stretches")}: a lap of '
            f'{worst.name} takes {period}, for a target of {target}; '
            f'{"give the turnaround, and " * bool(instant)}run {RESIZE}'
        )


def _clearance_warnings(fleet: Fleet, body: float) -> Iterator[str]:
    """`simplify` comes before the offset, and may move the line that far towards the fence."""
    survey = fleet.fence.survey
    if survey and survey.offset and abs(survey.offset) < (cut := survey.simplify or 0) + body / 2:
        causes = ['half a body'] * bool(body) + [f'the simplify of {cut:g} m'] * bool(cut)
        yield (
            f'rovers can hit the fence: its offset of {abs(survey.offset):g} m is less than '
            f'{" plus ".join(causes)}; make it at least {cut + body / 2:g} m, and more for their '
            'GNSS error'
        )


def place_warnings(places: Sequence[NarrowPlace]) -> Iterator[str]:
    """The narrowest places first."""
    for each in sorted(places, key=lambda place: place.gap)[:_MOST_PLACES]:
        where = 'at latitude {:.6f}, longitude {:.6f}'.format(*each.place)
        how = f'can collide {where}: their paths are too near for their bodies'
        if each.gap >= 2 * ROUNDING:
            how = (
                f'pass with {each.gap:.2f} m between their bodies {where}, so they can collide if '
                'they stray by the waypoint radius'
            )
        yield f'{listed(each.robots)} {how}; move the two sides of the line apart there'
    if len(places) > _MOST_PLACES:
        yield f'and so on, in {counted(len(places) - _MOST_PLACES, "more narrow place")}'
