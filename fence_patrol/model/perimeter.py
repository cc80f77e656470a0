"""A fence with its targets, whoever guards it."""

from dataclasses import dataclass

from fence_patrol.model.fence import Fence
from fence_patrol.model.targets import Targets


@dataclass(frozen=True)
class Perimeter:
    """What an audit needs of a fleet file."""

    fence: Fence
    targets: Targets
