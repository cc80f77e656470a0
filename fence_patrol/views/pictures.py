"""The file that `--plot` names: a still picture, an animation or a page."""

from collections.abc import Callable, Sequence
from pathlib import Path

from fence_patrol.analysis.warning import all_warnings
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.monitor.traces.frames import FrameRecorder
from fence_patrol.monitor.traces.history import History
from fence_patrol.planner.planning import Plan
from fence_patrol.views.page import content
from fence_patrol.views.page.document import document
from fence_patrol.views.plots.animation import animate
from fence_patrol.views.plots.figure import save
from fence_patrol.views.plots.plan_plot import plan_figure, played
from fence_patrol.views.plots.run_plot import run_figure

_PLAN_PERIODS = 12


def recorders_for(fleet: Fleet, path: str) -> list[FrameRecorder]:
    """What a history has to keep for this file, beyond the usual."""
    return [FrameRecorder(fleet)] if path.lower().endswith('.html') else []


def page_of(
    fleet: Fleet,
    history: History,
    summary: Summary,
    title: str,
    site: Site | None = None,
    warnings: Sequence[str] | None = None,
) -> str:
    """The page that plays a finished run, from the first recorder of its history.

    It has the `warnings` that a run of this fleet prints, unless others are given.
    """
    recorder = history.recorders[0]
    history.capture(recorder)
    shown = content.progress(fleet, history, recorder, summary)
    if warnings is None:
        warnings = all_warnings(fleet, history.mode, summary)
    setting = content.setting(fleet, history.mode, Path(title).name, site)
    return document({**setting, **shown, 'warnings': warnings})


def write_picture(
    fleet: Fleet,
    history: History,
    summary: Summary,
    path: Path,
    title: str,
    size: PictureSize,
    hurry: Callable[[], bool] = bool,
    site: Site | None = None,
    warnings: Sequence[str] | None = None,
) -> None:
    """Write the file. An animation has fewer frames once `hurry()`."""
    if path.suffix.lower() == '.html':
        path.write_text(page_of(fleet, history, summary, title, site, warnings), 'utf-8')
    elif path.suffix.lower() == '.gif':
        animate(fleet, history, summary, path, size, hurry, site)
    else:
        save(run_figure(fleet, history, summary, size, site), path)


def write_plan(fleet: Fleet, plan: Plan, path: Path, title: str, size: PictureSize) -> None:
    """Write the picture of a plan. A page or an animation plays its schedule."""
    if path.suffix.lower() in ('.html', '.gif'):
        history = History(*recorders_for(fleet, path.name))
        summary = played(fleet, plan, _PLAN_PERIODS, history)
        write_picture(fleet.simulated().undisturbed(), history, summary, path, title, size)
    else:
        save(plan_figure(fleet, plan, size), path)
