"""The ways in which a fleet can patrol. A new one is a subclass of `Mode`, and an entry here."""

from contextlib import suppress

from fence_patrol.errors import InputError
from fence_patrol.model import checks
from fence_patrol.model.fleet import Fleet, check_fleet
from fence_patrol.modes.centralized import CENTRALIZED as CENTRALIZED
from fence_patrol.modes.circling import CirclingMode
from fence_patrol.modes.delivery import Delivery
from fence_patrol.modes.distributed import Distributed
from fence_patrol.modes.mode import Mode as Mode
from fence_patrol.planner.planning import Plan

MODES: dict[str, Mode] = {
    mode.name: mode for mode in (Distributed(), CENTRALIZED, Delivery(), CirclingMode())
}
DEFAULT_MODE = MODES['distributed']


def mode_for(fleet: Fleet, name: str | None) -> Mode:
    """The mode of this name, or with None the fleet's own, if the fleet can run in it."""
    check_fleet(fleet)
    if name is not None:
        return _checked(fleet, 'mode', name)
    try:
        return _checked(fleet, "the fleet's mode", fleet.mode or DEFAULT_MODE.name)
    except InputError as error:
        written, place = fleet.mode_source
        if written == fleet.mode:
            error.args = (f'{place}: {error}',)
        raise


def possible_modes(fleet: Fleet) -> list[Mode]:
    """Those that the fleet can run in, each in its form for that fleet."""
    found = []
    for name in MODES:
        with suppress(InputError):
            found.append(mode_for(fleet, name))
    return found


def _checked(fleet: Fleet, key: str, name: str) -> Mode:
    mode = MODES[checks.choice(key, name, MODES)]
    mode.check(fleet)
    return mode.for_fleet(fleet)


def plan(fleet: Fleet, mode: str = 'centralized') -> Plan:
    """Say who patrols which stretch, and when: by Algorithm 1, or in another `mode`."""
    return mode_for(fleet, mode).plan(fleet)


def longest_fence(fleet: Fleet, idleness: float, mode: str = 'centralized') -> float:
    """Return the metres of fence that the robots can hold at this idleness (Corollary 2.4)."""
    chosen = mode_for(fleet, mode)
    return chosen.longest_fence(fleet, checks.number('idleness', idleness, checks.SMALLEST))
