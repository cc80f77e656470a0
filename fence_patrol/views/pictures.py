"""The file that `--plot` names: a still picture, an animation or a page."""

from collections.abc import Callable
from pathlib import Path

from fence_patrol.files.picture_size import PictureSize
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.monitor.film import Film
from fence_patrol.monitor.history import History
from fence_patrol.views.page import content
from fence_patrol.views.page.document import document
from fence_patrol.views.plots.animation import animate
from fence_patrol.views.plots.figure import save
from fence_patrol.views.plots.run_plot import run_figure


def films_for(fleet: Fleet, path: str) -> list[Film]:
    """What a history has to keep for this file, beyond the usual."""
    return [Film(fleet)] if path.lower().endswith('.html') else []


def page_of(
    fleet: Fleet, history: History, summary: Summary, title: str, site: Site | None = None
) -> str:
    """The page that plays a finished run, from the first film of its history."""
    film = history.films[0]
    history.shoot(film)
    played = content.progress(fleet, history, film, summary)
    return document({**content.setting(fleet, history.mode, Path(title).name, site), **played})


def write_picture(
    fleet: Fleet,
    history: History,
    summary: Summary,
    path: Path,
    title: str,
    size: PictureSize,
    hurry: Callable[[], bool] = bool,
    site: Site | None = None,
) -> None:
    """Write the file. An animation has fewer frames once `hurry()`."""
    if path.suffix.lower() == '.html':
        path.write_text(page_of(fleet, history, summary, title, site), 'utf-8')
    elif path.suffix.lower() == '.gif':
        animate(fleet, history, summary, path, size, hurry, site)
    else:
        save(run_figure(fleet, history, summary, size, site), path)
