"""The one-line warnings that come before a run."""

from fence_patrol.analysis.verdict import judge
from fence_patrol.core.fleet import Fleet
from fence_patrol.core.planning import plan

_QUICK_CONTACTS = 10_000
_QUICK_ROBOTS = 50

_OUTLOOK = {
    'jams': 'this fleet is not expected to settle: it jams',
    'does_not_converge': 'this fleet is not expected to settle on the optimum',
    'unknown': 'this fleet may not settle',
}


def warnings_for(fleet: Fleet, mode: str) -> list[str]:
    """What a user should know before running this fleet. It takes a fraction of a second."""
    if mode != 'distributed':
        return [_unused(fleet, name) for name in plan(fleet, mode).unused]
    verdict = judge(fleet, _QUICK_CONTACTS, _QUICK_ROBOTS).verdict
    if verdict == 'converges':
        return []
    return [f'{_OUTLOOK[verdict]}; see fence-patrol analyze and fence-patrol tune']


def _unused(fleet: Fleet, name: str) -> str:
    """Name a robot that gets no stretch, and why."""
    robot = fleet.robots[fleet.names.index(name)]
    text = f'{name} gets no stretch: two turnarounds take it longer than a period, so it stands'
    return text + (', and nobody patrols under it; leave it out' if robot.body_length else '')
