"""What happens to a patrol beside its contacts. Each kind is an `EventSource`."""

from collections.abc import Callable

from fence_patrol.model.fleet import Fleet
from fence_patrol.modes import Mode
from fence_patrol.world.events.batteries import Batteries
from fence_patrol.world.events.incidents import Incidents
from fence_patrol.world.events.source import EventSource

# Those that a fleet brings, by the attribute that calls for each. At one instant they fire in
# this order, and then come `Returns`, `GracePeriods` and `Schedules`.
FLEET_SOURCES: dict[str, Callable[[Fleet, Mode], EventSource]] = {
    'has_batteries': lambda fleet, mode: Batteries(fleet, mode.period(fleet)),
    'incidents': lambda fleet, _: Incidents(fleet),
}
