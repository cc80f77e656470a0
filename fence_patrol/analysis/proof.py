"""The fewest robots that meet a target not only in their plan, but also in a simulation."""

import math
from dataclasses import replace

from fence_patrol.analysis.fewest import ROUNDING, Candidate, fewest
from fence_patrol.analysis.inventory import Inventory
from fence_patrol.analysis.mixes import Goal
from fence_patrol.model.times import DAY
from fence_patrol.simulation import Simulation

_PERIODS = 4  # A schedule repeats itself, so a few show all.
_MOVES = 2e6  # Noise and bouncing need not, so they get a day, or as much of one as this allows.
_SINGLE_STEPS, _TRIES = 6, 12


def proven(
    inventory: Inventory, target: float, rival: Candidate | None = None
) -> Candidate | None:
    """The best choice that also meets the target when it is simulated.

    It has the fewest on the fence. With a `rival`, it has the fewest in all, and fewer than that.
    """
    goal = Goal.IN_ALL if rival else Goal.ON_FENCE
    choices = {mode: fewest(inventory, mode, target, goal) for mode in inventory.modes}
    for tries in range(_TRIES * len(choices)):
        best = min(filter(None, choices.values()), key=lambda each: each.rank(goal), default=None)
        if best is None or (rival and best.cost(goal)[0] >= rival.cost(goal)[0]):
            break
        worst = _simulated(inventory, best)
        if worst <= target * (1 + 10 * ROUNDING):
            return best._replace(idleness=worst) if worst > best.idleness * (1 + 1e-9) else best
        share = (
            1 - 1e-6 if tries < _SINGLE_STEPS else max(target / worst, 0.5 * (worst == math.inf))
        )
        choices[best.mode] = fewest(inventory, best.mode, best.idleness * share, goal)
    return None


def _simulated(inventory: Inventory, choice: Candidate) -> float:
    """As `planned_idleness`, of a run. Its spares are enough, so its batteries change nothing."""
    fleet, mode = inventory.fleet(choice.counts, choice.mode, choice.order), choice.mode
    fleet = replace(fleet.undisturbed(), disturbances=fleet.disturbances)
    periods, period = float(_PERIODS), max(choice.idleness, mode.period(fleet))
    if fleet.disturbances.speed_noise or not mode.scheduled:
        periods = max(periods, min(DAY / period, _MOVES / 2 / choice.on_fence))
    simulation = Simulation(fleet, mode)
    simulation.run(periods * period)
    summary = simulation.summary()
    if summary.jam:
        return math.inf
    if fleet.zones:
        return (summary.target_ratio or math.inf) * (fleet.targets.strictest or 1.0)
    return summary.worst_idleness or math.inf
