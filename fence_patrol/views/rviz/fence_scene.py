"""What every RViz scene has, in the map frame. Sizes are in units of the framing."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fence_patrol.model.checks import ascii_name
from fence_patrol.model.fence import Fence
from fence_patrol.model.shape.pose import Pose
from fence_patrol.model.summary import Summary
from fence_patrol.model.targets import Targets, middles
from fence_patrol.monitor.report import AGE_SAMPLES
from fence_patrol.monitor.target_text import verdict
from fence_patrol.views import palette
from fence_patrol.views.palette import (
    WHITE,
    Colour,
    age_colour,
)
from fence_patrol.views.rviz.framing import Framing
from fence_patrol.views.zones import age_shares, tint, zone_marks

Vector = tuple[float, float, float]

_SPACE = 0.3  # of a text's height
_LETTER = 0.5  # of a text's height, on average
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


class FenceScene:
    """The fence, its zones and its verdict, and where to put the rest."""

    def __init__(self, fence: Fence, targets: Targets) -> None:
        self._targets, self._geometry, self._framing = targets, fence.geometry, Framing.of(fence)
        self._unit = self._framing.unit

    def fence(self, ages: Sequence[float], period: float | None) -> Shape:
        """Coloured by the ages of a report. Without a target, they are held against the period."""
        cells = (targets := self._targets).cells(AGE_SAMPLES)
        shares = age_shares(targets, middles(cells), np.array(ages), period)
        knots = np.union1d(cells, self._geometry.outline(_MOST_CORNERS))
        ends = np.repeat(self._geometry.xy(knots), 2, axis=0)[1:-1].tolist()
        tints = list(map(tint, shares.tolist()))
        owners = np.minimum(np.searchsorted(cells, knots[:-1], 'right'), len(ages)) - 1
        colours = [tints[cell] for cell in np.repeat(owners, 2).tolist()]
        size, points = (0.8 * self._unit,) * 3, [(x, y, 0.0) for x, y in ends]
        return Shape('fence', 0, 'lines', size, points=points, colours=colours)

    def zones(self) -> Iterator[Shape]:
        """A band under the fence, and a name below it, since the robots' names are above."""
        if not (marks := zone_marks(self._targets)):
            return
        geometry, colour, points = self._geometry, light(palette.ZONE), list[Vector]()
        for low, high in (stretch for mark in marks for stretch in mark.stretches):
            ends = np.repeat(geometry.stretch(low, high, _MOST_CORNERS), 2, axis=0)[1:-1].tolist()
            points += [(x, y, -0.6 * self._unit) for x, y in ends]
        yield dots('zones', 'lines', points, 2 * self._unit, colour)
        shown: list[Shape] = []
        for number, (_, at, words) in enumerate(mark for mark in marks if mark.words):
            text, height = legible(words), 1.05 * self._unit
            slant = geometry.pose(at).yaw - self._framing.centre.yaw
            away = 4.2 + abs(math.sin(slant)) * _LETTER * len(text) / 2
            place = self._beside(at, -math.copysign(away, math.cos(slant)), 0.0)
            label = text_shape('zone names', number, text, place, height, light(colour))
            hidden = any(self._overlap(label, other) for other in shown)
            shown += [label] * (not hidden)
            yield replace(label, hidden=hidden)

    def verdict(self, summary: Summary, above: float) -> Shape:
        """The verdict on the targets, so many units above the fence."""
        colours = {True: light(age_colour(0)), False: light(age_colour(2)), None: WHITE}
        at, colour = self._outside(0, above), colours[summary.target_met]
        return text_shape('figures', 2, legible(verdict(summary)), at, 1.9 * self._unit, colour)

    def age_key(self, yellow: str) -> list[tuple[str, Colour]]:
        """The fence's colours. `yellow` names the middle one where there is no target."""
        return [
            ('fence: just patrolled', light(age_colour(0))),
            ('at the target' if self._targets else yellow, age_colour(1)),
            ('overdue', light(age_colour(2))),
        ]

    def zone_key(self, above: float) -> Iterator[Shape]:
        """A row of the key, if there are zones."""
        zoned = ('wide: a zone', palette.ZONE), ('grey: no target', palette.NO_TARGET)
        for column, (words, colour) in enumerate(zoned if self._targets.zones else ()):
            at = self._outside(24 * column - 12, above)
            yield text_shape('key', 10 + column, words, at, 1.05 * self._unit, light(colour))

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


def text_shape(
    group: str, number: int, text: str, at: Vector, height: float, colour: Colour
) -> Shape:
    """A text that faces the viewer."""
    size = (2 * _SPACE * height, height, height)  # In RViz 2 a space is half as wide as the first.
    return Shape(group, number, 'text', size, colour, at, text=text)


def legible(text: str) -> str:
    """RViz's font has only ASCII."""
    return ' '.join(map(ascii_name, text.split()))


def dots(group: str, kind: str, points: Sequence[Vector], size: float, colour: Colour) -> Shape:
    """Balls or lines of one colour."""
    return Shape(group, 0, kind, (size, size, size), colour, points=points, hidden=not points)


def light(colour: Colour) -> Colour:
    """A paler colour, for RViz's dark ground."""
    return 0.35 + 0.65 * colour[0], 0.35 + 0.65 * colour[1], 0.35 + 0.65 * colour[2]
