"""The RViz scene, in the fence's frame. Sizes are in fiftieths of the fence, to fit any length."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from fence_patrol.model.partition import best_partition, sections
from fence_patrol.model.status import RUNNING
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.report import Report
from fence_patrol.views.palette import ACTIVITIES, ITEM, MEETING, WHITE, Colour, age_colour
from fence_patrol.views.text import headline

Point = tuple[float, float, float]

_SPACE = 0.3  # of a text's height
_MOST_NAMES = 10
_MOST_ITEMS = 200


@dataclass(frozen=True)
class Shape:
    """A box, balls, lines or text. A hidden one is taken out of the scene."""

    group: str
    number: int
    kind: str
    size: Point
    colour: Colour = WHITE
    at: Point = (0.0, 0.0, 0.0)
    points: Sequence[Point] = ()
    colours: Sequence[Colour] = ()
    text: str = ''
    hidden: bool = False


def scene(observer: StateObserver, report: Report) -> Iterator[Shape]:
    """Every shape, always under the same group and number."""
    unit = observer.fleet.fence.length / 50
    small = min(unit, 25 * unit / len(observer.fleet.robots))
    yield _fence(report, unit)
    yield from _robots(observer, report, unit, small)
    yield from _marks(observer, report, unit, small)
    yield from _figures(report, unit)
    yield from _key(observer.fleet.carries_items, unit)


def _text(group: str, number: int, text: str, at: Point, height: float, colour: Colour) -> Shape:
    # In RViz 2 a space is half as wide as the first size.
    return Shape(
        group, number, 'text', (2 * _SPACE * height, height, height), colour, at, text=text
    )


def _dots(group: str, kind: str, points: Sequence[Point], size: float, colour: Colour) -> Shape:
    return Shape(group, 0, kind, (size, size, size), colour, points=points, hidden=not points)


def _fence(report: Report, unit: float) -> Shape:
    step, period = 50 * unit / len(report.ages), report.summary.optimal_idleness or 1.0
    points = [
        ((cell + end) * step, 0.0, 0.0) for cell in range(len(report.ages)) for end in (0, 1)
    ]
    colours = [colour for age in report.ages for colour in [age_colour(age / period)] * 2]
    return Shape('fence', 0, 'lines', (0.8 * unit,) * 3, points=points, colours=colours)


def _robots(observer: StateObserver, report: Report, unit: float, small: float) -> Iterator[Shape]:
    robots = observer.fleet.robots
    every = math.ceil(len(robots) / _MOST_NAMES)
    for index, (robot, x, does) in enumerate(zip(robots, report.positions, report.activities)):
        colour, gone = ACTIVITIES.get(does, WHITE), does == 'removed'
        size = (robot.body_length or 1.2 * small, 1.2 * small, 1.2 * small)
        yield Shape(
            'robots', index, 'box', size, colour, (x, 0.0, 0.5 * unit + 0.6 * small), hidden=gone
        )
        if index % every == 0:
            # Names take turns on several rows, so that those of robots that meet stay apart.
            at = (x, (3 + 1.8 * (index // every % 4)) * unit, 1.1 * unit)
            words = f'{robot.name} {does}' if every == 1 else robot.name
            label = _text(
                'names', index, words, at, 1.15 * unit, WHITE if gone else _light(colour)
            )
            yield replace(label, hidden=gone)


def _light(colour: Colour) -> Colour:
    return 0.35 + 0.65 * colour[0], 0.35 + 0.65 * colour[1], 0.35 + 0.65 * colour[2]


def _marks(observer: StateObserver, report: Report, unit: float, small: float) -> Iterator[Shape]:
    fleet, coverage = observer.fleet, observer.meter.coverage
    parts = [part for part in sections(fleet, observer.state) if part.members]
    cuts = [
        cut
        for part in parts
        for cut in best_partition(
            [fleet.robots[i] for i in part.members], part.high, part.low
        ).cuts
    ]
    ticks = [(cut, -y * unit, 0.0) for cut in cuts for y in (0.8, 3.4)]
    yield _dots('optimal cuts', 'lines', ticks, 0.18 * small, WHITE)
    inner = [robot for part in parts for robot in part.members[:-1] if robot in observer.turns]
    meetings = [(observer.turns[robot], -2.1 * unit, 0.0) for robot in inner]
    yield _dots('meeting points', 'balls', meetings, 0.9 * small, MEETING)
    items = [
        (report.positions[robot], 0.0, 0.5 * unit + 1.6 * small)
        for robot in coverage.carried_items()
    ]
    items += [(x, 0.0, 0.8 * unit) for _, x in coverage.lying_items()[:_MOST_ITEMS]]
    yield _dots('items', 'balls', items, 0.8 * small, ITEM)


def _figures(report: Report, unit: float) -> Iterator[Shape]:
    summary, middle = report.summary, 25 * unit
    words, colour = 'idleness not known yet', WHITE
    if ratio := summary.recent_ratio:
        words = headline(summary)
        colour = _light(age_colour(min(abs(ratio - 1) * 20, 1) + max(ratio - 2, 0)))
    yield _text('figures', 0, words, (middle, 17.5 * unit, 0.0), 1.9 * unit, colour)
    parts = [f't = {summary.duration:.0f} s', f'{summary.contacts} contacts']
    if summary.idleness:
        parts.insert(0, f'over ten periods {summary.idleness:.4g} s')
    parts += [f'{summary.deliveries} delivered'] * bool(summary.deliveries)
    parts += [report.phase] * (report.phase != RUNNING)
    yield _text('figures', 1, ',  '.join(parts), (middle, 13.5 * unit, 0.0), 1.4 * unit, WHITE)


def _key(with_items: bool, unit: float) -> Iterator[Shape]:
    rows = [
        [
            ('| optimal cut', WHITE),
            ('o latest meeting', MEETING),
            *[('o item', ITEM)] * with_items,
        ],
        [
            ('fence: just patrolled', _light(age_colour(0))),
            ('as old as the optimum', age_colour(1)),
            ('overdue', _light(age_colour(2))),
        ],
    ]
    for row, entries in enumerate(rows):
        for column, (words, colour) in enumerate(entries):
            at = ((13 + 12 * column) * unit, -(6 + 2.2 * row) * unit, 0.0)
            yield _text('key', 3 * row + column, words, at, 1.05 * unit, colour)
