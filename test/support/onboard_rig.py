"""Robots on board, in the testbed, on a virtual clock. Nothing joins one robot to another."""

import pytest

from fence_patrol.hardware.onboard.onboard_controller import OnboardController
from fence_patrol.model.state import Duty, State
from fence_patrol.modes import DEFAULT_MODE
from fence_patrol.rules.runner import runners_of
from fence_patrol.world.retransmitter import plain
from fence_patrol.world.rule_server import RuleServer

STEP = 0.04


class OnboardRig:
    """Each answer takes a step. `spoil` may change a scan or withhold it; `mute` do not answer."""

    def __init__(self, fleet, eager=True):
        pytest.importorskip('mujoco')
        from fence_patrol.hardware.testbed import (
            docking_simulator,
            ground_truth,
            incident_injector,
            physics,
            sensors,
            site,
        )

        self.fleet, self.now = fleet, 0.0
        self.testbed = testbed = physics.Testbed(fleet, site.Site.of(fleet, on_board=True))
        self.truth = ground_truth.GroundTruth(fleet, DEFAULT_MODE, testbed, on_board=True)
        self.injector = incident_injector.IncidentInjector(fleet, testbed)
        self.sensors = [sensors.Sensors(testbed, i, fleet.rehearsal) for i in testbed.bases]
        self.controllers = [
            OnboardController(fleet, r, r.hardware, eager, 0.0) for r in fleet.robots
        ]
        self.servers = list(map(RuleServer, runners_of(fleet)))
        self.docking = docking_simulator.DockingSimulator(
            fleet, testbed, self.truth, self.injector
        )
        self.sent = {}  # each base's last command, with its time
        self.commands = [(0.0, 0.0)] * len(self.controllers)
        self.contacts = [{} for _ in self.controllers]
        self.spoil, self.mute, self._mail, self._steps = lambda robot, scan: scan, set(), [], 0

    def step(self):
        self._steps += 1
        self.now = now = self._steps * STEP
        self.testbed.advance(now)
        mail, self._mail = self._mail, []
        for robot, echo, prompt in mail:
            self.controllers[robot].rule_client.on_reply(
                echo, self.servers[robot].answer(prompt), now
            )
        for robot, controller in enumerate(self.controllers):
            for key, reading in self.sensors[robot].read():
                if key != 'scan' or (reading := self.spoil(robot, reading)):
                    controller.see(key, reading, now)
            self.commands[robot] = controller.command(now)
            if controller.release.may_send():
                self.sent[robot] = now, self.commands[robot]
                self.testbed.command(robot, *self.commands[robot])
            if (question := controller.rule_client.question(now)) and robot not in self.mute:
                if question[1].touch.side:
                    self.contacts[robot][question[0][0] / 1e9] = plain(question[0])[1]
                self._mail.append((robot, *question))
        if self._steps % 2:
            self._judge()

    def _judge(self):
        self.testbed.released = {i for i, c in enumerate(self.controllers) if c.release.active}
        self.truth.look()
        for robot in self.docking.act():
            self.controllers[robot].take_back(self.now)
        self.injector.act(self.now, self.truth.places)
        duties = tuple(
            Duty.REMOVED if i in self.testbed.lifted else Duty.WORKING for i in self.truth.places
        )
        nowhere = [0.0] * len(duties)
        self.truth.see(State(self.now - STEP, nowhere, nowhere, duties))

    def run(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.step()

    def summary(self):
        return self.truth.observer.summary(0)
