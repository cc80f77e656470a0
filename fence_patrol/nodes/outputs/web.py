"""fence_web: serves the live page, and passes on what is pressed there."""

import math
import queue
from pathlib import Path
from typing import Any

from std_msgs.msg import String
from std_srvs.srv import SetBool, Trigger

from fence_patrol.analysis.warning import warnings_for
from fence_patrol.bringup.stages.stage import Call
from fence_patrol.model.checks import listed
from fence_patrol.nodes.common.parameters import run_parameters
from fence_patrol.nodes.common.spinning import ActiveNode
from fence_patrol.nodes.messages import basics
from fence_patrol.views.page.content import setting
from fence_patrol.views.page.document import document
from fence_patrol.views.page.server import PageServer

_TICK = 0.05
_REPEAT = 0.3  # seconds between two tries of a call; each may be made twice without harm
_SLOW, _PATIENCE = 1.0, 5.0  # seconds without an answer until the page says so, and the end
# Seconds for browsers to fetch the last state, and the same if none has yet.
_EXIT_DELAY, _LONG_EXIT_DELAY = 0.5, 1.5
_UNSEEN = 'the run ended before its page was opened; --plot run.html keeps a page'


class WebNode(ActiveNode):
    """The server has a thread of its own, which hands the presses over in a queue."""

    def __init__(self) -> None:
        super().__init__('fence_web')
        stage = run_parameters(self, 'web')
        options, self._buttons = stage.options, stage.buttons()
        self._pressed: queue.SimpleQueue[Call] = queue.SimpleQueue()
        # By service: the call, since when it is open, and its tries.
        self._open: dict[str, tuple[Call, float, list[Any]]] = {}
        self._unanswered: set[str] = set()
        self._refusal = '', -math.inf  # and until when it is shown
        self._callers: dict[str, Any] = {}
        self._stopped_at = math.inf
        for call in self._buttons['stop', '']:  # These must be ready when they are needed.
            self._caller(call)
        content = setting(stage.fleet, options.mode, Path(options.fleet).name, stage.site)
        content['warnings'] = warnings_for(stage.fleet, options.mode)
        actions = {action for action, _ in self._buttons}
        content |= {'simulated': 'lift' in actions, 'resumes': 'resume' in actions}
        self._server = PageServer(document(content), options.web or 0, self._press)
        self.create_subscription(String, 'fence/page', self._on_page, basics.LATCHED)
        self.get_logger().info(f'watch the run at {self._server.address}')

    def tick(self, now: float, stopping: bool) -> float | None:
        """Call the services for what was pressed, until they answer."""
        while not self._pressed.empty():
            call = self._pressed.get()
            if call in self._buttons['stop', '']:  # A late repeat of these would undo the stop.
                for start in self._buttons.get(('resume', ''), ()):
                    self._open.pop(start.service, None)
            self._open[call.service] = call, now, []
        for service, (call, since, tries) in list(self._open.items()):
            if reply := next((each.result() for each in tries if each.done()), None):
                if not reply.success:
                    self._refusal = f'{service} was refused: {reply.message}.', now + _PATIENCE
                del self._open[service]
                self._unanswered.discard(service)
            elif now - since > _PATIENCE:
                self.get_logger().warning(f'{service} does not answer')
                del self._open[service]
            elif self._caller(call).service_is_ready() and now >= since + _REPEAT * len(tries):
                data = call.data
                request = Trigger.Request() if data is None else SetBool.Request(data=data)
                tries.append(self._caller(call).call_async(request))
        self._unanswered |= {name for name, each in self._open.items() if now - each[1] > _SLOW}
        late = listed(sorted(self._unanswered))
        self._server.warning = late and f'That was not carried out: no answer from {late}.'
        if not late and now < self._refusal[1]:
            self._server.warning = self._refusal[0]
        if stopping:
            self._stopped_at = min(self._stopped_at, now)
        owed = self._server.opened and self._server.fetched is not self._server.state
        if now < self._stopped_at + (_LONG_EXIT_DELAY if owed else _EXIT_DELAY):
            return now + _TICK
        if not self._server.opened:
            self.get_logger().info(_UNSEEN)
        return None

    def _caller(self, call: Call) -> Any:
        if call.service not in self._callers:
            kind = Trigger if call.data is None else SetBool
            self._callers[call.service] = self.create_client(kind, call.service)
        return self._callers[call.service]

    def _press(self, action: str, robot: str) -> str:
        if (action, robot) not in self._buttons:
            return 'The page cannot do that in this run. It never arms a real base.'
        for call in self._buttons[action, robot]:
            self._pressed.put(call)
        return ''

    def _on_page(self, message: String) -> None:
        self._server.state = message.data
