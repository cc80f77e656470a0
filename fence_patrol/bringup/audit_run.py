"""A live audit as its launcher sees it: the node to start, and the report once that has ended."""

import re
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from fence_patrol.auditing import flags
from fence_patrol.auditing.criteria import Criteria
from fence_patrol.auditing.live.ending import final_audit
from fence_patrol.auditing.result import Audit
from fence_patrol.bringup import environment, exit_reason
from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.errors import FencePatrolError, InputError
from fence_patrol.files.bundled import locate
from fence_patrol.model import checks
from fence_patrol.options import Options, meaning
from fence_patrol.tracks.formats.source import check_guards
from fence_patrol.views.audit.outputs import audit_outputs
from fence_patrol.views.audit.summary import warning_lines
from fence_patrol.views.page.port import listen
from fence_patrol.views.text.audit import audit_report
from fence_patrol.views.text.progress import progress

MEANINGS = {
    'site': flags.SITE,
    'topics': 'a topic of fixes, poses or odometry for each guard, with spaces or commas between',
    **{name: flags.FLAGS[name.replace('_', '-')][1] for name in (*flags.LIVE, 'plot', 'lapses')},
    'duration': flags.DURATION,
    'use_sim_time': flags.SIM_TIME,
    'summary': "write the report's JSON to this file",
    **{name: meaning(name) for name in ('web', 'namespace', 'end_launch')},
}
# The node's, each with its meaning, and its default unless it is required.
PARAMETERS: dict[str, tuple[str, str | None]] = {
    **{name: (MEANINGS[name], None) for name in ('site', 'topics')},
    **{name: (MEANINGS[name], '') for name in (*flags.LIVE, 'duration', 'web')},
    'folder': ('where the fixes are kept for the report', None),
}
_OPTIONS = 'duration', 'web', 'use_sim_time', 'end_launch', 'plot', 'summary'


class AuditRequest(NamedTuple):
    """A live audit's arguments: as `texts`, and checked. Its topics have their full names."""

    texts: Mapping[str, str]
    site: str
    criteria: Criteria
    options: Options

    @classmethod
    def parse(cls, given: Mapping[str, Any], namespace: str) -> 'AuditRequest':
        """Read what is named in `MEANINGS`. What is empty keeps its default."""
        texts = {n: str(given[n]) for n in MEANINGS if given.get(n) not in (None, '')}
        options = Options.parse(
            {name: texts.get(name) for name in _OPTIONS} | {'namespace': namespace}
        )
        names = re.findall(r'[^\s,\'"[\]]+', texts.get('topics', ''))  # A list may be YAML's.
        for name, found in ('site', texts.get('site')), ('topics', names):
            if not found:
                raise InputError(f'{name} is missing: {MEANINGS[name]}')
        topics = [checks.topic('a topic', name) for name in names]
        topics = [each if each[0] == '/' else f'{options.namespace}/{each}' for each in topics]
        topics = list(dict.fromkeys(topics))
        check_guards(len(topics))
        criteria = Criteria.of(texts['site'], **flags.arguments({**texts, 'topics': topics}))
        return cls(texts, texts['site'], criteria, options)


class AuditRun:
    """To its launcher it is as a `Run`: start its `nodes`, tell it how they ended, and `close` it.

    The report is made here, from the fixes that the node has saved. So one that dies loses none.
    """

    reported = halted = False

    def __init__(self, request: AuditRequest) -> None:
        self._request, options = request, request.options
        with ExitStack() as stack:
            wanted = options.plot, request.texts.get('lapses'), options.summary
            spare = request.criteria.site.fence.files
            self._write = stack.enter_context(audit_outputs(request.site, *wanted, spare))
            environment.require_packages(options, '')
            stack.enter_context(environment.claim(options.namespace))
            if options.web:
                listen(options.web).close()
            made = tempfile.TemporaryDirectory(prefix='fence-patrol-', ignore_cleanup_errors=True)
            self.folder = Path(stack.enter_context(made))
            self._held = stack.pop_all()
        told: dict[str, str | float] = {n: t for n, t in request.texts.items() if n in PARAMETERS}
        told |= {'site': str(locate(request.site).resolve()), 'folder': str(self.folder)}
        self.nodes = [
            NodeSpec('fence_audit', None, {**told, 'use_sim_time': options.use_sim_time})
        ]
        self.variables = environment.node_variables(self.folder)
        self.over = False
        self.error: FencePatrolError | None = None

    @cached_property
    def result(self) -> Audit | None:
        """The report, once the node has ended. Without one, there is an `error`."""
        criteria, duration = self._request.criteria, self._request.options.duration
        try:
            with progress('auditing') as update:
                found = final_audit(criteria, self.folder, duration, update)
        except FencePatrolError as error:
            self.error = self.error or error
            return None
        if self.error:
            return replace(found, warnings=(*found.warnings, f'it ended early: {self.error}'))
        return found

    def stop(self) -> None:
        """Note that the user has ended the audit."""
        self.over = True

    def ended(self, node: NodeSpec, process: int, status: int) -> str:
        """Take in the end of the node. There is nothing to tell the user before the report."""
        reason = exit_reason.read(self.folder, process)
        if reason or (status and not self.over):
            kind = InputError if status == InputError.exit_status else FencePatrolError
            self.error = kind(reason or f'{node.executable}{exit_reason.ending(status)}')
        self.over = True
        return ''

    def failure(self) -> str:
        """Why it counts as failed, if it does."""
        return '' if self.result and not self.error else str(self.error)

    def text(self) -> str:
        """The report in words, after its warnings."""
        found = self.result
        return '\n'.join([*warning_lines(found), audit_report(found)]) if found else ''

    def close(self) -> None:
        """Write the files, drop the fixes, and give up the namespace."""
        with self._held:
            if self.result:
                self._write(self.result)
