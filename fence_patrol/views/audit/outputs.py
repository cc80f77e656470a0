"""The files that an audit is asked to write."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from fence_patrol.auditing.result import Audit
from fence_patrol.errors import InputError
from fence_patrol.files.bundled import locate
from fence_patrol.files.output import outputs
from fence_patrol.views.audit.lapse_file import check_lapses_path, save_lapses
from fence_patrol.views.audit.report_file import check_report_path, save_audit


@contextmanager
def audit_outputs(
    site: str, plot: str | None, lapses: str | None, summary: str | None, spare: Sequence[Path]
) -> Iterator[Callable[[Audit], None]]:
    """Refuse their names before the work, and yield what writes them after it."""

    def write(audit: Audit) -> None:
        # What was read from a folder, or for the fence, is known only now.
        survey = audit.site.fence.survey
        read = {Path(file).resolve() for guard in audit.guards for file in guard.files}
        for file in filter(None, files):
            if file.path.resolve() in read | {survey and survey.file}:
                raise InputError(f'cannot write {file.path}: this command already uses that file')
        data, table, report = files
        if data:
            data.write_text(json.dumps(audit.to_dict(), allow_nan=False) + '\n')
        if table:
            with table.writing() as draft:
                save_lapses(audit, draft)
        if report:
            with report.writing() as draft:
                save_audit(audit, draft, Path(site).stem)

    check_report_path(plot)
    check_lapses_path(lapses)
    with outputs(summary, lapses, plot, spare=[locate(site), *spare]) as files:
        yield write
