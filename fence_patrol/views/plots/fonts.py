"""Draw robots' names in alphabets that matplotlib's own font lacks."""

import functools
import re
from collections.abc import Container
from typing import Any

from fence_patrol.model.checks import ascii_name


def make_legible(figure: Any, skip: Container[Any] = ()) -> None:
    """Give each text a font that has its letters. If none is installed, spell it as ROS does."""
    from matplotlib import font_manager
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        words, usual = text.get_text(), font_manager.findfont(text.get_fontproperties())
        if text in skip or words.isascii() or _has(usual, words):
            continue
        fonts = (each for each in font_manager.fontManager.ttflist if 'Resort' not in each.name)
        if font := next((each for each in fonts if _has(each.fname, words)), None):
            text.set(fontfamily=font.name, fontweight=font.weight, fontstyle=font.style)
        else:
            text.set_text(re.sub(r'\S+', lambda word: ascii_name(word[0]), words))


def _has(font: str, words: str) -> bool:
    return set(map(ord, words.replace('\n', ''))) <= _letters(font)


@functools.lru_cache(maxsize=8)
def _letters(font: str) -> set[int]:
    from matplotlib.font_manager import get_font

    try:
        return set(get_font(font).get_charmap())
    except (OSError, RuntimeError):  # It is gone, or is no outline font.
        return set()
