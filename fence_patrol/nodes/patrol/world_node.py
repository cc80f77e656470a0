"""fence_world: moves the robots as they command, and tells them their contacts."""

import math
import time
from collections import deque
from functools import partial
from pathlib import Path

from sensor_msgs.msg import JointState
from std_msgs.msg import Header, String
from std_srvs.srv import SetBool, Trigger

from fence_patrol.bringup.node_list import LARGE
from fence_patrol.core.arrays import Floats
from fence_patrol.errors import InputError
from fence_patrol.files.events import EventsFile
from fence_patrol.hardware.driving.base_patrol import BasePatrol
from fence_patrol.hardware.safety.interlock import Interlock
from fence_patrol.model.state import Duty, State
from fence_patrol.model.status import HALTED, RUNNING, STOP_REASON
from fence_patrol.nodes.bases.base_ports import BasePorts
from fence_patrol.nodes.common.clock_publisher import ClockPublisher
from fence_patrol.nodes.common.parameters import run_parameters
from fence_patrol.nodes.common.robot_port import RobotPort
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.common.timing import NodeTime
from fence_patrol.nodes.messages import basics
from fence_patrol.nodes.messages.state import StateCodec
from fence_patrol.nodes.patrol.planner_port import PlannerPort
from fence_patrol.planner.schedule import Schedule
from fence_patrol.world.backpressure import DEPTH
from fence_patrol.world.patrol import Patrol
from fence_patrol.world.questions import Cue, Prompt
from fence_patrol.world.retransmitter import Echo
from fence_patrol.world.rule_server import Reply
from fence_patrol.world.session import Session

_STATUS_PERIOD = 0.2


class WorldNode(ActiveNode):
    """The `Transport` of a `Session`."""

    def __init__(self) -> None:
        super().__init__('fence_world')
        self._stage = stage = run_parameters(self, 'world')
        self._fleet = fleet = stage.fleet
        options = stage.options
        self._codec = StateCodec(fleet)
        self._events = _open_events(options.events, fleet.names)
        self._status_at = -math.inf
        self._news = '', 0
        patrol = (BasePatrol if fleet.has_hardware else Patrol)(fleet, options.mode)
        self._planner = PlannerPort(self, fleet, patrol.scheduled, self._on_schedule)
        self._connect_system()
        self._ports = [self._connect_robot(i, patrol) for i in range(len(fleet.robots))]
        self._unserved = deque(range(len(fleet.robots)))
        awaits_others = any(robot.external or robot.hardware for robot in fleet.robots)
        while self._unserved and (awaits_others or len(fleet.robots) <= LARGE):
            self._serve_next()
        self._time = NodeTime(self, stage)
        self.now = self._time.now
        now = self.now()
        self._session = Session(patrol, options, self, now)
        self._bases = self._clock_publisher = None
        if isinstance(patrol, BasePatrol):
            real = time.monotonic()
            interlock = Interlock(self._session, patrol, options, self, real, stage.may_outrun)
            self._bases = BasePorts(self, fleet, interlock)
        else:
            self._clock_publisher = ClockPublisher(self, now) if options.clock else None
            self._session.start(now)

    def tick(self, now: float, stopping: bool) -> float | None:
        """Run the session, and publish its status."""
        session = self._session
        if stopping:
            session.end(now)
        self._time.ending = session.over
        wake = session.tick(now)
        if self._bases:
            self._bases.interlock.wiring = self._time.problems
            self._bases.tick(now)
        news = session.phase, sum(source.revision for source in session.patrol.sources)
        if news != self._news or time.monotonic() - self._status_at > _STATUS_PERIOD:
            self._news, self._status_at = news, time.monotonic()
            self._status.publish(String(data=session.status().to_json()))
        if self._unserved and session.phase in (RUNNING, HALTED):
            self._serve_next()
            return now
        if session.over and not self.count_publishers(self._audited.topic_name):
            session.backpressure.monitor_left()
        if not session.done(now):
            return wake
        if self._events:
            self._events.close()
        self.finish(session.status())
        return None

    def ask(self, robot: int, echo: Echo, question: Prompt | Cue) -> None:
        self._ports[robot].ask(echo, question)

    def request_schedules(self, roster: int, state: State) -> None:
        self._planner.ask(roster, state)

    def show(self, state: State) -> None:
        """Publish the state, and now and then the clock."""
        message = self._codec.write(state)
        self._state.publish(message)
        if self._clock_publisher:
            self._clock_publisher.publish(message.header.stamp, time.monotonic())

    def record(self, rows: Floats) -> None:
        """Write contacts to the events file."""
        if self._events:
            self._events.write(rows)

    def absent(self) -> list[str]:
        absent = [name for name, port in zip(self._fleet.names, self._ports) if not port.heard]
        unplanned = self._session.patrol.scheduled and not self._planner.heard
        return absent + ['the planner'] * unplanned

    def info(self, text: str) -> None:
        self.get_logger().info(text)

    def warn(self, text: str) -> None:
        self.get_logger().warning(text)

    def _connect_system(self) -> None:
        self._state = self.create_publisher(JointState, 'fence/state', DEPTH)
        self._status = self.create_publisher(String, 'fence/status', basics.LATCHED)
        self._audited = self.create_subscription(Header, 'fence/audited', self._on_audited, 10)
        self.serve(Trigger, self._on_start, *self._stage.service_names('fence/start'))
        self.serve(Trigger, self._on_stop, 'fence/stop')

    def _connect_robot(self, index: int, patrol: Patrol) -> RobotPort:
        name, on_reply = self._fleet.robots[index].ros_name, partial(self._on_reply, index)
        return RobotPort(self, name, on_reply, patrol.scheduled, not patrol.rule.oblivious)

    def _serve_next(self) -> None:
        index = self._unserved.popleft()
        names = self._stage.service_names(f'{self._fleet.robots[index].ros_name}/on_duty')
        self.serve(SetBool, partial(self._on_duty, index), *names)

    def _on_reply(self, robot: int, echo: Echo, reply: Reply) -> None:
        self._session.on_reply(robot, echo, reply, self.now())

    def _on_schedule(self, robot: int, roster: int, schedule: Schedule) -> None:
        self._session.dispatcher.on_schedule(robot, roster, schedule)

    def _on_audited(self, header: Header) -> None:
        stamp, final = basics.nanoseconds(header.stamp), header.frame_id == 'final'
        self._session.backpressure.acknowledged(stamp, final, self.now())

    def _on_start(self, _: Trigger.Request) -> tuple[bool, str]:
        problems = (self._bases.interlock if self._bases else self._session).start(self.now())
        return not problems, '; '.join(problems or ['started'])

    def _on_stop(self, _: Trigger.Request) -> tuple[bool, str]:
        (self._bases.interlock if self._bases else self._session).halt(STOP_REASON, self.now())
        return True, 'halted until fence/start'

    def _on_duty(self, robot: int, request: SetBool.Request) -> tuple[bool, str]:
        patrol = self._session.patrol
        if self._bases and robot in self._bases.interlock.released:
            problems = self._bases.interlock.set_on_duty(robot, request.data, self.now())
            return not problems, '; '.join(problems or [patrol.duties[robot].name.lower()])
        silent = robot in self._session.dispatcher.retransmitter.silent
        if not self._session.set_on_duty(robot, request.data, self.now()):
            return False, 'the run is not under way'
        if request.data and robot in patrol.vacant:
            return True, 'returns as soon as a robot is charged'
        if request.data and silent:
            return True, 'its node does not answer, so it stands until it does'
        if request.data and patrol.duties[robot] == Duty.REMOVED:
            return True, 'returns as soon as there is room'
        return True, patrol.duties[robot].name.lower()


def _open_events(path: str, names: list[str]) -> EventsFile | None:
    try:
        return EventsFile(Path(path), names) if path else None
    except OSError as error:
        raise InputError(f'cannot write {path}: {error.strerror}') from None
