"""What all plots share. matplotlib is imported only when something is drawn."""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from fence_patrol.errors import InputError
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model.times import in_units, time_step, time_unit
from fence_patrol.views.plots.fonts import make_legible

FORMATS = ('.png', '.svg', '.pdf', '.jpg', '.jpeg', '.gif', '.html')
MOST_NAMES = 12
MISS = {'marker': 'o', 'color': 'black', 'fillstyle': 'none', 'markersize': 11, 'linestyle': ''}

_SMALLEST_FONT = 5.0  # points
_TITLE_LETTER = 0.0094  # inches, for each point of the usual font
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Fence patrol</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>svg { display: block; width: 100%; height: auto; max-height: 95vh; }</style>
"""
_SLACK = 1.3  # A picture can shrink by this factor before its text has to.
_WITH_THE_FONT = (
    *('axes.linewidth', 'axes.labelpad', 'axes.titlepad', 'lines.linewidth', 'lines.markersize'),
    *(f'{axis}tick.major.{key}' for axis in 'xy' for key in ('size', 'pad', 'width')),
)

Figure = Any
Axes = Any


def check_format(path: str | None) -> None:
    """Refuse a picture's name before the work rather than after."""
    if path and Path(path).suffix.lower() not in FORMATS:
        raise InputError(f'cannot draw {path}: its name must end in ' + ', '.join(FORMATS))


def new_figure(width: float, height: float, dpi: float = 110) -> Figure:
    """A figure of this size in inches that needs no display, and that a notebook shows."""
    from matplotlib import figure
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    made = figure.Figure(figsize=(width, height), dpi=dpi, constrained_layout=True)
    FigureCanvasAgg(made)
    made._repr_png_ = partial(_png, made)
    return made


@contextmanager
def sized_figure(
    size: PictureSize, width: float, height: float, font: float = 10, dpi: float = 110
) -> Iterator[Figure]:
    """A figure to draw on in this block: as usual for a picture, unless `size` says otherwise.

    In a much smaller one, the text shrinks too.
    """
    import matplotlib

    inches = size.inches(width, height)
    room = _SLACK * min(inches[0] / width, inches[1] / height)
    font = max(font * min(room, 1), _SMALLEST_FONT)
    scaled = {key: matplotlib.rcParams[key] * font / 10 for key in _WITH_THE_FONT}
    with matplotlib.rc_context({**scaled, 'font.size': font}):
        yield (figure := new_figure(*inches, size.dpi or dpi))
        make_legible(figure)


def save(figure: Figure, path: Path) -> None:
    """Write a still picture. A PDF gets TrueType fonts, since publishers refuse Type 3."""
    import matplotlib

    if path.suffix.lower() == '.html':
        figure.savefig(drawing := io.StringIO(), format='svg')
        path.write_text(_PAGE + '<svg' + drawing.getvalue().partition('<svg')[2], 'utf-8')
    elif path.suffix.lower() == '.gif':  # Only the latest matplotlib writes it by itself.
        from PIL import Image

        figure.savefig(pixels := io.BytesIO(), format='png')
        Image.open(pixels).convert('RGB').quantize(256).save(path)
    else:  # In memory, since matplotlib hides the error of a disk that fills up under a PDF.
        with matplotlib.rc_context({'pdf.fonttype': 42}):
            figure.savefig(data := io.BytesIO(), format=path.suffix[1:].lower() or None)
        path.write_bytes(data.getvalue())


def literal(text: str) -> str:
    """A user's text, so that matplotlib neither takes it for a formula nor hides it in a key."""
    printable = ''.join(each if each.isprintable() else '?' for each in text)
    return ' ' * text.startswith('_') + printable.replace('$', r'\$')


def set_title(figure: Figure, *lines: str) -> None:
    """Put these lines above everything, and wrap those that are too long."""
    import matplotlib

    letters = round(figure.get_figwidth() / (_TITLE_LETTER * matplotlib.rcParams['font.size']))
    parts = (part for line in lines for part in textwrap.wrap(line, letters, max_lines=3))
    if title := '\n'.join(map(literal, parts)):
        figure.suptitle(title)


def legend_above(axes: Axes, height: float = 1.0) -> None:
    """Put the key where it hides nothing."""
    place = {'loc': 'lower left', 'bbox_to_anchor': (0, height)}
    axes.legend(**place, ncol=6, frameon=False, fontsize='small')


def mark_times(axis: Any, name: str, remark: str = '', most: int | None = None) -> None:
    """Mark an axis of seconds in the unit that suits its final limits. `most` limits the ticks.

    Ticks that are less than that unit apart are written out, as in 2 h 30 min.
    """
    from matplotlib.ticker import MultipleLocator

    low, high = axis.get_view_interval()
    (unit, size), step = time_unit(high), time_step((high - low) / (most or 8))
    if 1 <= step < size:
        axis.set_label_text(f'{name}{remark}')
        axis.set_major_formatter(lambda value, _: in_units(value))
    else:
        unit, size = (unit, size) if step >= 1 else ('s', 1.0)
        axis.set_label_text(f'{name} ({unit}){remark}')
        axis.set_major_formatter(lambda value, _: f'{value / size:,.12g}')
    if size > 1:
        axis.set_major_locator(MultipleLocator(step))
    elif most:
        axis.get_major_locator().set_params(nbins=most)


def _png(figure: Figure) -> bytes:
    figure.savefig(data := io.BytesIO(), format='png', dpi=110)
    return data.getvalue()
