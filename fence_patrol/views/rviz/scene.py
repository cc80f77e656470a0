"""The RViz scene, in the map frame. Sizes are in units of the framing, to fit any fence."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.checks import ascii_name, counted
from fence_patrol.model.shape.pose import Pose
from fence_patrol.model.status import RUNNING
from fence_patrol.model.targets import middles
from fence_patrol.model.times import time_text
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.report import AGE_SAMPLES, Report
from fence_patrol.monitor.target_text import verdict
from fence_patrol.views import palette
from fence_patrol.views.palette import (
    ACTIVITIES,
    WHITE,
    Colour,
    age_colour,
    robot_colour,
)
from fence_patrol.views.rviz.framing import Framing
from fence_patrol.views.scenery import scenery
from fence_patrol.views.text.results import cut_name, headline
from fence_patrol.views.zones import age_shares, tint, zone_marks

Vector = tuple[float, float, float]

_SPACE = 0.3  # of a text's height
_LETTER = 0.5  # of a text's height, on average
_MOST_NAMES = 10
_MOST_ITEMS = 200
_MOST_CORNERS = 400


@dataclass(frozen=True)
class Shape:
    """A box, balls, lines or text. A hidden one is taken out of the scene."""

    group: str
    number: int
    kind: str
    size: Vector
    colour: Colour = WHITE
    at: Vector = (0.0, 0.0, 0.0)
    yaw: float = 0.0
    points: Sequence[Vector] = ()
    colours: Sequence[Colour] = ()
    text: str = ''
    hidden: bool = False


def scene(observer: StateObserver, report: Report, site: Site | None = None) -> Iterator[Shape]:
    """Every shape, always under the same group and number."""
    drawn = _Scene(observer, report)
    yield drawn.fence()
    yield from drawn.scenery(site)
    for part in drawn.zones, drawn.robots, drawn.names, drawn.marks, drawn.figures, drawn.key:
        yield from part()


class _Scene:
    def __init__(self, observer: StateObserver, report: Report) -> None:
        self._observer, self._report = observer, report
        self._fleet = fleet = observer.fleet
        self._sections = observer.mode.sections(fleet, observer.state)
        self._stretches = observer.mode.stretches_now(fleet, observer.state)
        self._geometry = fleet.fence.geometry
        self._framing = Framing.of(fleet.fence)
        self._unit = self._framing.unit
        self._small = min(self._unit, fleet.fence.length / 2 / len(fleet.robots))

    def fence(self) -> Shape:
        ages, summary = self._report.ages, self._report.summary
        cells = (targets := self._fleet.targets).cells(AGE_SAMPLES)
        shares = age_shares(targets, middles(cells), np.array(ages), summary.optimal_idleness)
        knots = np.union1d(cells, self._geometry.outline(_MOST_CORNERS))
        ends = np.repeat(self._geometry.xy(knots), 2, axis=0)[1:-1].tolist()
        tints = list(map(tint, shares.tolist()))
        owners = np.minimum(np.searchsorted(cells, knots[:-1], 'right'), len(ages)) - 1
        colours = [tints[cell] for cell in np.repeat(owners, 2).tolist()]
        size, points = (0.8 * self._unit,) * 3, [(x, y, 0.0) for x, y in ends]
        return Shape('fence', 0, 'lines', size, points=points, colours=colours)

    def scenery(self, site: Site | None) -> Iterator[Shape]:
        for name, lines, colour, weight in scenery(site):
            points = [(x, y, 0.0) for x, y in lines.reshape(-1, 2).tolist()]
            yield _dots(name, 'lines', points, 0.4 * weight * self._unit, colour)

    def zones(self) -> Iterator[Shape]:
        """A band under the fence, and a name below it, since the robots' names are above."""
        if not (marks := zone_marks(self._fleet.targets)):
            return
        geometry, colour, points = self._geometry, _light(palette.ZONE), list[Vector]()
        for low, high in (stretch for mark in marks for stretch in mark.stretches):
            ends = np.repeat(geometry.stretch(low, high, _MOST_CORNERS), 2, axis=0)[1:-1].tolist()
            points += [(x, y, -0.6 * self._unit) for x, y in ends]
        yield _dots('zones', 'lines', points, 2 * self._unit, colour)
        shown: list[Shape] = []
        for number, (_, at, words) in enumerate(mark for mark in marks if mark.words):
            text, height = _legible(words), 1.05 * self._unit
            slant = geometry.pose(at).yaw - self._framing.centre.yaw
            away = 4.2 + abs(math.sin(slant)) * _LETTER * len(text) / 2
            place = self._beside(at, -math.copysign(away, math.cos(slant)), 0.0)
            label = _text('zone names', number, text, place, height, _light(colour))
            hidden = any(self._overlap(label, other) for other in shown)
            shown += [label] * (not hidden)
            yield replace(label, hidden=hidden)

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
            label = _text('names', index, words, at, height, _light(robot_colour(index)))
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
        yield _dots('optimal cuts', 'lines', ticks, 0.18 * small, WHITE)
        balls = [self._beside(meeting, -2.1, 0.0) for meeting in meetings]
        yield _dots('meeting points', 'balls', balls, 0.9 * small, palette.MEETING)
        carried = [self._report.positions[robot] for robot in coverage.carried_items()]
        items = [self._beside(x, 0.0, 0.5 * unit + 2.2 * small) for x in carried]
        lying = coverage.lying_items()[:_MOST_ITEMS]
        items += [self._beside(x, 0.0, 0.8 * unit) for _, x in lying]
        yield _dots('items', 'balls', items, 0.8 * small, palette.ITEM)
        robots_at = zip(self._report.positions, self._report.activities)
        stalled = [self._beside(x, 0.0, 2 * unit) for x, does in robots_at if does == 'stalled']
        yield _dots('stalled', 'balls', stalled, 1.2 * unit, ACTIVITIES['stalled'])
        slow = compress(self._report.positions, self._report.creeping or ())
        halos = [self._beside(x, 0.0, 0.5 * unit + 3.3 * small) for x in slow]
        yield _dots('creeping', 'balls', halos, 1.2 * small, palette.CREEPING)

    def figures(self) -> Iterator[Shape]:
        summary, phase = self._report.summary, self._report.phase
        words, colour = 'idleness not known yet', WHITE
        if ratio := summary.recent_ratio:
            words = headline(summary)
            colour = _light(age_colour(min(abs(ratio - 1) * 20, 1) + max(ratio - 2, 0)))
        yield _text('figures', 0, words, self._outside(0, 17.5), 1.9 * self._unit, colour)
        parts = [f't = {time_text(summary.duration, ".0f")}']
        parts += [counted(summary.contacts, 'contact')] * bool(summary.contacts)
        if summary.idleness:
            parts.insert(0, f'over ten periods {time_text(summary.idleness, ".4g")}')
        parts += [f'{summary.deliveries} delivered'] * bool(summary.deliveries)
        parts += [phase] * (phase != RUNNING)
        yield _text('figures', 1, ',  '.join(parts), self._outside(0, 13), 1.4 * self._unit, WHITE)
        if summary.has_target:
            colours = {True: _light(age_colour(0)), False: _light(age_colour(2)), None: WHITE}
            at, colour = self._outside(0, 21), colours[summary.target_met]
            yield _text('figures', 2, _legible(verdict(summary)), at, 1.9 * self._unit, colour)

    def key(self) -> Iterator[Shape]:
        mode, cut = self._observer.mode, cut_name(self._report.summary.reference)
        marks = [(f'| {cut}', WHITE), *[('o latest meeting', palette.MEETING)] * mode.one_period]
        marks += [('o item', palette.ITEM)] * mode.carries_items(self._fleet)
        ages = [
            ('fence: just patrolled', _light(age_colour(0))),
            ('at the target' if self._fleet.targets else 'one period old', age_colour(1)),
            ('overdue', _light(age_colour(2))),
        ]
        robots = [('tall robots patrol', WHITE), ('flat ones walk or stand', WHITE)]
        robots += [('o stalled', _light(ACTIVITIES['stalled']))]
        for row, entries in enumerate((marks, ages, robots)):
            for column, (words, colour) in enumerate(entries):
                at = self._outside(12 * column - 12, -6 - 2.2 * row)
                label = _text('key', 3 * row + column, words, at, 1.05 * self._unit, colour)
                yield replace(label, hidden=not (row or self._stretches))
        at = self._outside(0, -12.6)
        label = _text('key', 9, 'o creeping', at, 1.05 * self._unit, palette.CREEPING)
        yield replace(label, hidden=not self._report.creeping)
        zoned = ('wide: a zone', palette.ZONE), ('grey: no target', palette.NO_TARGET)
        for column, (words, colour) in enumerate(zoned if self._fleet.zones else ()):
            at = self._outside(24 * column - 12, -12.6)
            yield _text('key', 10 + column, words, at, 1.05 * self._unit, _light(colour))

    def _overlap(self, one: Shape, other: Shape) -> bool:
        """Whether two texts cover each other, as the framing's viewer sees them."""
        frame = Pose(*other.at[:2], self._framing.centre.yaw)
        right, up, _ = Pose(*one.at[:2], 0.0).seen_from(frame)
        height, letters = one.size[2], (len(one.text) + len(other.text)) / 2
        level = max(abs(up), abs(one.at[2] - other.at[2])) < height
        return level and abs(right) < _LETTER * height * letters

    def _beside(self, distance: float, left: float, height: float) -> Vector:
        """The point this many units to the left of the fence, as one walks along it."""
        x, y, _ = Pose(0.0, left * self._unit, 0.0).placed_in(self._geometry.pose(distance))
        return x, y, height

    def _outside(self, right: float, above: float) -> Vector:
        """The point this many units right of the middle, and above or below all of the fence."""
        up = above * self._unit + math.copysign(self._framing.depth / 2, above)
        x, y, _ = Pose(right * self._unit, up, 0.0).placed_in(self._framing.centre)
        return x, y, 0.0


def _text(group: str, number: int, text: str, at: Vector, height: float, colour: Colour) -> Shape:
    size = (2 * _SPACE * height, height, height)  # In RViz 2 a space is half as wide as the first.
    return Shape(group, number, 'text', size, colour, at, text=text)


def _legible(text: str) -> str:
    """RViz's font has only ASCII."""
    return ' '.join(map(ascii_name, text.split()))


def _dots(group: str, kind: str, points: Sequence[Vector], size: float, colour: Colour) -> Shape:
    return Shape(group, 0, kind, (size, size, size), colour, points=points, hidden=not points)


def _light(colour: Colour) -> Colour:
    return 0.35 + 0.65 * colour[0], 0.35 + 0.65 * colour[1], 0.35 + 0.65 * colour[2]
