"""fence_monitor: measures idleness from `fence/state`, and shows it."""

import contextlib
import math
import os
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from rclpy.duration import Duration
from sensor_msgs.msg import JointState
from std_msgs.msg import Header, String

from fence_patrol.analysis.warning import warnings_after
from fence_patrol.bringup import exit_reason
from fence_patrol.files.output import write_errors
from fence_patrol.files.recording.label import Label
from fence_patrol.model.status import WAITING, Status
from fence_patrol.model.summary import RehearsalReport
from fence_patrol.monitor.joints import JointReader
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.report import SILENCE, Report, make_report
from fence_patrol.nodes.common.parameters import run_parameters
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.messages import basics, diagnostics, places
from fence_patrol.nodes.outputs.monitor_outputs import Makers, MonitorOutputs
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.page.content import live_state
from fence_patrol.views.pictures import history_for, write_picture
from fence_patrol.views.rviz.scene import scene
from fence_patrol.views.text.results import summary_text
from fence_patrol.world.backpressure import DEPTH

_REPORT_PERIOD = 0.1
_LONGEST_TICK = 0.5
_PAGE_PERIOD = 0.19
_STATES_PER_ACKNOWLEDGEMENT = 50
_FINDING = 10.0  # seconds that the page's server may need to start, and to find this node
_END_WAIT = 1.0  # seconds that a monitor which is told to stop waits for the world's end


class MonitorNode(ActiveNode):
    """It believes motion alone. `fence/status` gives it the phase, the contacts and a jam."""

    def __init__(self) -> None:
        super().__init__('fence_monitor')
        stage = run_parameters(self, 'monitor')
        self._options, self._fleet = options, fleet = stage.options, stage.fleet
        self._site = site = stage.site
        self._joints = JointReader(fleet)
        self._history = history_for(fleet, options.plot, live=options.web is not None)
        self._observer: StateObserver | None = None
        self._status = Status()
        self._truth: RehearsalReport | None = None
        self._unacknowledged = 0
        self._report_at = self._page_at = -math.inf
        self._end_at = math.inf
        self._silence, self._ticked_at = 0.0, time.monotonic()
        self._recorder = None
        if options.record:
            from fence_patrol.nodes.outputs.recorder import Recorder

            label = Label(fleet, options.mode.name, site.kind if site else '', options.dwell)
            self._recorder = Recorder(self, options.record, label)
        self._outputs = MonitorOutputs(self, fleet.fence, self._record if self._recorder else None)
        self._level = 'OK'
        self._audited = self.create_publisher(Header, 'fence/audited', 10)
        self._reports = self.create_publisher(String, 'fence/report', basics.LATCHED)
        if options.web is not None:
            self._pages = self.create_publisher(String, 'fence/page', basics.LATCHED)
        self.create_subscription(JointState, 'fence/state', self._on_state, DEPTH)
        self.create_subscription(String, 'fence/status', self._on_status, basics.LATCHED)
        if fleet.has_hardware:
            self.create_subscription(String, 'testbed/truth', self._on_truth, basics.LATCHED)

    def tick(self, now: float, stopping: bool) -> float | None:
        """Publish a report now and then, and the summary at the end."""
        observer, status = self._observer, self._status
        if stopping:
            self._end_at = min(self._end_at, now + _END_WAIT)
        if self._recorder:
            self._recorder.tick(now)
        if observer is None:
            return None if stopping else math.inf
        # A pause of our own is no silence of the world's: its messages may be waiting.
        self._silence += min(now - self._ticked_at, _LONGEST_TICK)
        self._ticked_at = now
        if now > self._end_at or (status.over and observer.state.time >= status.time - 1e-9):
            self._finish(observer, now)
            return None
        if now >= self._report_at:
            self._report_at = now + _REPORT_PERIOD
            self._acknowledge(observer)
            self._report(observer, now, final=False)
        return self._report_at

    def destroy_node(self) -> None:
        """Finish a recording, however the process ends."""
        if recorder := getattr(self, '_recorder', None):
            recorder.close()
        super().destroy_node()

    def _record(self, topic: str, message: Any, latched: bool = False) -> None:
        if self._recorder:
            self._recorder.add(topic, message, latched)

    def _on_state(self, message: JointState) -> None:
        state = self._joints.read(message)
        if state is None:
            text = 'ignored a state that does not fit this fleet'
            self.get_logger().warning(text, throttle_duration_sec=5.0)
            return
        self._silence = 0.0
        self._record('fence/state', message)
        if self._recorder and state.time:
            self._recorder.keep()
        if self._observer is None:
            mode, dwell = self._options.mode, self._options.dwell
            self._observer = StateObserver(self._fleet, state, self._history, mode, dwell)
        else:
            self._observer.see(state)
            self._unacknowledged += 1
            if self._unacknowledged >= _STATES_PER_ACKNOWLEDGEMENT:
                self._acknowledge(self._observer)

    def _on_status(self, message: String) -> None:
        self._silence = 0.0
        self._record('fence/status', message, latched=True)
        self._status = Status.from_json(message.data) or self._status
        if self._history:
            self._history.add_status(self._status)

    def _on_truth(self, message: String) -> None:
        self._record('testbed/truth', message, latched=True)
        self._truth = RehearsalReport.from_json(message.data) or self._truth

    def _acknowledge(self, observer: StateObserver, word: str = '') -> None:
        self._unacknowledged = 0
        stamp = basics.stamp(round(observer.state.time * 1e9))
        self._audited.publish(Header(stamp=stamp, frame_id=word))

    def _report(self, observer: StateObserver, now: float, final: bool) -> Report:
        status = self._status
        if self._recorder and self._recorder.note:
            status = replace(status, notes=(*status.notes, self._recorder.note))
        report = make_report(observer, status, self._options, self._truth, self._lost(final))
        report = replace(report, final=final)
        self._publish(observer, report, now)
        if self._history and self._options.web is not None and (final or now >= self._page_at):
            self._page_at = now + _PAGE_PERIOD
            late = warnings_after(self._fleet, self._options.mode, report.summary) if final else []
            state = live_state(self._fleet, self._history, report, self._silence, late)
            self._pages.publish(String(data=state))
        text = report.to_json()
        self._reports.publish(String(data=text))
        if self._options.report:
            with contextlib.suppress(OSError):  # Its reader may be gone, with its folder.
                Path(self._options.report + '.new').write_text(text)
                os.replace(self._options.report + '.new', self._options.report)
        return report

    def _publish(self, observer: StateObserver, report: Report, now: float) -> None:
        make = Makers(
            partial(places.poses, self._fleet.fence, observer.state),
            partial(scene, observer, report, self._site),
            partial(diagnostics.diagnose, report, self._fleet),
        )
        self._outputs.publish(report, now, make, observer.mode.carries_items(self._fleet))
        if report.level != self._level:
            self._level = report.level
            self.get_logger().warning(f'{report.level}: {report.message}')

    def _lost(self, final: bool) -> str:
        """Why the run may be going on unseen, if it may."""
        if self._status.over:
            return ''
        if final:
            return 'the end of the run was not seen'
        silent = self._silence > SILENCE and self._status.phase != WAITING
        return 'there is no news from the world' * silent

    def _finish(self, observer: StateObserver, now: float) -> None:
        if not self._status.over and (reason := exit_reason.read(None, exit_reason.RUN)):
            self._status = replace(self._status.ended(reason), time=observer.state.time)
        options, summary = self._options, self._report(observer, now, final=True).summary
        if self._recorder:
            self._recorder.close()
        self._acknowledge(observer, 'final')
        if self._history and options.plot:
            run = FinishedRun(self._fleet, self._history, summary, options.fleet, self._site)
            size = options.picture_size
            with write_errors(options.plot):
                write_picture(run, Path(options.plot), size, lambda: self.stop.requested)
        if not options.report:
            print(summary_text(summary), flush=True)
        if options.web is not None:
            self._hand_over_page()

    def _hand_over_page(self) -> None:
        """A short run may end before the page's server has found us. It needs our last state."""
        deadline = time.monotonic() + _FINDING
        while not self._pages.get_subscription_count():
            if self.stop.requested or time.monotonic() > deadline:
                return
            time.sleep(0.05)
        patience = _END_WAIT if self.stop.requested else _FINDING
        self._pages.wait_for_all_acked(Duration(seconds=patience))


def make_monitor() -> MonitorNode:
    """The node, in a process that gives way to others."""
    # Every state wakes the monitor. As a batch process it then no longer pushes the world off its
    # core, which makes lockstep about a fifth faster on two cores.
    with contextlib.suppress(AttributeError, OSError):
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    return MonitorNode()
