"""The kinds of robot that a site may have, and the fleets that can be made of them."""

import copy
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from fence_patrol.analysis.outlook import planned_idleness, sure_plan
from fence_patrol.errors import FencePatrolError, InputError
from fence_patrol.model.fleet import MAX_ROBOTS, Fleet
from fence_patrol.model.robot import MAX_SPARES, Robot
from fence_patrol.modes import Mode, mode_for, possible_modes
from fence_patrol.planner.losses import as_planned
from fence_patrol.planner.planning import Plan

MAX_KINDS = 1000
_REMEMBERED = 200  # plans

Counts = Mapping[int, int]  # robots on the fence, by the index of their kind
Order = tuple[int, ...]  # their kinds, from left to right


class Inventory:
    """`kinds` has one robot of each. `most` is its `count`, or without one as many as may run.

    Of the `site`, only the robots and the incidents do not count. They run in the `mode` of
    this name, or else in any schedule. Bouncing takes time to settle, and ends no better.
    """

    def __init__(self, site: Fleet, robots: Sequence[Robot], mode: str | None = None) -> None:
        self.site, self._mode = site, mode
        found: dict[object, list[Robot]] = {}
        for robot in robots:
            found.setdefault(_likeness(robot), []).append(robot)
        if len(found) > MAX_KINDS:
            raise InputError(
                f'robots has {len(found):,} different kinds, and size compares up to '
                f'{MAX_KINDS:,}; offer fewer'
            )
        groups = list(found.values())
        self.most = [len(group) if group[0].kind else MAX_ROBOTS for group in groups]
        self.kinds = [_pattern(group[0], stem) for group, stem in zip(groups, _stems(groups))]
        self.planned = [as_planned(self._alone(kind))[0] for kind in self.kinds]
        # The spares for each place on the fence, before they are rounded up.
        self.spare_shares = np.array([(k.recharge or 0) / (k.endurance or 1) for k in self.kinds])
        self._known: dict[object, Plan | None] = {}

    @property
    def modes(self) -> list[Mode]:
        """Those to choose from, in their forms for this site."""
        sample = replace(self.site, robots=[Robot('any', 1, 2)], incidents=())
        if self._mode is not None:
            return [mode_for(sample, self._mode)]
        found = possible_modes(sample)
        if not all(mode.one_period for mode in found):  # No partition beats that for the zones.
            found = [mode for mode in found if not mode.one_period or mode.goes_round(None)]
        return [mode for mode in found if mode.scheduled]

    def for_site(self, site: Fleet) -> 'Inventory':
        """The same kinds for the same fence with other targets."""
        other = copy.copy(self)
        other.site, other._known = site, {}
        return other

    def unlimited(self) -> 'Inventory':
        """The same kinds, with any number of each."""
        other = copy.copy(self)
        other.most = [MAX_ROBOTS] * len(self.kinds)
        return other

    def fleet(self, counts: Counts, mode: Mode, order: Order = ()) -> Fleet:
        """These robots with their spares, placed so that they hold their idleness at once."""
        return mode.settled(replace(self._lined_up(counts, order), mode=mode.name))

    def plan(self, counts: Counts, mode: Mode, order: Order = ()) -> Plan | None:
        """What these robots can be relied on to do in this mode, if they can run it at all."""
        if (key := (mode, frozenset(counts.items()), order)) not in self._known:
            if len(self._known) > _REMEMBERED:
                self._known.clear()
            try:
                self._known[key] = sure_plan(self._lined_up(counts, order), mode)
            except InputError:  # There are none, or too many to fit.
                self._known[key] = None
        return self._known[key]

    def idleness(self, counts: Counts, mode: Mode, order: Order = ()) -> float | None:
        """What that plan holds."""
        return planned_idleness(self.site, self.plan(counts, mode, order))

    def spares(self, counts: Counts) -> int:
        """How many spares keep these robots' places filled."""
        return sum(self.kinds[kind].spares_for(count) for kind, count in counts.items())

    def check_spares(self, counts: Counts, advice: str) -> None:
        """Refuse robots that need more spares than a fleet can have. `advice` ends the error."""
        for index, count in counts.items():
            if (spares := self.kinds[index].spares_for(count)) > MAX_SPARES:
                raise FencePatrolError(
                    f'{count:,} of {self.kinds[index].name} would need {spares:,} spares, past '
                    f'the limit of {MAX_SPARES:,}; check the units of endurance and recharge'
                    + advice
                )

    def _alone(self, kind: Robot) -> Fleet:
        start = None if kind.start is None else kind.body_length / 2
        return replace(self.site, robots=[replace(kind, start=start)], incidents=())

    def _lined_up(self, counts: Counts, order: Order) -> Fleet:
        """Starts keep an `order` of several kinds. A base with odometry alone needs one too."""
        kinds = {index: self.kinds[index] for index, count in sorted(counts.items()) if count}
        entries = {
            index: replace(
                k, count=counts[index], spares=min(k.spares_for(counts[index]), MAX_SPARES)
            )
            for index, k in sorted(kinds.items(), key=lambda each: -each[1].patrol_speed)
        }
        robots = list(entries.values())
        if len(set(order)) > 1 or any(kind.start is not None for kind in robots):
            members = {index: iter(entry.numbered()) for index, entry in entries.items()}
            robots = [next(members[index]) for index in order]
            robots = robots or [robot for each in members.values() for robot in each]
            edges = accumulate((robot.body_length for robot in robots), initial=0.0)
            robots = [replace(r, start=x + r.body_length / 2) for r, x in zip(robots, edges)]
        return replace(self.site, robots=robots, incidents=())


def _likeness(robot: Robot) -> object:
    """All in which two robots of one kind agree. Those with no `kind` may be of any name."""
    own = {'name', 'start', 'start_state', 'spares', 'hardware'}
    base = robot.hardware
    wiring = base and tuple(k if k in base.topics else v for k, v in vars(base).items())
    return wiring, *(value for key, value in vars(robot).items() if key not in own)


def _stems(groups: Sequence[Sequence[Robot]]) -> list[str]:
    """A name for each kind, to which a number can be added without making another kind's."""
    stems: list[str] = []
    for first, *_ in groups:
        stem = first.kind_name
        if len(groups) == 1 and re.fullmatch('r[0-9]+', stem):
            stem = 'r'
        stem = f'robot_{stem}'[:56] if stem[0].isdigit() else stem[:56]
        stem += '_' * stem[-1].isdigit()
        stems.append(f'{stem}_{len(stems)}_' if stem in stems else stem)
    return stems


def _pattern(robot: Robot, stem: str) -> Robot:
    base = robot.hardware and robot.hardware.for_robot(stem, robot.ros_name)
    start = robot.start if base and base.odom and not base.pose else None
    return replace(
        robot, name=stem, kind=None, start=start, start_state='patrolling', hardware=base
    )
