"""Hand the runs of a study to an executor, and keep what comes back."""

import queue
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing
from dataclasses import dataclass

from fence_patrol.errors import FencePatrolError, InputError
from fence_patrol.files.rows import Row
from fence_patrol.studies.runs import Job

_WORTH_COMPILING = 25_000  # contacts, which plain Python does while the machine code would load
# Short runs travel together, in batches small enough that an interruption loses little.
_BATCH_CONTACTS = 100_000
_FEWEST_BATCHES = 200
_UNDER_WAY = 4096  # batches that an executor holds at a time
_NEEDS = (
    'each worker needs fence_patrol and your rule: its file at the same path, or a class that '
    'can be pickled'
)


@dataclass(frozen=True)
class BatchResult:
    """The rows of the finished jobs, by the job's index, and why the others are missing."""

    rows: dict[int, Row]
    interrupted: bool
    failure: str


def run_all(
    jobs: Sequence[Job],
    contacts: float,
    executor: Executor | None,
    progress: Callable[[float], None] | None,
) -> BatchResult:
    """Get the row of each job, which is a run of about this many contacts.

    Ctrl-C, or an executor that fails after its first rows, ends the work and keeps the rows.
    """
    if executor is not None and not callable(getattr(executor, 'submit', None)):
        raise InputError('executor must be a concurrent.futures.Executor, or None')
    if progress is not None and not callable(progress):
        raise InputError('progress must be a function that takes the fraction done')
    compiled = contacts * len(jobs) > _WORTH_COMPILING
    if executor is None:
        results = ((index, job.row(compiled)) for index, job in enumerate(jobs))
    else:
        size = max(int(min(_BATCH_CONTACTS / contacts, len(jobs) / _FEWEST_BATCHES)), 1)
        results = _remotely(executor, jobs, compiled, size)
    rows: dict[int, Row] = {}
    interrupted, failure = False, ''
    try:
        with closing(results):
            for index, row in results:
                rows[index] = row
                if progress:
                    progress(len(rows) / len(jobs))
    except KeyboardInterrupt:
        interrupted = True
    except FencePatrolError as error:
        if not rows:
            raise
        failure = str(error)
    return BatchResult(dict(sorted(rows.items())), interrupted, failure)


def _remotely(
    executor: Executor, jobs: Sequence[Job], compiled: bool, size: int
) -> Generator[tuple[int, Row], None, None]:
    """Yield rows as they come. What is left at the end is cancelled, and the executor lives on."""
    firsts = iter(range(0, len(jobs), size))
    waiting: dict[Future[list[Row]], int] = {}
    done: queue.SimpleQueue[Future[list[Row]]] = queue.SimpleQueue()
    try:
        while True:
            while len(waiting) < _UNDER_WAY and done.empty() and (first := next(firsts, -1)) >= 0:
                future = executor.submit(_batch, jobs[first : first + size], compiled)
                waiting[future] = first
                future.add_done_callback(done.put)
            if not waiting:
                return
            future = done.get()
            yield from enumerate(future.result(), waiting.pop(future))
    except FencePatrolError:
        raise
    except Exception as error:  # Each executor has its own ways to fail.
        raise FencePatrolError(f'a worker failed with {error!r}; {_NEEDS}') from error
    finally:
        for future in waiting:
            future.cancel()


def _batch(jobs: Sequence[Job], compiled: bool) -> list[Row]:
    return [job.row(compiled) for job in jobs]
