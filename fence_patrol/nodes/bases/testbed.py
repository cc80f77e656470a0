"""fence_testbed: simulates a fleet's bases in MuJoCo, on the topics that real ones have."""

import json
import time
from dataclasses import asdict
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from std_srvs.srv import SetBool

from fence_patrol.errors import FencePatrolError
from fence_patrol.hardware.testbed.docking_simulator import DockingSimulator
from fence_patrol.hardware.testbed.ground_truth import GroundTruth
from fence_patrol.hardware.testbed.incident_injector import IncidentInjector
from fence_patrol.hardware.testbed.physics import Testbed
from fence_patrol.hardware.testbed.real_time_factor import LEAD, ROBOT_LEAD, STEP, RealTimeFactor
from fence_patrol.hardware.testbed.sensors import POSE_PERIOD, Sensors
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.checks import counted
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.status import Status
from fence_patrol.nodes.common.clock_publisher import ClockPublisher
from fence_patrol.nodes.common.parameters import run_parameters
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.messages import basics, hardware
from fence_patrol.nodes.messages.state import StateCodec

_TRUTH_PERIOD = 0.25
_START_WAIT = 30.0  # the most seconds for which robots on board wait for each other
_FRAMES = {'odom': 'odom', 'pose': 'map', 'scan': 'base_scan'}


class TestbedNode(ActiveNode):
    """Steps the physics in real time, or with `use_sim_time` by its own, on `/clock`."""

    def __init__(self) -> None:
        super().__init__('fence_testbed')
        stage = run_parameters(self, 'testbed', rehearse='true')
        self._fleet = fleet = stage.fleet
        self._testbed = testbed = Testbed(fleet, Site.of(fleet, stage.on_board))
        self._injector = IncidentInjector(fleet, testbed) if stage.on_board else None
        self._sensors = {i: Sensors(testbed, i, fleet.rehearsal) for i in testbed.bases}
        self._truth = GroundTruth(fleet, stage.options.mode, testbed, stage.on_board)
        self._docking = DockingSimulator(fleet, testbed, self._truth, self._injector)
        self._on_duty = {
            i: self.create_client(SetBool, stage.own_name(f'{fleet.robots[i].ros_name}/on_duty'))
            for i in testbed.bases
            if fleet.rehearsal.dock_time
        }
        self.create_subscription(String, 'fence/status', self._on_status, basics.LATCHED)
        self._codec = StateCodec(fleet)
        self._collisions = 0
        self._outputs = {i: self._connect(i, base) for i, base in testbed.bases.items()}
        self._awaited = set(testbed.bases if stage.on_board else ())
        for index in self._awaited:
            name, on_answer = fleet.robots[index].ros_name, partial(self._on_answer, index)
            self.create_subscription(TwistStamped, f'{name}/command', on_answer, 10)
            self.create_subscription(JointState, f'{name}/reply', on_answer, 10)
        self._truths = self.create_publisher(String, 'testbed/truth', basics.LATCHED)
        self.create_subscription(JointState, 'fence/state', self._on_state, 100)
        self._zero = self._next = self._truth_at = time.monotonic()
        self._pace = RealTimeFactor(stage.options.speed, self._zero) if stage.sim_time else None
        self._clock_publisher = ClockPublisher(self, self._zero, 0.0) if self._pace else None
        self._epoch = 0 if self._pace else time.time_ns()

    def tick(self, now: float, stopping: bool) -> float | None:
        """Go on as far as is due, and publish what the bases sense."""
        testbed = self._testbed
        if now >= self._truth_at:
            self._truth_at = now + _TRUTH_PERIOD
            self._truths.publish(String(data=json.dumps(asdict(self._truth.report()))))
        if stopping:
            print(f'Rehearsal: {counted(testbed.collisions, "collision")}.', flush=True)
            return None
        if self._pace and self._clock_publisher:
            for robot in testbed.released:
                self._pace.forget(f'driver {robot}')
            if delay := self._pace.wait(testbed.time, now):
                return now + delay
            testbed.advance(testbed.time + STEP)
            self._clock_publisher.publish(basics.stamp(round(testbed.time * 1e9)), now)
            if self._clock_publisher.gave_way:
                raise FencePatrolError(
                    'another node publishes /clock; end it, or rehearse in real time'
                )
            self._publish()
        elif now >= self._next:
            self._next = now + POSE_PERIOD / 2
            testbed.catch_up(now - self._zero)
            self._publish()
        return self._next

    def _connect(self, index: int, base: Hardware) -> dict[str, Any]:
        name, kinds = self._fleet.robots[index].ros_name, hardware.usual_types(base)
        on_command = partial(self._on_command, index)
        self.create_subscription(kinds['cmd_vel'], base.cmd_vel, on_command, 10)
        self.create_subscription(DiagnosticStatus, f'{name}/base', self._on_base, hardware.STREAM)
        qualities = {'scan': hardware.STREAM, 'pose': basics.LATCHED if base.odom else 10}
        return {
            key: self.create_publisher(kinds[key], topic, qualities.get(key, 10))
            for key, topic in base.topics.items()
            if key != 'cmd_vel'
        }

    def _publish(self) -> None:
        testbed = self._testbed
        self._truth.look()
        for robot in self._docking.act():
            self._on_duty[robot].call_async(SetBool.Request(data=True))
        for robot, sensors in self._sensors.items():
            for key, reading in sensors.read():
                if key == 'scan' and self._awaited and testbed.time < _START_WAIT:
                    continue  # No lidar starts before all can, so that all set off together.
                publisher = self._outputs[robot][key]
                message = hardware.write_sensor(publisher.msg_type(), reading, self._epoch)
                if key in _FRAMES:
                    message.header.frame_id = _FRAMES[key]
                publisher.publish(message)
        if testbed.collisions > self._collisions:
            self._collisions = testbed.collisions
            names = ', '.join(self._fleet.names[robot] for robot in sorted(testbed.touching))
            self.get_logger().error(f'a collision: {names}')

    def _heard(self, node: str, lead: float = LEAD) -> None:
        if self._pace:
            self._pace.heard(node, self._testbed.time, time.monotonic(), lead)

    def _on_answer(self, robot: int, _: TwistStamped | JointState) -> None:
        self._heard(f'robot {robot}', ROBOT_LEAD)
        if robot in self._awaited and self._outputs[robot]['scan'].get_subscription_count():
            self._awaited.remove(robot)

    def _on_command(self, robot: int, message: Any) -> None:
        twist = getattr(message, 'twist', message)
        if robot not in self._testbed.released:
            self._heard(f'driver {robot}')
        if not self._pace:
            self._testbed.catch_up(time.monotonic() - self._zero)
        self._testbed.command(robot, twist.linear.x, twist.angular.z)

    def _on_base(self, message: DiagnosticStatus) -> None:
        self._heard(f'status {message.name}')
        if not (status := hardware.read_status(message)).released:
            self._truth.believe(status.offset)

    def _on_status(self, message: String) -> None:
        if status := Status.from_json(message.data):
            testbed, released = self._testbed, {b.name for b in status.bases if b.released}
            testbed.released = {i for i in testbed.bases if self._fleet.names[i] in released}

    def _on_state(self, message: JointState) -> None:
        if state := self._codec.read(message):
            self._truth.see(state)
            if self._injector and state.time:
                self._injector.act(state.time, self._truth.places)
            if self._pace:
                self._pace.under_way = state.time > 0
        self._heard('world')
