"""Draw a picture's panels into a user's own Axes, and leave the rest of the figure alone."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from fence_patrol.errors import InputError
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model.checks import listed
from fence_patrol.views.plots.figure import Axes, Figure
from fence_patrol.views.plots.fonts import make_legible

_FONTS = 1.0, 0.85, 0.7  # sizes to try for a key, as shares of a small font
_LETTER, _SAMPLE, _LINE = 0.53, 3.3, 1.35  # of a key, in font sizes
_MOST_ROOM = 0.5  # share of a panel's height that is cleared for its key


@dataclass(frozen=True)
class GivenAxes(PictureSize):
    """In place of a size: the Axes for each panel in order, or None for one to leave out."""

    axes: Sequence[Axes] = ()

    @property
    def figure(self) -> Figure:
        """The whole figure, also of Axes in a subfigure."""
        return next(filter(None, self.axes)).figure.figure

    def panels(self, *names: str) -> list[Axes]:
        """The Axes or None for each of a picture's panels, which have these names."""
        if len(self.axes) > len(names):
            raise InputError(
                f'ax has {len(self.axes)} entries, but this picture has only {len(names)} '
                f'panels: {listed(names)}'
            )
        return [*self.axes, *[None] * (len(names) - len(self.axes))]


def size_or_axes(
    size: str | float | Sequence[float] | None, dpi: float | None, ax: object
) -> PictureSize:
    """Check the arguments of a method `figure`."""
    import matplotlib.axes

    if ax is None:
        if any(isinstance(each, matplotlib.axes.Axes) for each in _flat(size)):
            raise InputError('give Axes by keyword, as in figure(ax=ax)')
        return PictureSize.of(size, dpi)
    if size is not None or dpi is not None:
        raise InputError('size and dpi cannot go with ax; set them on the figure that has the ax')
    given = [each for each in _flat(ax) if each is not None]
    advice = 'give a matplotlib Axes or a list of them, as from plt.subplots()'
    for each in given:
        if not isinstance(each, matplotlib.axes.Axes):
            raise InputError(f'ax has a value of the type {type(each).__name__}; {advice}')
        if each.name != 'rectilinear':
            raise InputError(f'ax has the projection {each.name}; give ordinary Axes')
    if not given:
        raise InputError(f'ax has no Axes; {advice}')
    if len(set(given)) < len(given) or len({each.figure.figure for each in given}) > 1:
        raise InputError('ax needs different Axes for each panel, all of one figure')
    return GivenAxes(axes=_flat(ax))


def _flat(given: object) -> list[Axes]:
    if isinstance(given, np.ndarray | np.flatiter):
        return list(np.ravel(given))
    return list(given) if isinstance(given, list | tuple) else [given]


@contextmanager
def drawing_into(axes: Axes, key: bool = True) -> Iterator[None]:
    """Draw a panel in this block. Afterwards it gets its `key`.

    What was in view stays in view, also in Axes that share an axis with these.
    """
    theirs = set(axes.findobj())
    before = [
        (axes.get_xlim(), axes.get_shared_x_axes(), axes.get_xlim, axes.set_xlim),
        (axes.get_ylim(), axes.get_shared_y_axes(), axes.get_ylim, axes.set_ylim),
    ]
    before = [each for each in before if any(a.has_data() for a in each[1].get_siblings(axes))]
    yield
    if key:
        _key_inside(axes)
    for old, _, get_limits, set_limits in before:
        first, last = get_limits()
        ends = min(*old, first, last), max(*old, first, last)
        set_limits(ends if first < last else ends[::-1])
    for line in set(axes.lines) - theirs:  # The user may zoom in.
        line.set_clip_on(True)
    make_legible(axes, skip=theirs)


def _key_inside(axes: Axes) -> None:
    """Put the key at the top, in as few rows as fit, and raise the upper limit to make room."""
    from matplotlib.font_manager import FontProperties

    labels = axes.get_legend_handles_labels()[1]
    width, height = axes.bbox.size * 72 / axes.figure.dpi  # points
    small = FontProperties(size='small').get_size_in_points()

    def needed(columns: int) -> float:
        parts = np.array_split(list(map(len, labels)), columns)
        return sum(_SAMPLE + _LETTER * float(part.max()) for part in parts)

    font = next((small * s for s in _FONTS if small * s * needed(1) < width), small * _FONTS[-1])
    columns = max((n for n in range(1, len(labels) + 1) if font * needed(n) < width), default=1)
    spacing = {'labelspacing': 0.25, 'columnspacing': 1, 'handletextpad': 0.5, 'borderpad': 0}
    style = {'fontsize': font, 'frameon': False, 'handlelength': 1.8, **spacing}
    axes.legend(loc='upper center', ncol=columns, **style)
    room = min(font * (_LINE * math.ceil(len(labels) / columns) + 1) / height, _MOST_ROOM)
    low, high = axes.get_ylim()
    axes.set_ylim(low, low + (high - low) / (1 - room))
