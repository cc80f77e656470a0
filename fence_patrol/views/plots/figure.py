"""What all plots share. matplotlib is imported only when something is drawn."""

from pathlib import Path
from typing import Any

from fence_patrol.errors import InputError

STILL = ('.png', '.svg', '.pdf', '.jpg')
ANY = (*STILL, '.gif', '.html')
MOST_NAMES = 12

Figure = Any
Axes = Any


def check_format(path: str | None, allowed: tuple[str, ...]) -> None:
    """Refuse a picture's name before the work rather than after."""
    if path and Path(path).suffix.lower() not in allowed:
        raise InputError(f'cannot draw {path}: its name must end in ' + ', '.join(allowed))


def new_figure(width: float, height: float) -> Figure:
    """A figure of this size in inches that needs no display."""
    from matplotlib import figure
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    made = figure.Figure(figsize=(width, height), dpi=110, constrained_layout=True)
    FigureCanvasAgg(made)
    return made


def save(figure: Figure, path: Path) -> None:
    """Write a still picture. A PDF gets TrueType fonts, since publishers refuse Type 3."""
    import matplotlib

    with matplotlib.rc_context({'pdf.fonttype': 42}):
        figure.savefig(path)


def legend_above(axes: Axes, height: float = 1.0) -> None:
    """Put the key where it hides nothing."""
    axes.legend(loc='lower left', bbox_to_anchor=(0, height), ncol=6, frameon=False, fontsize=9)
