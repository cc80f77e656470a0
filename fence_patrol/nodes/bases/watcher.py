"""fence_watcher: publishes the state of robots that patrol on board, and commands nothing."""

import math
import time
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray
from sensor_msgs.msg import JointState
from std_msgs.msg import Header, String

from fence_patrol.bringup.node_list import node_name
from fence_patrol.hardware.onboard.watcher import Watcher
from fence_patrol.nodes.bases.base_inputs import BaseInputs
from fence_patrol.nodes.common.parameters import run_parameters
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.common.timing import NodeTime
from fence_patrol.nodes.messages import basics, diagnostics
from fence_patrol.nodes.messages.state import StateCodec
from fence_patrol.world.backpressure import DEPTH, Backpressure

_STATE_PERIOD = 0.039
_STATUS_PERIOD = 0.2
_NO_MONITOR = 'waiting for the monitor'


class WatcherNode(ActiveNode):
    """It stands in for the world towards the monitor."""

    def __init__(self) -> None:
        super().__init__('fence_watcher')
        stage = run_parameters(self, 'watcher', watch='true')
        fleet, options = stage.fleet, stage.options
        self._time = NodeTime(self, stage)
        self.now = self._time.now
        self._watcher = Watcher(fleet, options, time.monotonic())
        self._codec, self._monitor = StateCodec(fleet), Backpressure(options.patience)
        self._inputs = BaseInputs(self)
        for index, robot in enumerate(fleet.robots):
            if robot.hardware:
                see = partial(self._watcher.see, index)
                self._inputs.listen(robot.hardware, ('odom', 'pose'), see)
        self._wiring: list[str] = []
        self._noticed: set[str] = set()
        self._state_at = self._status_at = -math.inf
        self._ended_at = math.inf
        self._state = self.create_publisher(JointState, 'fence/state', DEPTH)
        self._status = self.create_publisher(String, 'fence/status', basics.LATCHED)
        self._audited = self.create_subscription(Header, 'fence/audited', self._on_audited, 10)
        self.create_subscription(DiagnosticArray, '/diagnostics', self._on_diagnostics, 50)
        space = f'{self.get_namespace()}/'.lstrip('/')
        self._controllers = {
            space + node_name('onboard', name): i for i, name in enumerate(fleet.names)
        }

    def tick(self, now: float, stopping: bool) -> float | None:
        """Publish the state, and at the end wait for the monitor's summary."""
        watcher, real = self._watcher, time.monotonic()
        if stopping:
            watcher.end()
        if self._time.reset:
            watcher.end(self._time.reset)
        self._time.ending, heard = watcher.status.over, self._monitor.monitor_alive(real)
        if now >= self._state_at:
            missing = self._time.problems + self._wiring + [_NO_MONITOR] * (not heard)
            self._state_at = now + _STATE_PERIOD
            self._state.publish(self._codec.write(watcher.tick(missing, now, real)))
        if real >= self._status_at:
            self._status_at = real + _STATUS_PERIOD
            self._wiring = self._inputs.check()
            for notice in sorted(set(watcher.notices()) - self._noticed):
                self._noticed.add(notice)
                self.get_logger().warning(notice)
            self._status.publish(String(data=watcher.status.to_json()))
        if watcher.status.over:
            self._ended_at = min(self._ended_at, real)
            if not self.count_publishers(self._audited.topic_name):
                self._monitor.monitor_left()
            if self._monitor.may_exit(self._ended_at, real):
                self.finish(watcher.status)
                return None
        return self._state_at

    def _on_diagnostics(self, array: DiagnosticArray) -> None:
        for status in array.status:
            node, _, what = status.name.partition(': ')
            if node in self._controllers and what == 'patrol':
                self._watcher.on_status(self._controllers[node], diagnostics.read_on_board(status))
            elif node in self._controllers and what == 'battery':
                self._watcher.charges[self._controllers[node]] = diagnostics.read_charge(status)

    def _on_audited(self, header: Header) -> None:
        self._monitor.acknowledged(0, header.frame_id == 'final', time.monotonic())
