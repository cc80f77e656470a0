"""Show a live run on standard error: in place on a terminal, and line by line elsewhere."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from rich.color import Color
from rich.console import Console
from rich.live import Live
from rich.style import Style
from rich.text import Text

from fence_patrol.model.checks import counted
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.status import FAILED, RUNNING
from fence_patrol.model.targets import middles
from fence_patrol.model.times import time_text
from fence_patrol.monitor.report import AGE_SAMPLES, SILENCE, Report, read_report
from fence_patrol.monitor.target_text import verdict
from fence_patrol.views.palette import ACTIVITIES, CREEPING, Colour
from fence_patrol.views.text.progress import LINE_PERIOD
from fence_patrol.views.text.results import headline
from fence_patrol.views.zones import age_shares, tint, zone_marks

_SLOW_MARKS = str.maketrans('◀▶<>', '◁▷()')
_SHADES = '▁▂▃▄▅▆▇█'


class TerminalView:
    """The fence, with the nodes' messages scrolling above it."""

    def __init__(self, fleet: Fleet, in_place: bool = True) -> None:
        self._fleet = fleet
        self._console = Console(stderr=True)
        self._live = Live('starting the nodes', console=self._console, auto_refresh=False)
        able = self._console.is_terminal and self._console.encoding.startswith('utf')
        self._in_place = in_place and able
        self._next_line, self._line = time.monotonic() + LINE_PERIOD, ''

    def __enter__(self) -> 'TerminalView':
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
        if report and not report.final and time.time() - path.stat().st_mtime > SILENCE:
            report = replace(report, summary=report.summary.cut_short('the monitor is silent'))
        if report and self._in_place:
            self._live.update(fence_view(self._fleet, report, self._console.width), refresh=True)
        elif report and not report.final and (line := status_line(report)) != self._line:
            self._next_line, self._line = time.monotonic() + LINE_PERIOD, line
            self.log(line)


def status_line(report: Report) -> str:
    """The recent idleness against the optimum, and the time."""
    summary = report.summary
    parts = [verdict(summary), headline(summary), f't = {time_text(summary.duration, ".1f")}']
    parts += [counted(summary.contacts, 'contact')] * bool(summary.contacts)
    if report.phase == FAILED:  # Whoever started the run says why.
        parts.append(FAILED)
    elif report.phase == RUNNING or report.reason.startswith(report.phase):
        parts.append(report.reason)
    else:
        parts.append(': '.join(filter(None, [report.phase, report.reason])))
    return '   '.join(filter(None, parts))


def fence_view(fleet: Fleet, report: Report, width: int) -> Text:
    """Names, robots, the fence with each stretch's age as its height, and the figures."""
    width = max(width - 1, 10)
    columns = [
        (min(max(int(position / fleet.fence.length * width), 0), width - 1), index)
        for index, position in enumerate(report.positions)
        if report.activities[index] != 'removed'
    ]
    robots = [Text(' ')] * width
    halo = Style(color='black', bgcolor=_style(CREEPING).color)
    # A stalled robot comes last, so that no neighbour hides it.
    for column, index in sorted(columns, key=lambda at: report.activities[at[1]] == 'stalled'):
        does, leftward = report.activities[index], fleet.robots[index].direction < 0
        marks = {'patrolling': '◀' if leftward else '▶', 'walking': '>' if leftward else '<'}
        mark = marks.get(does, 'X' if does == 'stalled' else '·')
        robots[column] = Text(mark, _style(ACTIVITIES[does]))
        if report.creeping and report.creeping[index]:
            robots[column] = Text(mark.translate(_SLOW_MARKS), halo)
    key = Text.assemble(
        ('◀▶ patrols  ', _style(ACTIVITIES['patrolling'])),
        ('<> walks  ', 'dim'),
        Text.assemble(('◁▷()', halo), (' creeps  ', 'dim')) if report.creeping else '',
        ('X stalled  ▁▃▅▇ time since the last patrol', 'dim'),
    )
    names = Text(_names([(column, fleet.robots[index].name) for column, index in columns], width))
    lines = [names, Text().join(robots), Text().join(_ages(fleet, report, width))]
    if zones := [mark for mark in zone_marks(fleet.targets) if mark.words]:
        starts = ((int(m.stretches[0][0] / fleet.fence.length * width), m.words) for m in zones)
        lines.append(Text(_names(sorted((at, f'└{words}') for at, words in starts), width)))
    return Text('\n').join([*lines, key, Text(status_line(report))])


def _names(labels: list[tuple[int, str]], width: int) -> str:
    """Each name over its robot, leaving out those that have no room."""
    line = ''
    for column, name in labels:
        start = min(column, width - len(name))
        if start > len(line) or not line:
            line = line.ljust(start) + name
    return line


def _ages(fleet: Fleet, report: Report, width: int) -> Iterator[Text]:
    cells, period = fleet.targets.cells(AGE_SAMPLES), report.summary.optimal_idleness
    shares = age_shares(fleet.targets, middles(cells), np.array(report.ages), period)
    firsts = np.searchsorted(cells, np.arange(width) * cells[-1] / width, 'right') - 1
    for share in np.fmax.reduceat(shares, firsts).tolist():
        shade = '·' if math.isnan(share) else _SHADES[min(int(share * 6), 7)]
        yield Text(shade, _style(tint(share)))


def _style(colour: Colour) -> Style:
    return Style(color=Color.from_rgb(*(255 * channel for channel in colour)))
