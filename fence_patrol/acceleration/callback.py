"""Let the world's kernel ask the robots' rules itself, as a simulation does."""

import ctypes
import math

from fence_patrol.acceleration.compiling import CALLBACK
from fence_patrol.model.fleet import Fleet
from fence_patrol.rules import rule_of
from fence_patrol.rules.rule import Touch, speaks
from fence_patrol.rules.runner import runners_of
from fence_patrol.world.kernel.bouncing import FRONT, SAY
from fence_patrol.world.world import World

# The side, `front`, and whether it is for `say`, by the kernel's code.
_CODES = [((code & 3) - 1, bool(code & FRONT), bool(code & SAY)) for code in range(2 * SAY)]
_new_touch = tuple.__new__  # Twice as quick as Touch(...), and this is the inner loop.


class Autopilot:
    """A built-in rule is compiled with the kernel. Any other is called back, in plain Python."""

    def __init__(self, fleet: Fleet, world: World) -> None:
        self.capped: set[int] = set()  # the robots that asked for more than their top speed
        self._runners, rule = runners_of(fleet), rule_of(fleet)
        self._tops = [robot.walk_speed for robot in fleet.robots]
        self._said: dict[int, tuple[float, ...] | None] = {}  # by the speaker's side
        self._error: BaseException = KeyboardInterrupt()  # Only that can slip past `_answer`.
        self._reply = world.state.reply
        if rule.compiles:
            world.adopt([runner.rule.record() for runner in self._runners])
        else:
            self._callback = CALLBACK(self._answer)
            world.state.common.callback = ctypes.cast(self._callback, ctypes.c_void_p).value or 0
            world.state.common.speaks = speaks(rule)

    def raise_failure(self) -> None:
        """Raise what the rule did, which could not pass through the kernel."""
        raise self._error

    def _answer(self, robot: int, code: int, time: float, odometer: float) -> None:
        try:
            side, front, saying = _CODES[code]
            heard = self._said.pop(-side, None) if self._said and not saying else None
            touch = _new_touch(Touch, (time, side, front, odometer, heard))
            if saying:
                self._said[side], velocity = self._runners[robot].say(touch), 0.0
            else:
                velocity, self._reply[0, 1] = self._runners[robot].react(touch)
                if abs(velocity) > self._tops[robot]:
                    velocity = math.copysign(self._tops[robot], velocity)
                    self.capped.add(robot)
            self._reply[0, 0] = velocity
        except BaseException as error:
            self._error = error
