"""Exported missions as plain text."""

import math
import textwrap

from fence_patrol.missions.exporting import Export
from fence_patrol.missions.mission import Mission
from fence_patrol.model.checks import counted
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.times import DAY, time_text
from fence_patrol.views.text.results import table

_HEADINGS = 'Robot', 'From (m)', 'To (m)', 'Period (s)', 'Target (s)', 'Items', 'First waypoint'
_WIDTH = 88


def export_text(fleet: Fleet, export: Export) -> str:
    """Each robot's mission, and what to know before driving it."""
    firmware, missions = export.firmware, export.missions
    rows = [_HEADINGS, *(_row(mission, fleet.fence.length) for mission in missions)]
    repeats = 'Each repeats for ever.'
    if export.lasts:
        time = export.lasts // DAY * DAY if export.lasts > 2 * DAY else round(export.lasts)
        repeats = f'Each repeats {firmware.repeats:,} times: about {time_text(time)}.'
    notes = [
        'No autopilot has driven these missions. Try each one with a hand on the stop switch.',
        'A rover drives straight to its first waypoint, whatever is in the way. Start it there.',
        f'With {firmware.radius_parameter} at {firmware.waypoint_radius:g} m, a rover may turn '
        'that much early, and neighbours leave each other that much room. To watch the ends of '
        f'their stretches, rovers need a reach of up to {math.ceil(export.reach * 10) / 10:g} m '
        f'({max(missions, key=lambda mission: mission.shortfall).name}), plus their GNSS error.',
        'A period includes the turnaround at each end.'
        + ' Time lost at corners comes on top.' * (not all(r.hardware for r in fleet.robots)),
    ]
    if fleet.fence.survey and not fleet.fence.survey.offset:
        notes.append(
            'The rovers drive on the surveyed line. If that is the fence, add fence.offset.'
        )
    if firmware.speed_parameter:
        fastest = max(robot.walk_speed for robot in fleet.robots)
        notes.append(f'{firmware.speed_parameter} must allow the walk speed, {fastest:g} m/s.')
    if any(robot.endurance for robot in fleet.robots):
        notes.append('Missions ignore batteries. Give a spare the mission that it takes over.')
    wrote = f'Wrote {counted(len(missions), "mission")} for {firmware.title}'
    lines = (textwrap.fill(f'- {note}', _WIDTH, subsequent_indent='  ') for note in notes)
    return '\n'.join([table(rows), '', f'{wrote} to {export.files[0].parent}. {repeats}', *lines])


def _row(mission: Mission, length: float) -> tuple[str, ...]:
    """On a ring, a stretch that passes the first point ends before it begins."""
    low, high = mission.stretch
    numbers = low, high - length * (high > length * (1 + 1e-12)), mission.period
    target = f'{mission.target_idleness:g}' if mission.target_idleness else 'none'
    place = '{:.6f}, {:.6f}'.format(*mission.first_waypoint)
    return mission.name, *(f'{each:.1f}' for each in numbers), target, str(mission.items), place
