"""The mode `distributed` (Algorithms 2 and 3)."""

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.modes.mode import Mode


class Distributed(Mode):
    """The robots bounce by their rule, and have to find the partition by themselves."""

    name = 'distributed'
    scheduled = False
    robot_node = 'fence_robot'

    def robot_parameters(self, fleet: Fleet, robot: Robot) -> dict[str, str | float]:
        return {**super().robot_parameters(fleet, robot), 'rule': fleet.rule}

    def places(self, fleet: Fleet, tick: float = 0.0) -> list[float]:
        return fleet.starts()
