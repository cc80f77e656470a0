"""How large a picture is to be."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.model import checks

_PER_INCH = {'in': 1.0, 'cm': 2.54, 'mm': 25.4}
_SIZE = re.compile(r'([\d.]+)\s*(in|cm|mm)?(?:\s*x\s*([\d.]+)\s*(in|cm|mm)?)?')
_WIDEST_USUAL = 12.0  # inches
_MOST_PIXELS = 15_000  # along one side


@dataclass(frozen=True)
class PictureSize:
    """Inches, and dots per inch. What is None is left to the picture."""

    width: float | None = None
    height: float | None = None
    dpi: float | None = None

    @classmethod
    def of(
        cls, size: str | float | Sequence[float] | None, dpi: str | float | None
    ) -> 'PictureSize':
        """From a width, a width and a height, or a text such as 7x4 or 18x10cm."""
        if isinstance(size, str):
            size = _inches(size) if size else None
        sides = [] if size is None else list(size) if isinstance(size, Sequence) else [size]
        if len(sides) > 2:
            raise InputError(f'plot_size is {size}; give a width, or a width and a height')
        sides = [checks.number('a side of plot_size, in inches,', each, 1, 50) for each in sides]
        if dpi is not None:
            dpi = values.number('dpi', dpi) if isinstance(dpi, str) else dpi
            most = _MOST_PIXELS // max(sides, default=_WIDEST_USUAL)
            dpi = checks.number('dpi', dpi, 30, most)
        width, height, *_ = (*sides, None, None)
        return cls(width, height, dpi)

    def inches(self, width: float, height: float) -> tuple[float, float]:
        """The size of a picture that is usually this large. A width alone keeps its shape."""
        return self.width or width, self.height or height * (self.width or width) / width


def _inches(text: str) -> list[float]:
    if not (match := _SIZE.fullmatch(text.strip().lower())):
        advice = 'write a width and a height, as in 7x4 (inches) or 18x10cm, or a width alone'
        raise InputError(f'plot_size is {values.shown(text)}; {advice}')
    width, first, height, second = match.groups()
    sides = (width, first or second), (height, second or first)
    return [values.number('plot_size', n) / _PER_INCH[unit or 'in'] for n, unit in sides if n]
