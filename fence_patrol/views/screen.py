"""Show a live run on standard error: in place on a terminal, and line by line elsewhere."""

import time
from pathlib import Path

from rich.console import Console
from rich.live import Live

from fence_patrol.model.fleet import Fleet
from fence_patrol.monitor.report import read_report
from fence_patrol.views.progress import LINE_PERIOD
from fence_patrol.views.terminal import fence_view, status_line


class Screen:
    """The fence, with the nodes' messages scrolling above it."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._console = Console(stderr=True)
        self._live = Live('starting the nodes', console=self._console, auto_refresh=False)
        self._in_place = self._console.is_terminal and self._console.encoding.startswith('utf')
        self._next_line, self._line = time.monotonic() + LINE_PERIOD, ''

    def __enter__(self) -> 'Screen':
        if self._in_place:
            self._live.start(refresh=True)
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def log(self, line: str) -> None:
        """Print a line above the fence."""
        self._console.print(line, markup=False, highlight=False, emoji=False, soft_wrap=True)

    def show(self, path: Path) -> None:
        """Show the report that the monitor keeps in this file."""
        due = self._in_place or time.monotonic() > self._next_line
        report = read_report(path) if due else None
        if report and self._in_place:
            self._live.update(fence_view(self._fleet, report, self._console.width), refresh=True)
        elif report and not report.final and (line := status_line(report)) != self._line:
            self._next_line, self._line = time.monotonic() + LINE_PERIOD, line
            self.log(line)
