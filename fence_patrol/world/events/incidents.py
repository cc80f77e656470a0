"""The incidents that a fleet file plans."""

import math
from collections import deque

from fence_patrol.model.fleet import Fleet
from fence_patrol.world.events.source import EventSource, Robots


class Incidents(EventSource):
    """Removes, stalls and restores robots at their times."""

    def __init__(self, fleet: Fleet) -> None:
        self._waiting = deque(fleet.incidents)
        self._index = {name: index for index, name in enumerate(fleet.names)}

    @property
    def next_time(self) -> float:
        return self._waiting[0].at if self._waiting else math.inf

    def fire(self, robots: Robots) -> None:
        incident = self._waiting.popleft()
        robots.act(incident.action, self._index[incident.robot])
