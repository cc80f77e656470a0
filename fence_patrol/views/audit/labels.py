"""Measure texts, and find them places on a chart where they hide nothing. Sizes are in points."""

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.cells import cell_len

from fence_patrol.core.arrays import Floats
from fence_patrol.views.palette import age_colour
from fence_patrol.views.plots.figure import Axes, literal
from fence_patrol.views.plots.fonts import make_legible

SIZE = 9.0
_BOLDER = 1.15  # how much wider bold letters are
_TURNS = (0, 0.5, -0.5, 1, -1, math.pi, 1.6, -1.6, 2.4, -2.4)  # radians from the wanted side
_DISTANCES = (9, 18, 30, 44)


def text_width(text: str, size: float = SIZE, bold: bool = False) -> float:
    """About the width of one line."""
    return sum(map(_letter_width, text)) * size * (_BOLDER if bold else 1)


def legible(text: str) -> str:
    """The text as matplotlib can draw it: with codes for letters that no installed font has."""
    from matplotlib.text import Text

    if text.isascii():
        return text
    make_legible(drawn := Text(text=text))
    return str(drawn.get_text())


def clipped(text: str, width: float) -> str:
    """The text, or as much of its two ends as fits, since names often differ only at one."""
    kept, shown = min(len(text), int(width)), text
    while text_width(shown) > width and (kept := kept - 1):
        shown = f'{text[: kept - kept // 3]}…{text[len(text) - kept // 3 :]}'
    return shown


def wrapped(text: str, width: float, size: float, bold: bool = False) -> Iterator[str]:
    """The lines of a text. A word that is longer than a line is broken."""
    for rest in text.split('\n'):
        while text_width(rest, size, bold) > width:
            ends = np.cumsum([text_width(letter, size, bold) for letter in rest])
            fitting = max(int(ends.searchsorted(width)), 1)
            cut = rest.rfind(' ', 0, fitting + 1) + 1 or fitting
            yield rest[:cut].rstrip()
            rest = rest[cut:]
        yield rest


@functools.cache
def _letter_width(letter: str) -> float:
    """As a share of the font's size. Wide letters are square."""
    from matplotlib.font_manager import findfont, get_font

    font = get_font(findfont('DejaVu Sans'))
    if not font.get_char_index(ord(letter)):
        return (0.0, 0.7, 1.0)[cell_len(letter)]
    font.set_size(100, 72)
    return float(font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100)


class Labels:
    """Puts labels inside axes whose limits are final, clear of each other and of `lines`."""

    def __init__(self, axes: Axes, lines: Floats | None = None) -> None:
        self._axes, self._scale = axes, 72 / axes.figure.dpi
        self._room = axes.bbox.get_points() * self._scale
        points = self._in_points(np.empty((0, 2)) if lines is None else lines)
        self._taken = np.stack([points - 4, points + 4], axis=1)  # the two corners of each box

    def add(self, text: str, point: Any, side: float, colour: Any, **style: Any) -> bool:
        """Label a point, if there is room: at best towards the angle `side`, with a line to it."""
        anchor, half = self._in_points(point), np.array([text_width(text), SIZE]) / 2 + 1.5
        if 'bbox' in style:
            half = np.maximum(half, SIZE - 1)
        for distance in _DISTANCES:
            for turn in _TURNS:
                way = np.array([math.cos(side + turn), math.sin(side + turn)])
                offset = way * distance + half * np.clip(2 * way, -1, 1)
                if self._take(anchor + offset - half, anchor + offset + half):
                    line = {'arrowstyle': '-', 'color': colour, 'linewidth': 0.6}
                    style['arrowprops'] = {**line, 'shrinkA': 0, 'shrinkB': 0}
                    style |= {'ha': 'center', 'va': 'center', 'color': colour}
                    self._axes.annotate(
                        literal(text),
                        point,
                        offset,
                        textcoords='offset points',
                        annotation_clip=False,
                        **style,
                    )
                    return True
        return False

    def number(self, number: int, point: Any, side: float) -> None:
        """Mark the worst point of a lapse."""
        ring = {'boxstyle': 'circle,pad=0.2', 'facecolor': 'white', 'linewidth': 1}
        dot = {'markersize': 4, 'markerfacecolor': age_colour(math.inf), 'markeredgewidth': 0.8}
        self._axes.plot(*point, 'ko', zorder=6, clip_on=False, **dot)
        self.add(str(number), point, side, 'black', bbox=ring, weight='bold', zorder=5)

    def _take(self, low: Floats, high: Floats) -> bool:
        inside = (low >= self._room[0]).all() and (high <= self._room[1]).all()
        if not inside or ((low < self._taken[:, 1]) & (high > self._taken[:, 0])).all(1).any():
            return False
        self._taken = np.concatenate([self._taken, [[low, high]]])
        return True

    def _in_points(self, points: Any) -> Floats:
        return np.asarray(self._axes.transData.transform(points) * self._scale)
