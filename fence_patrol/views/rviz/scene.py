"""The RViz scene of a patrol."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.checks import ascii_name, counted
from fence_patrol.model.status import RUNNING
from fence_patrol.model.times import time_text
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.report import Report
from fence_patrol.views import palette
from fence_patrol.views.palette import (
    ACTIVITIES,
    WHITE,
    age_colour,
    robot_colour,
)
from fence_patrol.views.rviz.fence_scene import FenceScene, Shape, dots, light, text_shape
from fence_patrol.views.scenery import scenery
from fence_patrol.views.text.results import cut_name, headline

_MOST_NAMES = 10
_MOST_ITEMS = 200


def scene(observer: StateObserver, report: Report, site: Site | None = None) -> Iterator[Shape]:
    """Every shape, always under the same group and number."""
    drawn = _Scene(observer, report)
    yield drawn.fence(report.ages, report.summary.optimal_idleness)
    yield from drawn.scenery(site)
    for part in drawn.zones, drawn.robots, drawn.names, drawn.marks, drawn.figures, drawn.key:
        yield from part()


class _Scene(FenceScene):
    def __init__(self, observer: StateObserver, report: Report) -> None:
        super().__init__(observer.fleet.fence, observer.fleet.targets)
        self._observer, self._report = observer, report
        self._fleet = fleet = observer.fleet
        self._sections = observer.mode.sections(fleet, observer.state)
        self._stretches = observer.mode.stretches_now(fleet, observer.state)
        self._small = min(self._unit, fleet.fence.length / 2 / len(fleet.robots))

    def scenery(self, site: Site | None) -> Iterator[Shape]:
        for name, lines, colour, weight in scenery(site):
            points = [(x, y, 0.0) for x, y in lines.reshape(-1, 2).tolist()]
            yield dots(name, 'lines', points, 0.4 * weight * self._unit, colour)

    def robots(self) -> Iterator[Shape]:
        robots, report, unit, small = self._fleet.robots, self._report, self._unit, self._small
        for index, (robot, x, does) in enumerate(zip(robots, report.positions, report.activities)):
            colour, gone = robot_colour(index), does == 'removed'
            length = max(robot.body_length, 0.3 * small) if robot.body_length else 1.2 * small
            size = length, 1.2 * small, (1.8 if does == 'patrolling' else 0.5) * small
            at, yaw = self._beside(x, 0.0, 0.5 * unit + size[2] / 2), self._geometry.pose(x).yaw
            yield Shape('robots', index, 'box', size, colour, at, yaw, hidden=gone)

    def names(self) -> Iterator[Shape]:
        """A few of many. They take turns on several rows, and none is written over another."""
        robots, report, unit = self._fleet.robots, self._report, self._unit
        every, height = math.ceil(len(robots) / _MOST_NAMES), 1.15 * unit
        shown: list[Shape] = []
        for turn, index in enumerate(range(0, len(robots), every)):
            x, does = report.positions[index], report.activities[index]
            if self._framing.depth:
                east, north, _ = self._beside(x, 0.0, 0.0)
                at = (east, north + 1.5 * unit, (3.5 + 2.2 * (turn % 2)) * unit)
            else:
                at = self._beside(x, 3 + 1.8 * (turn % 4), 1.1 * unit)
            name = ascii_name(robots[index].name)  # RViz's font lacks other letters.
            doing = 'creeping' if report.creeping and report.creeping[index] else does
            words = f'{name} {doing}' if every == 1 else name
            label = text_shape('names', index, words, at, height, light(robot_colour(index)))
            hidden = does == 'removed' or any(self._overlap(label, other) for other in shown)
            shown += [label] * (not hidden)
            yield replace(label, hidden=hidden)

    def marks(self) -> Iterator[Shape]:
        observer, unit, small = self._observer, self._unit, self._small
        coverage, meetings = observer.meter.coverage, []
        cuts = dict.fromkeys(end for stretch in self._stretches for end in stretch)
        for part in self._sections:
            meetings += [observer.turns[i] for i in part.members[:-1] if i in observer.turns]
        ticks = [self._beside(cut, side, 0.0) for cut in cuts for side in (-0.8, -3.4)]
        yield dots('optimal cuts', 'lines', ticks, 0.18 * small, WHITE)
        balls = [self._beside(meeting, -2.1, 0.0) for meeting in meetings]
        yield dots('meeting points', 'balls', balls, 0.9 * small, palette.MEETING)
        carried = [self._report.positions[robot] for robot in coverage.carried_items()]
        items = [self._beside(x, 0.0, 0.5 * unit + 2.2 * small) for x in carried]
        lying = coverage.lying_items()[:_MOST_ITEMS]
        items += [self._beside(x, 0.0, 0.8 * unit) for _, x in lying]
        yield dots('items', 'balls', items, 0.8 * small, palette.ITEM)
        robots_at = zip(self._report.positions, self._report.activities)
        stalled = [self._beside(x, 0.0, 2 * unit) for x, does in robots_at if does == 'stalled']
        yield dots('stalled', 'balls', stalled, 1.2 * unit, ACTIVITIES['stalled'])
        slow = compress(self._report.positions, self._report.creeping or ())
        halos = [self._beside(x, 0.0, 0.5 * unit + 3.3 * small) for x in slow]
        yield dots('creeping', 'balls', halos, 1.2 * small, palette.CREEPING)

    def figures(self) -> Iterator[Shape]:
        summary, phase = self._report.summary, self._report.phase
        words, colour = 'idleness not known yet', WHITE
        if ratio := summary.recent_ratio:
            words = headline(summary)
            colour = light(age_colour(min(abs(ratio - 1) * 20, 1) + max(ratio - 2, 0)))
        yield text_shape('figures', 0, words, self._outside(0, 17.5), 1.9 * self._unit, colour)
        parts = [f't = {time_text(summary.duration, ".0f")}']
        parts += [counted(summary.contacts, 'contact')] * bool(summary.contacts)
        if summary.idleness:
            parts.insert(0, f'over ten periods {time_text(summary.idleness, ".4g")}')
        parts += [f'{summary.deliveries} delivered'] * bool(summary.deliveries)
        parts += [phase] * (phase != RUNNING)
        yield text_shape(
            'figures', 1, ',  '.join(parts), self._outside(0, 13), 1.4 * self._unit, WHITE
        )
        if summary.has_target:
            yield self.verdict(summary, 21)

    def key(self) -> Iterator[Shape]:
        mode, cut = self._observer.mode, cut_name(self._report.summary.reference)
        marks = [(f'| {cut}', WHITE), *[('o latest meeting', palette.MEETING)] * mode.one_period]
        marks += [('o item', palette.ITEM)] * mode.carries_items(self._fleet)
        robots = [('tall robots patrol', WHITE), ('flat ones walk or stand', WHITE)]
        robots += [('o stalled', light(ACTIVITIES['stalled']))]
        for row, entries in enumerate((marks, self.age_key('one period old'), robots)):
            for column, (words, colour) in enumerate(entries):
                at = self._outside(12 * column - 12, -6 - 2.2 * row)
                label = text_shape('key', 3 * row + column, words, at, 1.05 * self._unit, colour)
                yield replace(label, hidden=not (row or self._stretches))
        at = self._outside(0, -12.6)
        label = text_shape('key', 9, 'o creeping', at, 1.05 * self._unit, palette.CREEPING)
        yield replace(label, hidden=not self._report.creeping)
        yield from self.zone_key(-12.6)
