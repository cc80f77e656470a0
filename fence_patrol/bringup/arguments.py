"""The launch files' arguments."""

from collections.abc import Collection, Sequence
from pathlib import Path

from fence_patrol.errors import InputError
from fence_patrol.model.checks import suggestion

DEFAULTS = {
    'fleet': 'default',
    'speed': '1',
    **dict.fromkeys(('duration', 'namespace', 'timing', 'wait', 'patience', 'rule'), ''),
    **dict.fromkeys(('warn_idleness', 'error_idleness', 'events', 'plot', 'summary'), ''),
    **dict.fromkeys(('record', 'web', 'dwell', 'plot_size', 'dpi'), ''),
    **dict.fromkeys(('start', 'rehearse', 'use_sim_time', 'watch'), 'false'),
    **dict.fromkeys(('clock', 'end_launch'), 'true'),
}


def full_namespace(pushed: str, given: str) -> str:
    """Our `namespace` argument, under the one that a parent launch file has pushed.

    An absolute one stands alone. A parent with an argument of the same name hands its value down
    to us, and has usually pushed it too, so that one is not added twice.
    """
    pushed, given = '/' + pushed.strip('/'), given.strip()
    if given.startswith('/') or not given:
        return given or pushed
    return pushed if pushed.endswith(f'/{given}') else f'{pushed.rstrip("/")}/{given}'


def typed_for(file: str, command_line: Sequence[str]) -> list[str]:
    """The names of the arguments typed for this launch file. None are, if another includes it."""
    named = 'fence_patrol' in command_line and Path(file).name in command_line
    if not (named or any(Path(word).resolve() == Path(file).resolve() for word in command_line)):
        return []
    return [word.partition(':=')[0] for word in command_line if ':=' in word]


def check_names(typed: Sequence[str], known: Collection[str], real: bool) -> list[str]:
    """Return a warning for each name that is not known, which launch itself would not mention.

    With `real` bases it is an error: a misspelt `rehearse` must not drive them.
    """
    problems = [
        f'there is no argument {name!r} here; {suggestion(name, known)}'
        for name in typed
        if name not in known
    ]
    if problems and real:
        raise InputError(problems[0])
    return problems
