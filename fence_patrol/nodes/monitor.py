"""fence_monitor: measures idleness from `fence/state`, and shows it."""

import contextlib
import json
import math
import os
from dataclasses import replace
from pathlib import Path

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseArray
from nav_msgs.msg import Path as PathMessage
from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64, Header, String
from visualization_msgs.msg import MarkerArray

from fence_patrol.model.modes import carries_items
from fence_patrol.model.status import Status
from fence_patrol.model.summary import RehearsalReport
from fence_patrol.monitor.history import History
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.report import Report, make_report
from fence_patrol.nodes.messages import basics, diagnostics, places
from fence_patrol.nodes.messages.markers import marker_array
from fence_patrol.nodes.messages.state import StateCodec
from fence_patrol.nodes.parameters import run_parameters
from fence_patrol.nodes.spinning import ActiveNode
from fence_patrol.views.rviz_scene import scene
from fence_patrol.views.text import summary_text
from fence_patrol.world.backlog import DEPTH

_REPORT_PERIOD = 0.1
_DIAGNOSTICS_PERIOD = 1.0
_STATES_PER_ACKNOWLEDGEMENT = 50
_LAST_WORD = 1.0  # seconds that a monitor which is told to stop waits for the world's end


class MonitorNode(ActiveNode):
    """It believes motion alone. `fence/status` gives it the phase, the contacts and a jam."""

    def __init__(self) -> None:
        super().__init__('fence_monitor')
        self._options, self._fleet = run_parameters(self, 'monitor')
        self._codec = StateCodec(self._fleet)
        self._history = History() if self._options.plot else None
        self._observer: StateObserver | None = None
        self._status = Status()
        self._truth: RehearsalReport | None = None
        self._unacknowledged = 0
        self._report_at = self._diagnostics_at = -math.inf
        self._end_at = math.inf
        self._level = 'OK'
        self._audited = self.create_publisher(Header, 'fence/audited', 10)
        self._figures = [
            self.create_publisher(Float64, f'fence/{name}', 10)
            for name in ('idleness', 'optimal_idleness', 'idleness_ratio', 'recent_idleness')
        ]
        self._deliveries = self.create_publisher(DiagnosticStatus, 'fence/deliveries', 10)
        self._reports = self.create_publisher(String, 'fence/report', basics.LATCHED)
        self._markers = self.create_publisher(MarkerArray, 'fence/markers', 1)
        self._poses = self.create_publisher(PoseArray, 'fence/poses', 10)
        self._path = self.create_publisher(PathMessage, 'fence/path', basics.LATCHED)
        self._path.publish(places.path(self._fleet.fence))
        self._diagnostics = self.create_publisher(DiagnosticArray, '/diagnostics', 10)
        self.create_subscription(JointState, 'fence/state', self._on_state, DEPTH)
        if self._fleet.has_hardware:
            self.create_subscription(String, 'testbed/truth', self._on_truth, basics.LATCHED)
        self.create_subscription(String, 'fence/status', self._on_status, basics.LATCHED)

    def tick(self, wall: float, stopping: bool) -> float | None:
        """Publish a report now and then, and the summary at the end."""
        observer, status = self._observer, self._status
        if stopping:
            self._end_at = min(self._end_at, wall + _LAST_WORD)
        if observer is None:
            return None if stopping else math.inf
        if wall > self._end_at or (status.over and observer.state.time >= status.time - 1e-9):
            self._finish(observer, wall)
            return None
        if wall >= self._report_at:
            self._report_at = wall + _REPORT_PERIOD
            self._acknowledge(observer)
            self._publish(
                observer, make_report(observer, status, self._options, self._truth), wall
            )
        return self._report_at

    def _on_state(self, message: JointState) -> None:
        state = self._codec.read(message)
        if state is None:
            text = 'ignored a state that does not fit this fleet'
            self.get_logger().warning(text, throttle_duration_sec=5.0)
        elif self._observer is None:
            self._observer = StateObserver(self._fleet, state, self._history, self._options.mode)
        else:
            self._observer.see(state)
            self._unacknowledged += 1
            if self._unacknowledged >= _STATES_PER_ACKNOWLEDGEMENT:
                self._acknowledge(self._observer)

    def _on_status(self, message: String) -> None:
        self._status = Status.from_json(message.data) or self._status

    def _on_truth(self, message: String) -> None:
        with contextlib.suppress(TypeError, ValueError):
            self._truth = RehearsalReport(**json.loads(message.data))

    def _acknowledge(self, observer: StateObserver, word: str = '') -> None:
        self._unacknowledged = 0
        self._audited.publish(
            Header(stamp=basics.stamp(round(observer.state.time * 1e9)), frame_id=word)
        )

    def _publish(self, observer: StateObserver, report: Report, wall: float) -> None:
        summary = report.summary
        figures = (
            summary.idleness,
            summary.optimal_idleness,
            summary.ratio,
            summary.recent_idleness,
        )
        for publisher, figure in zip(self._figures, figures):
            if figure is not None:
                publisher.publish(Float64(data=figure))
        if self._poses.get_subscription_count():
            self._poses.publish(places.poses(self._fleet.fence, observer.state))
        if carries_items(self._fleet, self._options.mode):
            self._deliveries.publish(diagnostics.deliveries(summary))
        if self._markers.get_subscription_count():
            self._markers.publish(marker_array(scene(observer, report)))
        if report.level != self._level:
            self.get_logger().warning(f'{report.level}: {report.message}')
        if report.level != self._level or wall >= self._diagnostics_at or report.final:
            self._level, self._diagnostics_at = report.level, wall + _DIAGNOSTICS_PERIOD
            array = diagnostics.diagnose(report, self._fleet, diagnostics.source(self))
            array.header.stamp = self.get_clock().now().to_msg()
            self._diagnostics.publish(array)
        text = report.to_json()
        self._reports.publish(String(data=text))
        if self._options.report:
            with contextlib.suppress(OSError):  # Its reader may be gone, with its folder.
                Path(self._options.report + '.new').write_text(text)
                os.replace(self._options.report + '.new', self._options.report)

    def _finish(self, observer: StateObserver, wall: float) -> None:
        report = make_report(observer, self._status, self._options, self._truth)
        report = replace(report, final=True)
        self._publish(observer, report, wall)
        self._acknowledge(observer, 'final')
        if self._history:
            from fence_patrol.views.run_plot import draw_run

            path, stop = Path(self._options.plot), self.stop
            draw_run(self._fleet, self._history, report.summary, path, lambda: stop.requested)
        if not self._options.report:
            print(summary_text(report.summary), flush=True)


def make_nodes() -> list[Node]:
    """The nodes of this executable."""
    # Every state wakes the monitor. As a batch process it then no longer pushes the world off its
    # core, which makes lockstep about a fifth faster on two cores.
    with contextlib.suppress(AttributeError, OSError):
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    return [MonitorNode()]
