"""The file that `--plot` names: a still picture, an animation or a page."""

from collections.abc import Callable
from pathlib import Path

from fence_patrol.analysis.warning import all_warnings
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model.fleet import Fleet
from fence_patrol.monitor.traces.frames import FrameRecorder
from fence_patrol.monitor.traces.history import History
from fence_patrol.planner.planning import Plan
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.page import content
from fence_patrol.views.page.document import document
from fence_patrol.views.plots.animation import animate
from fence_patrol.views.plots.figure import save
from fence_patrol.views.plots.plan_plot import plan_figure, run_schedule
from fence_patrol.views.plots.run_plot import run_figure

_PLAN_PERIODS = 12
_SERVED_ROOM = 10  # times as much of a run as a file keeps in full


def history_for(
    fleet: Fleet, path: str, *, served: bool = False, live: bool = False
) -> History | None:
    """What to keep for this file, and for a page that is `served` after the run, or `live`."""
    recorders = []
    if path.lower().endswith('.html'):
        recorders.append(FrameRecorder(fleet))
    elif served:
        recorders.append(FrameRecorder(fleet, room=_SERVED_ROOM))
    if live:
        recorders.append(FrameRecorder(fleet, live=True))
    return History(*recorders) if path or recorders else None


def page_of(run: FinishedRun) -> str:
    """The page that plays a run, from the first recorder of its history."""
    fleet, history, warnings = run.fleet, run.history, run.warnings
    shown = content.run_so_far(fleet, history, history.recorders[0], run.summary)
    if warnings is None:
        warnings = all_warnings(fleet, history.mode, run.summary)
    setting = content.setting(fleet, history.mode, Path(run.title).name, run.site)
    return document({**setting, **shown, 'warnings': warnings})


def write_picture(
    run: FinishedRun, path: Path, size: PictureSize, hurry: Callable[[], bool] = bool
) -> None:
    """Write the file. An animation has fewer frames once `hurry()`."""
    if path.suffix.lower() == '.html':
        path.write_text(page_of(run), 'utf-8')
    elif path.suffix.lower() == '.gif':
        animate(run, path, size, hurry)
    else:
        save(run_figure(run, size), path)


def write_plan(fleet: Fleet, plan: Plan, path: Path, title: str, size: PictureSize) -> None:
    """Write the picture of a plan. A page or an animation plays its schedule."""
    if path.suffix.lower() in ('.html', '.gif') and (history := history_for(fleet, path.name)):
        summary = run_schedule(fleet, plan, _PLAN_PERIODS, history)
        ideal = fleet.simulated().undisturbed()
        write_picture(FinishedRun(ideal, history, summary, title), path, size)
    else:
        save(plan_figure(fleet, plan, size), path)
