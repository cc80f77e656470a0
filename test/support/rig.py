"""The world's logic, the drivers and the physics in one loop on a virtual clock.

There is no ROS here and nothing waits, so times can be checked to the step on any machine.
"""

from collections import deque
from dataclasses import replace

import pytest

from fence_patrol.hardware.driving.base_patrol import BasePatrol
from fence_patrol.hardware.driving.driver import Driver
from fence_patrol.hardware.safety.interlock import Interlock
from fence_patrol.model.contact import named_contacts
from fence_patrol.modes import MODES
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.options import Options
from fence_patrol.planner.schedule import follow
from fence_patrol.rules.runner import runners_of
from fence_patrol.world.patrol import Patrol
from fence_patrol.world.questions import Prompt
from fence_patrol.world.rule_server import Reply, RuleServer
from fence_patrol.world.session import Session

STEP = 0.02


def stamped(state):
    """A state as it comes off the wire."""
    return replace(state, time=round(state.time * 1e9) / 1e9)


class Rig:
    """The session's transport. Every message takes one step. Robots in `mute` do not answer."""

    def __init__(self, fleet, mode='distributed', **options):
        self.fleet, self.options = (
            fleet,
            Options(monitor=False, mode=MODES[mode].for_fleet(fleet), **options),
        )
        self.now, self.observer = 0.0, None
        self.mail, self.log, self.states, self.contacts = [], [], [], []
        self.mute, self.schedules = set(), {}
        self.servers = list(map(RuleServer, runners_of(fleet)))
        self.planner_alive = True
        self.patrol = (BasePatrol if fleet.has_hardware else Patrol)(fleet, self.options.mode)
        self.session = Session(self.patrol, self.options, self, 0.0)

    @classmethod
    def started(cls, fleet, **options):
        rig = cls(fleet, events='on', **options)
        rig.session.start(0.0)
        return rig

    def finish(self):
        self.run_until(lambda: self.session.done(self.now))
        return self.summary()

    def ask(self, robot, echo, question):
        own = self.fleet.robots[robot]
        if isinstance(question, Prompt):
            reply = self.servers[robot].answer(question)
        else:
            reply = Reply(follow(self.schedules[robot], own, echo[0] / 1e9, question.position))
        if robot not in self.mute:
            self.mail.append(lambda: self.session.on_reply(robot, echo, reply, self.now))

    def request_schedules(self, roster, state):
        def deliver():
            self.schedules.update(self.options.mode.schedules(self.fleet, stamped(state), 1e-9))
            for robot, schedule in self.schedules.items():
                self.session.dispatcher.on_schedule(robot, roster, schedule)

        if self.planner_alive:
            self.mail.append(deliver)

    def show(self, state):
        self.states.append(state := stamped(state))
        if self.observer:
            self.observer.see(state)
        else:
            self.observer = StateObserver(
                self.fleet, state, mode=self.options.mode, dwell=self.options.dwell
            )

    def record(self, rows):
        self.contacts += named_contacts(rows, self.fleet.names)

    def absent(self):
        return [self.fleet.names[robot] for robot in self.mute]

    def info(self, text):
        self.log.append(text)

    warn = info

    def step(self):
        self.now += STEP
        mail, self.mail = self.mail, []
        for deliver in mail:
            deliver()
        self.session.tick(self.now)

    def run(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.step()

    def run_until(self, condition, most=600):
        began = self.now
        while not condition():
            assert self.now - began < most, self.log
            self.step()
        return self.now - began

    def summary(self):
        return self.observer.summary(self.patrol.world.contacts)


class BaseRig(Rig):
    """With bases on the testbed.

    `sense` may spoil a pose, and `spoil` any reading. Either returns None to withhold it.
    Commands reach the wheels `lag` steps late, and `sent` has each base's last, with its time.
    With a `rate`, the bases are in a simulator that
    runs at so many times real time. The drivers in `kept_waiting` do not get to run.
    """

    def __init__(self, fleet, rate=None, **options):
        pytest.importorskip('mujoco')
        from fence_patrol.hardware.testbed import (
            docking_simulator,
            ground_truth,
            physics,
            sensors,
            site,
        )

        super().__init__(fleet, **options)
        self.testbed = physics.Testbed(fleet, site.Site.of(fleet))
        self.truth = ground_truth.GroundTruth(fleet, self.options.mode, self.testbed)
        self.docking = docking_simulator.DockingSimulator(fleet, self.testbed, self.truth, None)
        self.interlock = Interlock(self.session, self.patrol, self.options, self, 0.0, bool(rate))
        self.rate, self.kept_waiting = rate or 1, set()
        bases = self.testbed.bases.items()
        self.sensors = {i: sensors.Sensors(self.testbed, i, fleet.rehearsal) for i, _ in bases}
        self.drivers = {
            i: Driver(fleet.fence, fleet.robots[i], base, bool(rate)) for i, base in bases
        }
        self.commands = dict.fromkeys(self.drivers, (0.0, 0.0))
        self.sense = lambda robot, pose: pose
        self.spoil = lambda robot, key, reading: reading
        self.pushed, self.sent = {}, {}
        self.lag, self._on_the_way = 0, {robot: deque() for robot in self.drivers}
        self.world_alive = True

    @property
    def farthest_off(self):
        return self.truth.off_line

    def true_pose(self, robot):
        return self.testbed.pose(robot).seen_from(self.fleet.fence.geometry.pose(0.0))

    def stopped(self):
        return not any(any(command) for command in self.commands.values())

    def show(self, state):
        super().show(state)
        self.truth.see(stamped(state))

    def step(self):
        if self.world_alive:
            super().step()
            self.interlock.tick(self.now, self.now / self.rate)
        else:
            self.now += STEP
        self.testbed.advance(self.now)
        self.testbed.released = set(self.interlock.released)
        self.truth.look()
        for robot in self.docking.act():
            self.interlock.set_on_duty(robot, True, self.now)
        drives = self.interlock.drives(self.now)
        for robot, driver in self.drivers.items():
            if robot in self.kept_waiting:
                if self.world_alive and self.interlock.handover.needs_zero(robot, self.now):
                    self.commands[robot] = 0.0, 0.0  # The world stops it.
                    self._send(robot, self.commands[robot])
                continue
            if self.world_alive:
                released = robot in self.interlock.released
                driver.on_drive(drives[robot] if drives else 0.0, bool(drives), self.now, released)
            self._sense(robot, driver)
            self.commands[robot] = driver.command(self.now)
            if driver.release.may_send():
                self._send(robot, self.pushed.get(robot, self.commands[robot]))
            if self.world_alive:
                status = driver.status(self.now)
                self.truth.believe(status.offset * (not status.released))
                self.mail.append(
                    lambda r=robot, s=status: self.interlock.on_status(r, s, self.now)
                )

    def _send(self, robot, command):
        on_the_way = self._on_the_way[robot]
        on_the_way.append(command)
        self.sent[robot] = self.now, command
        if len(on_the_way) > self.lag:
            self.testbed.command(robot, *on_the_way.popleft())

    def _sense(self, robot, driver):
        for key, reading in self.sensors[robot].read():
            if key not in ('bumper', 'battery'):
                reading = reading._replace(ahead=reading.stamp - self.now)
            if key in ('odom', 'pose'):
                pose = self.sense(robot, reading.pose)
                reading = pose and reading._replace(pose=pose)
            if reading is not None and (reading := self.spoil(robot, key, reading)) is not None:
                driver.see(key, reading, self.now)
