"""How long a fleet that settles takes to do so."""

import math

from fence_patrol.analysis.order import leans_right
from fence_patrol.analysis.recurrence import Recurrence
from fence_patrol.analysis.trial import TRIAL_CONTACTS, TRIAL_PERIODS, Trial
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import optimal_partition

FIRST_ROUND_UP_TO = 100  # robots; beyond this, the first error is taken as the fence's length


def settling(fleet: Fleet, regular: bool, radius: float, within: float) -> tuple[int, float]:
    """The rounds and the seconds until all meetings are `within` metres of their cuts."""
    period, size = optimal_partition(fleet).period, len(fleet.robots)
    if size == 1:
        return 0, 0.0
    if regular or size > FIRST_ROUND_UP_TO:
        return _predicted(upright(fleet), period, radius, within)
    # Catch-ups add meetings, so that counting those would not count rounds. Time does.
    trial = Trial(fleet, TRIAL_CONTACTS, within)
    trial.run(TRIAL_PERIODS, stop_when_settled=True)
    last_miss = trial.last_miss + period * _rounds_to(trial.error, within, radius)
    return math.floor(last_miss / period) + 1, last_miss + period


def upright(fleet: Fleet) -> Fleet:
    """The fleet or its mirror image, the same for both: rounds are counted from the left."""
    return fleet.mirrored() if leans_right(fleet.robots) else fleet


def _predicted(fleet: Fleet, period: float, radius: float, within: float) -> tuple[int, float]:
    """The recurrence, run on from the first round."""
    errors, first_ends = [fleet.fence.length], period
    if len(fleet.robots) <= FIRST_ROUND_UP_TO:
        trial = Trial(fleet, TRIAL_CONTACTS)
        trial.run(4 * len(fleet.robots), stop_when_settled=True)
        if rounds := trial.rounds():
            first_ends, first = rounds[0]
            errors = Recurrence(fleet).errors(first, 20_000, within / 100)
    beyond = max((index + 1 for index, error in enumerate(errors) if error > within), default=0)
    beyond += _rounds_to(errors[-1], within, radius)
    return beyond + 1, first_ends + beyond * period


def _rounds_to(error: float, within: float, radius: float) -> int:
    """How many more rounds have an error above `within`."""
    if error <= within or radius <= 0:
        return 0
    return math.ceil(math.log(within / error) / math.log(radius)) - 1
