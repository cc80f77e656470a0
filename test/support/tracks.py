"""Run a fleet under a schedule, and hand what its robots did to the oracle."""

from itertools import pairwise

from fence_patrol.modes import MODES
from fence_patrol.monitor.traces.history import History
from fence_patrol.simulation import Simulation
from support import oracle


class Tracks:
    """A run's summary, and its legs: robot, start time, start centre, end time, end centre."""

    def __init__(self, fleet, mode, duration):
        history = History()
        simulation = Simulation(fleet, MODES[mode], history)
        simulation.run(duration)
        self.fleet, self.summary, self.ring = fleet, simulation.summary(), MODES[mode].ring
        moves = history.moves()[0]
        self.legs = [
            (index, t0, x, t1, x + v * (t1 - t0))
            for index in range(len(fleet.robots))
            for (t0, _, x, v), (t1, *_) in pairwise(moves[moves[:, 1] == index].tolist())
            if t1 > t0
        ]

    def idleness(self, start, end, since=0.0):
        """The largest age between two times. Legs that end before `since` are left out."""
        length, passes = self.fleet.fence.length, []
        for leg in self.legs:
            index, t0, a, t1, b = leg
            if t1 > since and oracle.is_patrol(self.fleet, leg):
                half = self.fleet.robots[index].body_length / 2
                laps = range(-3, 4) if self.ring else [0]
                passes += [(t0, a + lap * length, t1, b + lap * length, half) for lap in laps]
        return oracle.idleness(passes, length, start, end)
