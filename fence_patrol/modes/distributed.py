"""The mode `distributed` (Algorithms 2 and 3)."""

from dataclasses import replace

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.modes.mode import Mode
from fence_patrol.planner import orbit
from fence_patrol.planner.losses import as_bouncing, with_corners
from fence_patrol.planner.planning import Plan
from fence_patrol.rules import rule_of, rule_spec

_HAIR = 1e-4  # share of a mean stretch


class Distributed(Mode):
    """The robots bounce by their rule, and have to find the partition by themselves."""

    name = 'distributed'
    scheduled = False
    in_step = False
    robot_node = 'fence_robot'

    def robot_parameters(self, fleet: Fleet, robot: Robot) -> dict[str, str | float]:
        told, rule = super().robot_parameters(fleet, robot), rule_of(fleet)
        if not rule.oblivious:
            keys = 'name', 'body_length', 'turnaround', 'start', 'start_state'
            told |= {key: getattr(robot, key) for key in keys if getattr(robot, key) is not None}
        return {**told, 'rule': rule_spec(fleet.rule), **rule.settings(fleet, robot)}

    def driven(self, fleet: Fleet) -> list[Robot]:
        return with_corners(fleet.fence, list(map(as_bouncing, fleet.robots)), fleet.fence.length)

    def plan(self, fleet: Fleet) -> Plan:
        """The partition that the robots aim for, which is Algorithm 1's."""
        return replace(super().plan(fleet), mode='centralized')

    def periods_to_spread(self, fleet: Fleet) -> float:
        """From one end they cross the fence and come back, in up to two periods for each robot."""
        return 2.0 * len(fleet.robots) if fleet.robots[0].start is None else 0.0

    def settled(self, fleet: Fleet) -> Fleet:
        """On the orbit. The rule `creep` keeps them there, which other rules may not."""
        return orbit.placed(replace(fleet, rule='creep') if rule_of(fleet).oblivious else fleet)

    def places(self, fleet: Fleet, tick: float = 0.0) -> list[float]:
        """Nose to tail at the right end.

        Identical robots that touch, and stand to turn, would all feel the same at all times, and
        stay one convoy for ever. A hair between them lets a rule with memory tell them apart.
        """
        starts, robots = fleet.starts(), fleet.columns
        if rule_of(fleet).oblivious or not robots.turnarounds.any():
            return starts
        hair = _HAIR * (fleet.fence.length - float(robots.bodies.sum())) / len(starts)
        return [start - hair * (len(starts) - 1 - index) for index, start in enumerate(starts)]
