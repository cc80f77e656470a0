"""The stages on which the testbed simulates the bases, on topics that no real robot uses."""

from dataclasses import replace
from typing import Any

from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.bringup.stages.lab import Lab
from fence_patrol.bringup.stages.on_board import Watched
from fence_patrol.errors import InputError
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.views.page.presses import Buttons, Call


class Rehearsed(Lab):
    """A lab in the testbed."""

    real = False
    simulator = extra = 'testbed'  # The first begins the names of its topics.
    no_clock = 'the testbed is starting'
    connecting = 30.0  # All the other nodes are starting on this computer too.
    may_outrun = False  # The testbed waits for the nodes.

    @classmethod
    def wired(cls, fleet: Fleet) -> Fleet:
        if not fleet.has_hardware:
            raise InputError('there is nothing to rehearse: no robot has a hardware block')
        return replace(fleet, robots=[cls._on_testbed(robot) for robot in fleet.robots])

    @classmethod
    def _on_testbed(cls, robot: Robot) -> Robot:
        if not (base := robot.hardware):
            return robot
        prefix = f'{cls.simulator}/{robot.ros_name}/'
        topics: dict[str, Any] = {key: prefix + key for key in base.topics}
        if cls.on_board:  # Motion capture watches them, whatever their own lab has.
            topics.update(odom=None, pose=prefix + 'pose')
        return replace(robot, hardware=replace(base, external_driver=False, **topics))

    @property
    def site(self) -> Site:
        return Site.of(self.fleet, self.on_board)

    def check(self) -> None:
        super().check()
        Site.of(self.fleet, self.on_board)  # It refuses a door that does not fit the wall.

    def own_name(self, service: str) -> str:
        return f'{self.simulator}/{service}'  # A real lab may share the namespace.

    def buttons(self) -> Buttons:
        starts = [Call(self.own_name(f'{owner}/start')) for owner in self._service_owners()]
        return {**super().buttons(), ('resume', ''): starts}

    def _base_nodes(self) -> list[NodeSpec]:
        return [*self._simulator_nodes(), *super()._base_nodes()]

    def _simulator_nodes(self) -> list[NodeSpec]:
        return [self._timed('testbed')]


class RehearsedOnBoard(Rehearsed, Watched):
    """All robots run their own nodes, along a wall in the testbed."""

    def _check_bases(self) -> None:
        self._check_on_board(self._controllers())

    def _base_nodes(self) -> list[NodeSpec]:
        return [*self._simulator_nodes(), *self._controller_nodes()]
