"""The mode `centralized` (Algorithm 1)."""

from fence_patrol.modes.mode import Mode


class Centralized(Mode):
    """All robots start to patrol their stretches at once."""

    name = 'centralized'
