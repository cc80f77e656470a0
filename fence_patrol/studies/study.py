"""What `sweep` and `compare` return."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence

from fence_patrol.errors import InputError, StudyWarning
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.files.rows import Row
from fence_patrol.model.checks import counted
from fence_patrol.studies.execution import BatchResult
from fence_patrol.studies.runs import Job
from fence_patrol.studies.tracing import Trace, trace_run
from fence_patrol.views.plots.figure import Axes, Figure
from fence_patrol.views.plots.given_axes import size_or_axes
from fence_patrol.views.text.study_tables import Paragraph, paragraphs_text


class Study(list[Row]):
    """What `compare` and `sweep` return: the list of the command's `rows`, each a dict.

    `print(study)` shows the command's table, and so does a notebook.
    """

    def __init__(self, rows: Iterable[Row], outcome: BatchResult, plan: Sequence[Job]) -> None:
        super().__init__(rows)
        self.runs = list(outcome.rows.values())  #: A row for each finished run.
        self.planned = len(plan)  #: How many runs were asked for.
        self.interrupted = outcome.interrupted  #: Whether it was stopped early, as by Ctrl-C.
        #: Sentences on the rules that failed, and on anything else that cost runs.
        self.failures = [*_rule_failures(self.runs), *filter(None, [outcome.failure])]
        self._jobs = [plan[index] for index in outcome.rows]

    @property
    def notes(self) -> list[str]:
        """The failures, and whether runs are missing."""
        missing = len(self.runs) < self.planned
        stopped = f'stopped after {len(self.runs)} of {counted(self.planned, "run")}'
        return self.failures + [stopped] * missing

    def figure(
        self,
        size: str | float | Sequence[float] | None = None,
        dpi: float | None = None,
        *,
        ax: Axes | Sequence[Axes] | None = None,
    ) -> Figure:
        """Draw the command's picture, and return the matplotlib figure.

        `size`, `dpi` and `ax` are as for `Trace.figure`, and one Axes gets the first panel. Those
        of `compare` are the idleness over time, and then `ratio`, `settling_time`, `mean_age` and
        `detection`. Those of `sweep` are the share that settled, the share that jammed, and
        `ratio`.
        """
        if not self:
            raise InputError('there is nothing to draw: no run was finished')
        return self.draw(size_or_axes(size, dpi, ax))

    def trace(self, index: int) -> Trace:
        """Repeat the run of `runs[index]`, and keep every robot's path."""
        return trace_run(self._jobs[index].run())

    def warn(self) -> None:
        """Issue the notes as warnings, at the line that asked for the study."""
        for note in self.notes:
            warnings.warn(note, StudyWarning, stacklevel=3)

    def draw(self, size: PictureSize) -> Figure:
        """The picture, for a size or `GivenAxes` that have been checked."""
        raise NotImplementedError

    def paragraphs(self) -> list[Paragraph]:
        """The command's tables and sentences."""
        raise NotImplementedError

    def __str__(self) -> str:
        return paragraphs_text(self.paragraphs())

    def _repr_html_(self) -> str:
        from fence_patrol.views.notebook import paragraphs_html  # It loads every result's view.

        return paragraphs_html([*self.paragraphs(), *self.notes])


def _rule_failures(runs: Sequence[Row]) -> list[str]:
    messages = defaultdict(list)
    for run in runs:
        if run['error']:
            messages[run['rule']].append(run['error'])
    return [
        f'{rule} failed in {len(each)} of its runs. The first time: {each[0]}'
        for rule, each in messages.items()
    ]
