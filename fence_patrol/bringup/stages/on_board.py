"""The stages on which robots patrol a wall by themselves."""

from collections.abc import Sequence

from fence_patrol.bringup.node_list import NodeSpec, own_node
from fence_patrol.bringup.stages.lab import Lab
from fence_patrol.errors import InputError
from fence_patrol.model import checks
from fence_patrol.model.robot import Robot
from fence_patrol.rules import rule_name, rule_of
from fence_patrol.rules.rule import speaks


class Watched(Lab):
    """A computer that only measures them, by their poses."""

    on_board = True
    leader = 'watcher'

    def _service_owners(self) -> list[str]:
        return [robot.ros_name for robot in self.fleet.robots]

    def _check_bases(self) -> None:
        self._check_on_board([robot for robot in self.fleet.robots if not robot.hardware])
        super()._check_bases()

    def _check_on_board(self, robots: Sequence[Robot]) -> None:
        if self.options.mode.scheduled or self.options.contacts or self.options.events:
            problem = 'robots on board bounce with no world'
            raise InputError(f'{problem}; leave out mode, contacts and events')
        if robots and speaks(rule_of(self.fleet)):
            raise InputError(
                f'the rule {rule_name(self.fleet.rule)} has a method say, but robots on board '
                'have no network to speak on; use a silent rule, such as creep'
            )
        for robot in robots:
            if not (robot.hardware and robot.hardware.wall):
                lacks = 'wall' if robot.hardware and robot.hardware.scan else 'scan and wall'
                problem = f'{robot.name} cannot patrol on board'
                raise InputError(f'{problem}: its hardware needs {lacks}')

    def _base_nodes(self) -> list[NodeSpec]:
        return []

    def _controllers(self) -> Sequence[Robot]:
        """The one robot that the options name, or else all."""
        if not (name := self.options.robot):
            return self.fleet.robots
        names = self.fleet.names
        return [self.fleet.robots[names.index(checks.choice('robot', name, names))]]

    def _controller_nodes(self) -> list[NodeSpec]:
        nodes = []
        for robot in self._controllers():
            nodes.append(self._timed('onboard', robot=robot.name))
            nodes += own_node(self.fleet, robot, self.options)
        return nodes


class OnBoard(Watched):
    """The computer of one of them."""

    measured = False

    def nodes(self) -> list[NodeSpec]:
        return self._controller_nodes()

    def _check_bases(self) -> None:
        given = self.options
        if given.duration or given.plot or given.summary or given.record or given.web is not None:
            raise InputError('a robot on board measures nothing; to do that, use run --watch')
        self._check_on_board(self._controllers())
