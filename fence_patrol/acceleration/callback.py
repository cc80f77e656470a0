"""Let the world's kernel, compiled or not, ask rules that are in plain Python."""

import ctypes
import math

from fence_patrol.acceleration.compiling import CALLBACK
from fence_patrol.core.arrays import Table
from fence_patrol.model.fleet import Fleet
from fence_patrol.rules.rule import Touch
from fence_patrol.rules.runner import runners_of

FRONT, SAY = 4, 8  # A call's code is the side plus 1, and these where they apply.
_CODES = [((code & 3) - 1, bool(code & FRONT), bool(code & SAY)) for code in range(2 * SAY)]
_new_touch = tuple.__new__  # Twice as quick as Touch(...), and this is the inner loop.


class RuleCallback:
    """A function at `address` that writes a velocity and a distance to `reply`.

    An exception cannot pass through the kernel, so it is kept as `error`, and nothing is written.
    """

    def __init__(self, fleet: Fleet, reply: Table) -> None:
        self.capped: set[int] = set()  # the robots that asked for more than their top speed
        self.error: BaseException = KeyboardInterrupt()  # Only that can slip past `_answer`.
        self._runners, self._reply = runners_of(fleet), reply
        self._tops = [robot.walk_speed for robot in fleet.robots]
        self._said: dict[int, tuple[float, ...] | None] = {}  # by the speaker's side
        self._function = CALLBACK(self._answer)
        self.address = ctypes.cast(self._function, ctypes.c_void_p).value or 0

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
            self.error = error
