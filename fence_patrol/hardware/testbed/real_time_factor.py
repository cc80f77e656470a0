"""How fast a testbed with a clock of its own may run."""

import math

STEP = 0.02  # simulated seconds between two ticks of its clock
LEAD = 0.07  # and that it may be ahead of the last message of a node
ROBOT_LEAD = 0.25  # the same for a robot's node on board, which is asked less often
_QUIET = 0.0005  # real seconds without a message, which show that none is waiting in a queue
_PATIENCE = 3.0  # real seconds after which a silent node no longer holds it up


class RealTimeFactor:
    """Runs at `speed` times real time, but never away from the nodes.

    A busy computer then slows the rehearsal down, where it would make every pose look stale.
    """

    def __init__(self, speed: float, real: float) -> None:
        self.under_way = False  # Until then it does not hurry, since not all nodes are heard yet.
        self._speed, self._due, self._quiet = speed, real, real
        self._heard: dict[str, tuple[float, float]] = {}

    def heard(self, node: str, time: float, real: float, lead: float = LEAD) -> None:
        """Note a node's message at this simulated time."""
        self._heard[node], self._quiet = (time + lead, real), real + _QUIET

    def forget(self, node: str) -> None:
        """Stop waiting for a node."""
        self._heard.pop(node, None)

    def wait(self, time: float, real: float) -> float:
        """The real seconds until the step from this time. If there are none, it is taken."""
        late = [when for limit, when in self._heard.values() if time + STEP > limit]
        if any(real - when < _PATIENCE for when in late):
            return 0.01
        if real < (due := max(self._due, self._quiet)):
            return due - real
        speed = self._speed if self.under_way else min(self._speed, 1.0)
        self._due = max(self._due, real - 0.05) + STEP / (50.0 if speed == math.inf else speed)
        return 0.0
