"""What a recording says of itself, so that it stands alone."""

import json
import math
from dataclasses import dataclass, replace
from pathlib import Path

from fence_patrol.errors import InputError
from fence_patrol.files.fleet_reader import parse_fleet
from fence_patrol.files.fleet_writer import fleet_text
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import RULES, Fleet
from fence_patrol.rules import rule_name

NAME = 'fence_patrol'  # of the MCAP metadata record
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Label:
    """The fleet, the mode and the dwell of a recorded run, and the kind of its `site`, if any."""

    fleet: Fleet
    mode: str
    site: str = ''
    dwell: float | None = None
    own_rule: bool = False  # The run had a user's rule, which `fleet` does not name.

    def to_record(self) -> dict[str, str]:
        """The fence's points stand apart, since they may be more than a fleet file holds."""
        fleet, fence = self.fleet.without_landmarks(), self.fleet.fence
        bare = Fence(fence.length, fence.origin, fence.heading, closed=fence.closed)
        # A recording must open anywhere, so its fleet names no rule that is the user's own.
        rule = self.fleet.rule if self.fleet.rule in RULES else Fleet.rule
        return {
            'format_version': str(FORMAT_VERSION),
            'mode': self.mode,
            'rule': rule_name(self.fleet.rule),
            'fleet': fleet_text(replace(fleet, fence=bare, rule=rule), Path()),
            'site': self.site,
            'fence_points': json.dumps(fence.points),
            **({'dwell': repr(self.dwell)} if self.dwell else {}),
        }

    @classmethod
    def from_record(cls, record: dict[str, str], source: Path) -> 'Label':
        """Read back what `to_record` wrote."""
        if (version := record.get('format_version')) != str(FORMAT_VERSION):
            raise InputError(
                f'{source} has the format version {version}, and this fence_patrol reads '
                f'{FORMAT_VERSION}; upgrade it'
            )
        try:
            fleet = parse_fleet(record['fleet'], str(source))
            points = json.loads(record['fence_points'])
            fence = Fence(points=points, closed=fleet.fence.closed) if points else fleet.fence
            dwell = float(record.get('dwell', 0))
            return cls(
                replace(fleet, fence=fence),
                record['mode'],
                record.get('site', ''),
                dwell if 0 < dwell < math.inf else None,
                record.get('rule', fleet.rule) != fleet.rule,
            )
        except (KeyError, ValueError) as error:
            raise InputError(f'{source} is damaged: its fleet cannot be read ({error})') from None
