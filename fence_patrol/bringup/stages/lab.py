"""The stage on which the world drives real bases."""

from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.bringup.stages.stage import Stage
from fence_patrol.errors import InputError
from fence_patrol.views.page.presses import Buttons, Call


class Lab(Stage):
    """Each base has a driver, and nothing moves until `fence/start`."""

    real = True

    @property
    def sim_time(self) -> bool:
        return self.options.use_sim_time or self.options.speed != 1

    def check(self) -> None:
        super().check()
        self._check_bases()

    def buttons(self) -> Buttons:
        return {('stop', ''): [Call(f'{owner}/stop') for owner in self._service_owners()]}

    def _service_owners(self) -> list[str]:
        """The names under which the services `start` and `stop` are."""
        return ['fence']

    def _check_timing(self) -> None:
        if self.options.timing == 'lockstep' or (self.real and self.options.speed != 1):
            raise InputError('real bases move in real time; leave out speed and timing')

    def _check_bases(self) -> None:
        for robot in self.fleet.robots:
            if robot.hardware and not (robot.hardware.odom or robot.hardware.pose):
                raise InputError(
                    f'{robot.name} has neither odom nor pose, so its position is not known; '
                    'add one, or let it patrol by itself with fence-patrol onboard'
                )

    def _base_nodes(self) -> list[NodeSpec]:
        driven = (r for r in self.fleet.robots if r.hardware and not r.hardware.external_driver)
        return [self._timed('driver', robot=robot.name) for robot in driven]
