"""The launch files' arguments."""

from collections.abc import Collection, Sequence
from pathlib import Path

from fence_patrol.errors import InputError
from fence_patrol.model.checks import suggestion
from fence_patrol.model.fleet import Fleet
from fence_patrol.options import Options

DEFAULTS = {
    'fleet': 'default',
    'speed': '1',
    **dict.fromkeys(('duration', 'namespace', 'timing', 'wait', 'patience'), ''),
    **dict.fromkeys(('warn_idleness', 'error_idleness'), ''),
    **dict.fromkeys(('start', 'rehearse'), 'false'),
}


def typed_for(file: str, command_line: Sequence[str]) -> list[str]:
    """The names of the arguments typed for this launch file. None are, if another includes it."""
    named = 'fence_patrol' in command_line and Path(file).name in command_line
    if not (named or any(Path(word).resolve() == Path(file).resolve() for word in command_line)):
        return []
    return [word.partition(':=')[0] for word in command_line if ':=' in word]


def check_names(
    typed: Sequence[str], known: Collection[str], fleet: Fleet, options: Options
) -> list[str]:
    """Return a warning for each name that is not known, which launch itself would not mention.

    With real bases it is an error: a misspelt `rehearse` must not drive them.
    """
    problems = [
        f'there is no argument {name!r} here; {suggestion(name, known)}'
        for name in typed
        if name not in known
    ]
    if problems and fleet.has_hardware and not options.rehearse:
        raise InputError(problems[0])
    return problems
