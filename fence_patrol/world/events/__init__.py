"""What happens to a patrol beside its contacts. Each kind is an `EventSource`.

The patrol asks each source for its `next_time`, moves the world on to the earliest, and calls that
source's `fire`. Sources that are due at one instant fire in this order:

    Batteries      a robot leaves to charge, or a charged one comes back
    Incidents      a robot is removed, stalled or restored
    Returns        a restored robot has room between its neighbours
    GracePeriods   a stalled or lifted robot is not back in time, so the planner is told
    Schedules      a follower's leg ends, and it is asked for the next

A spare that takes over in place changes no motion, so the world need not stop for it. To add a
kind of event, subclass `EventSource` and list it in `FLEET_SOURCES`.
"""

from collections.abc import Callable

from fence_patrol.model.fleet import Fleet
from fence_patrol.modes import Mode
from fence_patrol.world.events.batteries import Batteries
from fence_patrol.world.events.incidents import Incidents
from fence_patrol.world.events.source import EventSource

# Those that a fleet brings, by the attribute of `Fleet` that calls for each.
FLEET_SOURCES: dict[str, Callable[[Fleet, Mode], EventSource]] = {
    'has_batteries': lambda fleet, mode: Batteries(fleet, mode.period(fleet)),
    'incidents': lambda fleet, _: Incidents(fleet),
}
