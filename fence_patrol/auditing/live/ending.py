"""The report at the end of a live audit."""

import json
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from fence_patrol.auditing import window
from fence_patrol.auditing.audit import judge
from fence_patrol.auditing.criteria import Criteria
from fence_patrol.auditing.result import Audit
from fence_patrol.errors import FencePatrolError
from fence_patrol.model.times import time_text
from fence_patrol.tracks.formats import guards, spool
from fence_patrol.tracks.formats.source import Source


def final_audit(
    criteria: Criteria, folder: Path, duration: float | None, progress: Callable[[float], None]
) -> Audit:
    """The audit that a bag of the same messages gets, from the spool in this folder.

    Its index has `warnings` too, and the `silence` after the last fix that is to be judged.
    """
    if not (file := folder / spool.INDEX).exists():
        raise FencePatrolError('it had not begun to listen, so there is no report')
    saved = json.loads(file.read_text())
    warnings, silence = saved['warnings'], saved['silence']
    parts = spool.read(Source(file, criteria.options, warnings.append, lambda *_: None))
    if not (tracks := [replace(each, files=()) for each in guards.join(parts, warnings.append)]):
        raise FencePatrolError('; '.join(['no fix was heard, so there is no report', *warnings]))
    dated = window.are_dated(tracks)
    start, asked = criteria.bounds(dated)
    first, last = window.extent(tracks)
    if silence and asked is None:
        warnings.append(
            f'no guard was heard in the last {time_text(silence, ".0f")}; an audit of a bag '
            'judges that time only with --until'
        )
    limit = (first if start is None else start) + (duration or math.inf)
    end = min(last + silence, limit, math.inf if asked is None else asked)
    return judge(replace(criteria, end=(end, dated)), tracks, warnings, progress)
