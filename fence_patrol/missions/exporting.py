"""Export a fleet's missions."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from fence_patrol.missions.firmware import ARDUPILOT, FIRMWARES, FOR_EVER, MOST_ITEMS, Firmware
from fence_patrol.missions.mission import Mission
from fence_patrol.missions.planning import check_items, partition_for, plan_missions
from fence_patrol.missions.saving import other_missions, save_missions
from fence_patrol.missions.spacing import ROUNDING, NarrowPlace, narrow_places
from fence_patrol.missions.warning import fleet_warnings, place_warnings
from fence_patrol.model import checks
from fence_patrol.model.fleet import Fleet
from fence_patrol.modes import mode_for


@dataclass(frozen=True)
class Export:
    """The result of `export`, and the JSON of the command `export`."""

    #: The autopilot that the missions are for, with its `name` and `waypoint_radius`.
    firmware: Firmware
    #: Each mission has its robot's `name`, the plan's `stretch`, and where the robot's centre
    #: `turns`. Those are two distances each, which may run on past a ring's length. It also has
    #: its `period`, the strictest `target_idleness` in the stretch, the `first_waypoint` as
    #: latitude and longitude, and the number of `items` that the autopilot stores.
    missions: tuple[Mission, ...]
    unused: tuple[str, ...]  #: The robots that get no mission.
    #: Each has two `robots` that come close, the `gap` between their bodies (negative if they
    #: overlap), and the `place` as latitude and longitude.
    narrow_places: tuple[NarrowPlace, ...]
    files: tuple[Path, ...]  #: The files that were written.
    warnings: tuple[str, ...]  #: Sentences to read before the rovers drive.

    @property
    def reach(self) -> float:
        """How far a rover must see to watch the ends of its stretch, without GNSS error."""
        return max(m.shortfall for m in self.missions) + self.firmware.waypoint_radius + ROUNDING

    @property
    def target_ratio(self) -> float | None:
        """The largest ratio of a mission's period to its target."""
        ratios = (m.period / m.target_idleness for m in self.missions if m.target_idleness)
        return max(ratios, default=None)

    @property
    def lasts(self) -> float | None:
        """About how long until the first mission has used up its repeats, or None for ever."""
        if self.firmware.repeats == FOR_EVER:
            return None
        return self.firmware.repeats * min(mission.period for mission in self.missions)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. It has the `missions` under the key `robots`.

        Its `firmware` is only the name, with `waypoint_radius` beside it.
        """
        return {
            'firmware': self.firmware.name,
            'waypoint_radius': self.firmware.waypoint_radius,
            'robots': [mission.to_dict() for mission in self.missions],
            **{key: getattr(self, key) for key in ('unused', 'reach', 'target_ratio', 'lasts')},
            'narrow_places': list(map(asdict, self.narrow_places)),
            'files': list(map(str, self.files)),
            'warnings': self.warnings,
        }


def export(
    fleet: Fleet,
    folder: str | Path,
    *,
    firmware: str = ARDUPILOT.name,
    mode: str | None = None,
    waypoint_radius: float | None = None,
    max_items: int | None = None,
    keep: Sequence[Path] = (),
) -> Export:
    """Write each robot's stretch as a mission for an ArduPilot or PX4 rover.

    It prints nothing, so read the result's `warnings`.

    Args:
        folder: Where to write the files. It is made if need be.
        firmware: `'ardupilot'` or `'px4'`.
        mode: `'centralized'`, if the fleet's own mode is `circling` or `delivery`.
        waypoint_radius: The metres that the autopilot is set to. The default is the firmware's.
        max_items: How many items the autopilot stores. The default is the firmware's.
        keep: Paths that no mission may replace. The fence's survey file is always kept.
    """
    chosen = mode_for(fleet, mode)
    checks.instance('folder', folder, str, Path)
    autopilot = _firmware(firmware, waypoint_radius, max_items)
    plan = partition_for(fleet, chosen)
    missions = plan_missions(fleet, plan, autopilot)
    check_items(fleet, missions, autopilot)
    places = _narrow_places(fleet, missions, autopilot.waypoint_radius)
    warnings = [*fleet_warnings(fleet, missions, autopilot), *place_warnings(places)]

    folder, spare = Path(folder).expanduser(), [*keep, *fleet.fence.files]
    files = save_missions(fleet.fence, missions, autopilot, folder, spare)
    if stale := other_missions(folder, [*files, *spare]):
        warnings.append(
            f'{folder} also holds {checks.listed(stale)}, not from this export; a rover on an '
            'older mission can collide with these, so delete what is out of date'
        )
    return Export(autopilot, tuple(missions), plan.unused, places, tuple(files), tuple(warnings))


def _firmware(name: str, radius: float | None, max_items: int | None) -> Firmware:
    found = FIRMWARES[checks.choice('firmware', name, FIRMWARES)]
    if radius is not None:
        found = replace(found, waypoint_radius=checks.number('waypoint_radius', radius, high=100))
    if max_items is not None:
        found = replace(found, max_items=checks.whole('max_items', max_items, 1, MOST_ITEMS))
    return found


def _narrow_places(
    fleet: Fleet, missions: Sequence[Mission], radius: float
) -> tuple[NarrowPlace, ...]:
    names, ends = [each.name for each in missions], np.array([each.turns for each in missions])
    bodies = {robot.name: robot.body_length for robot in fleet.robots}
    lengths = np.array([bodies[name] for name in names])
    return tuple(narrow_places(fleet.fence, names, ends, lengths, radius))
