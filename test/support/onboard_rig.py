"""Robots on board, in the testbed, on a virtual clock. Nothing joins one robot to another."""

import pytest

from fence_patrol.hardware.onboard.pilot import Pilot
from fence_patrol.model.state import Duty, State
from fence_patrol.modes import DEFAULT_MODE
from fence_patrol.rules import rule_of
from fence_patrol.rules.rule import CONTACT_KINDS, Touch

STEP = 0.04


class OnboardRig:
    """Each answer takes a step. `spoil` may change a scan or withhold it; `mute` do not answer."""

    def __init__(self, fleet, eager=True):
        pytest.importorskip('mujoco')
        from fence_patrol.hardware.testbed import hands, physics, sensors, site, truth

        self.fleet, self.now = fleet, 0.0
        self.testbed = testbed = physics.Testbed(fleet, site.Site.of(fleet, on_board=True))
        self.truth = truth.Truth(fleet, DEFAULT_MODE, testbed, on_board=True)
        self.hands = hands.Hands(fleet, testbed)
        self.sensors = [sensors.Sensors(testbed, i, fleet.rehearsal) for i in testbed.bases]
        self.pilots = [Pilot(fleet, name, eager, 0.0) for name in fleet.names]
        self.commands = [(0.0, 0.0)] * len(self.pilots)
        self.contacts = [{} for _ in self.pilots]
        self.spoil, self.mute, self._mail, self._steps = lambda robot, scan: scan, set(), [], 0

    def step(self):
        self._steps += 1
        self.now = now = self._steps * STEP
        self.testbed.advance(now)
        mail, self._mail = self._mail, []
        for pilot, echo in mail:
            touch = Touch(now, *CONTACT_KINDS[echo[1]])
            pilot.on_command(echo, rule_of(self.fleet)(pilot.robot).react(touch), now)
        for robot, pilot in enumerate(self.pilots):
            for key, scan in self.sensors[robot].read():
                if key == 'scan' and (scan := self.spoil(robot, scan)):
                    pilot.see(scan, now)
            self.commands[robot] = pilot.command(now)
            self.testbed.command(robot, *self.commands[robot])
            if (echo := pilot.question(now)) and robot not in self.mute:
                self.contacts[robot][echo[0] / 1e9] = echo[1]
                self._mail.append((pilot, echo))
        if self._steps % 2:
            self._judge()

    def _judge(self):
        self.truth.look()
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
