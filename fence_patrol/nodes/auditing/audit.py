"""fence_audit: listens to guards that others drive, and shows what the monitor would."""

import secrets
import time
import warnings
from functools import partial
from pathlib import Path
from typing import Any

from std_msgs.msg import String

from fence_patrol.auditing.live.live_audit import LiveAudit
from fence_patrol.auditing.live.reading import Reading
from fence_patrol.bringup.audit_run import PARAMETERS, AuditRequest
from fence_patrol.errors import FenceWarning
from fence_patrol.files.output import write_errors
from fence_patrol.model.checks import listed
from fence_patrol.nodes.auditing.guard_topic import GuardTopic
from fence_patrol.nodes.common.adaptive import AdaptiveTopics
from fence_patrol.nodes.common.parameters import parameter
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.messages import basics, diagnostics, places
from fence_patrol.nodes.outputs.monitor_outputs import Makers, MonitorOutputs
from fence_patrol.views.page.audit_content import audit_setting, audit_state
from fence_patrol.views.page.document import document
from fence_patrol.views.rviz.audit_scene import audit_scene

_PERIOD = 0.25
_PAUSE = 3  # times as long as a reading took, in which messages are taken in
_LONGEST_PAUSE = 1.5
_RESET = 'the simulator was reset: the time on /clock jumped back, and the audit ended there'
_NO_CLOCK = 'there is no time on /clock yet'


class AuditNode(ActiveNode):
    """It takes the monitor's name, so that what listens to a monitor listens to it too."""

    def __init__(self) -> None:
        super().__init__('fence_monitor')
        texts = {name: parameter(self, name, *told) for name, told in PARAMETERS.items()}
        with warnings.catch_warnings():
            warnings.simplefilter('ignore', FenceWarning)  # Its launcher has said them.
            request = AuditRequest.parse(texts, self.get_namespace())
        self._site, self._folder = request.criteria.site, Path(texts['folder'])
        self._simulated = bool(self.get_parameter('use_sim_time').value)
        told = request.criteria, request.options.duration, self._folder
        self._audit = audit = LiveAudit(*told, self._log, self._simulated)
        self._topics = AdaptiveTopics()
        self._topics.topics += [
            GuardTopic(self, feed.topic, partial(self._on_message, index))
            for index, feed in enumerate(audit.feeds)
        ]
        self._outputs = MonitorOutputs(self, self._site.fence)
        self._reports = self.create_publisher(String, 'fence/report', basics.LATCHED)
        self._nanos, self._reset = 0, False
        self._read_at = self._ended_at = self._listened = 0.0
        self._log(f'listening to {listed(request.criteria.options.topics)}')
        self._log(f'the fixes are kept in {self._folder} until the report')
        self._server = None
        if (port := request.options.web) is not None:
            from fence_patrol.views.page.server import PageServer

            names, run = [feed.name for feed in audit.feeds], secrets.token_hex(8)
            setting = audit_setting(self._site, names, Path(request.site).name, run)
            self._server = PageServer(document(setting), port, run=run)
            self._log(f'watch the audit at {self._server.address}')

    def tick(self, now: float, stopping: bool) -> float | None:
        """Publish a reading now and then. At the end, let the browsers fetch the last."""
        if self._audit.over:
            delay = self._server.exit_delay if self._server else 0.0
            return now + 0.05 if now < self._ended_at + delay else None
        if now >= self._read_at or stopping:
            self._topics.advance(now)
            for feed, topic in zip(self._audit.feeds, self._topics.topics):
                feed.wiring = ''.join(topic.problems()) or _NO_CLOCK * (not self._clock_time())
            reason = _RESET if self._reset else '' if stopping else None
            with write_errors(f'the fixes to {self._folder}'):
                reading = self._audit.read(self._clock_time() / 1e9, self._listened, reason)
            self._publish(reading, now)
            self._ended_at = time.monotonic()
            pause = min(max(_PAUSE * (self._ended_at - now), _PERIOD), _LONGEST_PAUSE)
            self._read_at = self._ended_at + pause
            self._listened += pause  # as planned, since a stall of our own is no guard's silence
        return self._read_at

    def _clock_time(self) -> int:
        nanos = self.get_clock().now().nanoseconds
        self._reset |= self._simulated and nanos < self._nanos
        self._nanos = self._nanos if self._reset else nanos
        return self._nanos

    def _on_message(self, index: int, message: Any) -> None:
        nanos = self._clock_time()
        if not (self._reset or self._audit.over):
            self._audit.hear(index, nanos, message)

    def _publish(self, reading: Reading, now: float) -> None:
        report, heard = reading.report, [guard.place for guard in reading.guards if guard.place]
        make = Makers(
            partial(places.points, heard, report.summary.duration),
            partial(audit_scene, self._site, reading),
            partial(diagnostics.diagnose_audit, report),
        )
        self._outputs.publish(report, now, make)
        self._reports.publish(String(data=report.to_json()))
        if self._server:
            self._server.show(audit_state(self._site, reading))

    def _log(self, words: str) -> None:
        self.get_logger().info(words)
