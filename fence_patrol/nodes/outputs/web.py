"""fence_web: serves the live page, and passes on what is pressed there."""

import math
import secrets
from pathlib import Path
from typing import Any

from std_msgs.msg import String
from std_srvs.srv import SetBool, Trigger

from fence_patrol.analysis.warning import warnings_for
from fence_patrol.monitor.report import SILENCE
from fence_patrol.nodes.common.parameters import run_parameters
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.messages import basics
from fence_patrol.views.page.content import setting
from fence_patrol.views.page.document import document
from fence_patrol.views.page.presses import Call, Presses
from fence_patrol.views.page.server import PageServer

_TICK = 0.05
_UNSEEN = 'the run ended before its page was opened; --plot run.html keeps a page'


class WebNode(ActiveNode):
    """The server has a thread of its own."""

    def __init__(self) -> None:
        super().__init__('fence_web')
        stage = run_parameters(self, 'web')
        options, buttons, run = stage.options, stage.buttons(), secrets.token_hex(8)
        self._presses = Presses(buttons, self._send)
        self._callers: dict[str, Any] = {}
        self._stopped_at = math.inf
        for call in buttons['stop', '']:  # These must be ready when they are needed.
            self._caller(call)
        content = setting(stage.fleet, options.mode, Path(options.fleet).name, stage.site)
        content['warnings'] = warnings_for(stage.fleet, options.mode)
        actions = {action for action, _ in buttons}
        content |= {'simulated': 'lift' in actions, 'resumes': 'resume' in actions}
        content |= {'id': run, 'silence': SILENCE}
        self._server = PageServer(document(content), options.web or 0, self._presses.press, run)
        self.create_subscription(String, 'fence/page', self._on_page, basics.LATCHED)
        self.get_logger().info(f'watch the run at {self._server.address}')

    def tick(self, now: float, stopping: bool) -> float | None:
        """Pass on what was pressed. At the end, let the browsers fetch the last state."""
        self._presses.tick(now)
        if stopping:
            self._stopped_at = min(self._stopped_at, now)
        if now < self._stopped_at + self._server.exit_delay:
            return now + _TICK
        if not self._server.opened:
            self.get_logger().info(_UNSEEN)
        return None

    def _caller(self, call: Call) -> Any:
        if call.service not in self._callers:
            kind = Trigger if call.data is None else SetBool
            self._callers[call.service] = self.create_client(kind, call.service)
        return self._callers[call.service]

    def _send(self, call: Call) -> Any:
        request = Trigger.Request() if call.data is None else SetBool.Request(data=call.data)
        caller = self._caller(call)
        return caller.call_async(request) if caller.service_is_ready() else None

    def _on_page(self, message: String) -> None:
        self._server.show(message.data)
