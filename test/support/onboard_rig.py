"""Robots on board, in the testbed, on a virtual clock. Nothing joins one robot to another."""

import pytest

from fence_patrol.hardware.onboard.control_handover import Keeper
from fence_patrol.hardware.onboard.onboard_controller import Pilot
from fence_patrol.model.state import Duty, State
from fence_patrol.modes import DEFAULT_MODE
from fence_patrol.rules.runner import players_of
from fence_patrol.world.retransmitter import plain
from fence_patrol.world.rule_server import Responder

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
        self.truth = ground_truth.Truth(fleet, DEFAULT_MODE, testbed, on_board=True)
        self.hands = incident_injector.Hands(fleet, testbed)
        self.sensors = [sensors.Sensors(testbed, i, fleet.rehearsal) for i in testbed.bases]
        self.pilots = [Pilot(fleet, name, eager, 0.0) for name in fleet.names]
        self.responders = list(map(Responder, players_of(fleet)))
        self.keepers = list(map(Keeper, self.pilots))
        self.porter = docking_simulator.Porter(fleet, testbed, self.truth, self.hands)
        self.sent = {}  # each base's last command, with its time
        self.commands = [(0.0, 0.0)] * len(self.pilots)
        self.contacts = [{} for _ in self.pilots]
        self.spoil, self.mute, self._mail, self._steps = lambda robot, scan: scan, set(), [], 0

    def step(self):
        self._steps += 1
        self.now = now = self._steps * STEP
        self.testbed.advance(now)
        mail, self._mail = self._mail, []
        for robot, echo, prompt in mail:
            self.pilots[robot].asker.on_reply(echo, self.responders[robot].answer(prompt), now)
        for robot, (pilot, keeper) in enumerate(zip(self.pilots, self.keepers)):
            for key, scan in self.sensors[robot].read():
                if key == 'scan' and (scan := self.spoil(robot, scan)):
                    pilot.see(scan, now)
                elif key == 'battery':
                    keeper.gauge.see(scan, now)
            self.commands[robot] = keeper.command([], now)
            if keeper.release.may_send():
                self.sent[robot] = now, self.commands[robot]
                self.testbed.command(robot, *self.commands[robot])
            if (question := pilot.asker.question(now)) and robot not in self.mute:
                if question[1].touch.side:
                    self.contacts[robot][question[0][0] / 1e9] = plain(question[0])[1]
                self._mail.append((robot, *question))
        if self._steps % 2:
            self._judge()

    def _judge(self):
        self.testbed.released = {i for i, each in enumerate(self.keepers) if each.release.active}
        self.truth.look()
        for robot in self.porter.act():
            self.keepers[robot].take_back(self.now)
        self.hands.act(self.now, self.truth.places)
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
