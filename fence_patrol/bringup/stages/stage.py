"""What the rest of the package asks of a stage."""

import math
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from fence_patrol.bringup import environment
from fence_patrol.bringup.node_list import NodeSpec, node, node_name, robot_nodes
from fence_patrol.errors import InputError
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.checks import listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.options import Options
from fence_patrol.views.page.presses import Buttons, Call


@dataclass(frozen=True)
class Stage:
    """The world simulates all robots. Each other stage overrides what differs."""

    fleet: Fleet
    options: Options

    real = False  # It may move real bases.
    measured = True  # It has a monitor.
    on_board = False  # The robots steer themselves, and there is no world.
    leader = 'world'  # The run ends with this node.
    extra = ''  # that has to be installed
    no_clock = (
        'use_sim_time is on, but there is no clock on /clock; start the simulator, or bridge it'
    )
    connecting = 3.0  # seconds for which a robot on board keeps its first problems to itself

    @classmethod
    def wired(cls, fleet: Fleet) -> Fleet:
        """The fleet, with the topics that its bases have here."""
        return fleet

    @property
    def sim_time(self) -> bool:
        """Whether the bases' time is that of /clock."""
        return False

    @property
    def may_outrun(self) -> bool:
        """Whether a simulator sets the bases' time, and does not wait for our nodes."""
        return self.sim_time

    @property
    def site(self) -> Site | None:
        """The walls, doors and posts round the fence, if the run builds them and so knows them."""
        return None

    def check(self) -> None:
        """Refuse options that contradict each other or the fleet."""
        options = self.options
        options.mode.check(self.fleet)
        options.mode.check_limits(options.duration, options.contacts)
        self._check_timing()
        if (options.warn_idleness or 0.0) > (options.error_idleness or math.inf):
            raise InputError('warn_idleness is above error_idleness; swap them')

    def nodes(self) -> list[NodeSpec]:
        """The processes of a run. It ends with the first, and any monitor comes second."""
        options = self.options
        return [
            self._timed(self.leader),
            self._timed('monitor'),
            *[node('web', 'fence_web', options)] * (options.web is not None),
            *[node('planner', 'fence_planner', options)] * options.mode.scheduled,
            *self._base_nodes(),
            *([] if self.on_board else robot_nodes(self.fleet, options)),
        ]

    def programs(self, folder: Path) -> list[NodeSpec]:
        """Other projects' programs that the run needs. Their files are written in this folder."""
        return []

    def variables(self) -> dict[str, str]:
        """What to add to the environment of the run's processes. Ask once for each run."""
        return {}

    def claim(self) -> AbstractContextManager[object]:
        """Reserve what no other run on this machine may use meanwhile."""
        return environment.claim(self.options.namespace, self.options.robot)

    def warnings(self) -> list[str]:
        """What the user should know before a run."""
        who = listed([r.name for r in self.fleet.robots if r.endurance and r.hardware])
        ignored = (
            f'endurance is ignored for {who}, since software cannot swap a real base; only '
            'simulate and size use it. To watch a real charge, set hardware.battery'
        )
        return [ignored] if who else []

    def own_name(self, service: str) -> str:
        """A name for a service that sets bases moving, which only this kind of stage answers."""
        return service

    def service_names(self, service: str) -> set[str]:
        """All names under which to offer such a service."""
        return {service, self.own_name(service)}

    def buttons(self) -> Buttons:
        """What a press on the live page may do. None arms a real base."""
        allowed = {('stop', ''): [Call('fence/stop')], ('resume', ''): [Call('fence/start')]}
        for robot in self.fleet.robots:
            allowed['lift', robot.name] = [Call(f'{robot.ros_name}/on_duty', False)]
            allowed['restore', robot.name] = [Call(f'{robot.ros_name}/on_duty', True)]
        return allowed

    def _check_timing(self) -> None:
        if self.options.timing == 'realtime' and self.options.speed == math.inf:
            raise InputError('speed max needs lockstep timing')

    def _base_nodes(self) -> list[NodeSpec]:
        return []

    def _timed(self, kind: str, **whose: str) -> NodeSpec:
        """A node that follows the bases' clock."""
        spec = node(kind, node_name(kind, *whose.values()), self.options, **whose)
        if self.sim_time:
            spec.parameters['use_sim_time'] = True
            if kind == 'world':
                spec.parameters.pop('speed', None)  # The testbed sets the pace.
        return spec
