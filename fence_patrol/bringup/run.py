"""One live run as its launcher sees it: the nodes to start, the files to keep, and the outcome."""

import json
import os
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from fence_patrol.bringup import environment, exit_reason
from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.bringup.stages import Stage
from fence_patrol.files.fleet_reader import files_of
from fence_patrol.files.output import outputs
from fence_patrol.files.recording.place import check_folder, clear_folder
from fence_patrol.model.status import FAILED, WAITING, Status
from fence_patrol.model.summary import Summary
from fence_patrol.model.times import time_text
from fence_patrol.monitor.report import Report, read_report
from fence_patrol.views.page.port import listen
from fence_patrol.views.plots import figure
from fence_patrol.views.text.results import summary_text


class Run:
    """Start its `nodes` with its `variables`, tell it how each ended, and then `close` it.

    It is `over` when its first node, such as the world, has ended, or when another has died
    before the robots set off. One robot on board has no monitor, and so no report.
    """

    def __init__(self, stage: Stage) -> None:
        fleet, options = stage.fleet, stage.options
        figure.check_format(options.plot)
        wanted = options.events, options.plot, options.summary
        spare = files_of(options.fleet, fleet)
        with ExitStack() as stack:
            self._outputs = stack.enter_context(outputs(*wanted, spare=spare))
            environment.require_packages(options, stage.extra)
            stack.enter_context(stage.claim())
            record = str(check_folder(options.record)) if options.record else ''
            self._record, self._record_is_new = record, not os.path.exists(record)
            if options.web:
                listen(options.web).close()
            made = tempfile.TemporaryDirectory(prefix='fence-patrol-', ignore_cleanup_errors=True)
            self.folder = Path(stack.enter_context(made))
            self.report_path = self.folder / 'report.json'
            events, plot, _ = (str(o.draft.absolute()) if o else '' for o in self._outputs)
            report = str(self.report_path)
            told = replace(options, events=events, plot=plot, record=record, report=report)
            self.nodes = replace(stage, options=told).nodes() + stage.programs(self.folder)
            self._held = stack.pop_all()
        self.variables = {**environment.node_variables(self.folder), **stage.variables()}
        self.over = False
        self._monitored = stage.measured
        self._fatal = self._undrawn = ''
        self._stopping = self._monitor_killed = False

    @property
    def report(self) -> Report | None:
        """The monitor's latest report."""
        return read_report(self.report_path)

    @property
    def began(self) -> bool:
        """Whether the robots have set off."""
        return not self._monitored or bool((report := self.report) and report.summary.duration)

    @property
    def reported(self) -> bool:
        """Whether the monitor has made its final report. It may still be drawing."""
        return bool((report := self.report) and report.final)

    @property
    def halted(self) -> bool:
        """Whether a fault keeps the fleet halted."""
        return bool((report := self.report) and report.summary.fault)

    def stop(self) -> None:
        """Note that the user has ended the run."""
        self.over = self._stopping = True

    def ended(self, node: NodeSpec, process: int, status: int) -> str:
        """Take in the end of a node. Return what to tell the user now, if anything."""
        news = self._ended(node, process, status)
        if self._fatal:
            exit_reason.note(self._fatal, self.folder, exit_reason.RUN)
        return news

    def _ended(self, node: NodeSpec, process: int, status: int) -> str:
        reason = exit_reason.read(self.folder, process)
        for output in filter(None, self._outputs):  # A node knows only the draft.
            reason = reason.replace(str(output.draft.absolute()), str(output.path))
        ending = f': {reason}' if reason else exit_reason.ending(status)
        news = f'{node.name or node.executable}{ending}'
        was_over, plot = self.over, self._outputs[1]
        if node is self.nodes[0]:
            self.over, self._fatal = True, self._fatal or (news if status else '')
            return ''
        if node.essential and not was_over:
            self.over, self._fatal = True, news
            return ''
        if not status:
            return ''
        self._monitor_killed |= status < 0 and node.executable == 'fence_monitor'
        if plot and node.executable == 'fence_monitor' and self.reported:  # It died as it drew.
            plot.discard()
            if reason:
                self._undrawn = reason
                return ''
            return f'{news}, before {plot.path} was drawn'
        if was_over and reason and status < 0:  # Its rule hung, so it had to be killed.
            self._fatal = self._fatal or reason
            return ''
        starting = not (report := self.report) or report.phase == WAITING
        if not was_over and (starting if self._monitored else reason):
            self.over, self._fatal = True, news
            return ''
        return news if not was_over or (reason and reason not in self._fatal) else ''

    def failure(self) -> str:
        """Why the run counts as failed, if it does."""
        report = self.report
        if self._stopping and not self.began:
            return ''
        if report and report.phase == FAILED:
            return report.reason
        if report and report.final and report.summary.fault and not self._fatal:
            return Status(report.phase, report.reason).failure  # The world's last status was lost.
        lost = self._monitored and not self.reported
        return (
            self._fatal or self._undrawn or 'the monitor was lost, so no picture was drawn' * lost
        )

    def summary(self) -> Summary | None:
        """The monitor's last figures."""
        if not (report := self.report):
            return None
        summary = report.summary
        if not report.final:
            note = f'The monitor was lost at {time_text(summary.duration)}; the figures end there.'
            summary = replace(summary, notes=(*summary.notes, note))
        reason = self._fatal or 'the monitor was lost' * bool(self.began and not report.final)
        return summary.failed(reason) if reason and not summary.failure else summary

    def text(self) -> str:
        """The same in words."""
        return summary_text(summary) if (summary := self.summary()) else ''

    def close(self) -> None:
        """Put the files in place, and give up the namespace. Nothing can be asked after this."""
        with self._held:
            summary, file = self.summary(), self._outputs[2]
            for output in filter(None, self._outputs[:2]):
                output.finished = True  # by the nodes
            if self.failure() or not self.began:
                for output in filter(None, self._outputs):
                    output.fall_short()
            if self._record and self._monitor_killed and not self.began:  # Or it did this itself.
                clear_folder(Path(self._record), remove=self._record_is_new)
            if summary and file:
                file.write_text(json.dumps(summary.to_dict(), allow_nan=False) + '\n')
