"""All that a picture or a page shows of a run."""

from collections.abc import Sequence
from dataclasses import dataclass

from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.monitor.traces.history import History
from fence_patrol.views.scenery import scenery


@dataclass(frozen=True)
class FinishedRun:
    """A page has the `title`, and the `warnings` or else those that a run of this fleet prints."""

    fleet: Fleet
    history: History
    summary: Summary
    title: str = ''
    site: Site | None = None
    warnings: Sequence[str] | None = None

    @property
    def needs_map(self) -> bool:
        """Whether a map shows more than a line would."""
        return not self.fleet.fence.is_straight or bool(scenery(self.site))
