"""What would have spared a patrol from being short-handed."""

from collections import Counter

from fence_patrol.model.checks import listed
from fence_patrol.model.fleet import Fleet


def spares_notes(fleet: Fleet) -> list[str]:
    """A sentence on the kinds that have too few spares, if there are any."""
    counts = Counter(robot.kind_name for robot in fleet.robots if robot.has_battery)
    kinds = {robot.kind_name: robot for robot in fleet.robots if robot.has_battery}
    wanted = [
        f'{needed:,} for {name}'
        for name, robot in kinds.items()
        if (needed := robot.spares_for(counts[name])) > robot.spares
    ]
    return [f'To keep every place filled, raise spares to {listed(wanted)}.'] if wanted else []
