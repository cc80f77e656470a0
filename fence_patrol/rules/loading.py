"""Load the rule that a user names, which may be in a file."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from types import ModuleType

from fence_patrol.errors import InputError, RuleInterrupt
from fence_patrol.model import checks
from fence_patrol.model.fleet import rule_table
from fence_patrol.rules.error_location import error_text, line_of
from fence_patrol.rules.neighbours import neighbours_in
from fence_patrol.rules.rule import Choice, Rule, checked_rule

_LOADED = 'fence_patrol_rule_'  # begins the name of a module that was loaded from a file


def load_rule(spec: Choice) -> Choice:
    """What to put in `Fleet.rule` for a name, for 'FILE.py:Class' or for a class."""
    if not isinstance(spec, str):
        return checked_rule(spec, repr(spec))
    file, colon, name = spec.strip().rpartition(':')
    if colon or name.endswith('.py'):
        return _from_file(*((file, name) if colon and name.isidentifier() else (spec.strip(), '')))
    return checks.choice('rule', name.lower(), rule_table(name.lower()))


def rule_name(rule: Choice) -> str:
    """A short name, for tables and messages."""
    return rule if isinstance(rule, str) else rule.__name__


def rule_spec(rule: Choice) -> str:
    """The text by which another process can load the rule, if there is one; else its name."""
    if isinstance(rule, str) or not rule.__module__.startswith(_LOADED):
        return rule_name(rule)
    return f'{sys.modules[rule.__module__].__file__}:{rule.__name__}'


def own_imports(rule: Choice) -> Callable[[], AbstractContextManager[None]]:
    """What to run a rule in, so that it imports the files beside its own."""
    if isinstance(rule, str) or not rule.__module__.startswith(_LOADED):
        return nullcontext
    return neighbours_in(Path(str(sys.modules[rule.__module__].__file__)).parent).first


def _from_file(file: str, name: str) -> type[Rule]:
    path = Path(file).expanduser().resolve()
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f'cannot read the rule in {file}: {error.strerror}') from None
    key = _LOADED + hashlib.sha256(bytes(path) + source).hexdigest()[:16]
    if key not in sys.modules:
        module = ModuleType(key)
        module.__file__, sys.modules[key] = str(path), module
        (neighbours := neighbours_in(path.parent)).scan()
        try:
            with neighbours.first():
                exec(compile(source, path, 'exec'), vars(module))
        except BaseException as error:
            del sys.modules[key]
            if isinstance(error, KeyboardInterrupt):
                raise RuleInterrupt(f'{file} was still loading{line_of(error)}') from error
            raise InputError(f'cannot load {file}: {error_text(error)}') from None
    defined = vars(sys.modules[key])
    if name not in defined:
        rules = [n for n, each in defined.items() if _is_rule(each) and each.__module__ == key]
        advice = f'write {file}:{rules[0]}' if rules else 'define a subclass of fence_patrol.Rule'
        raise InputError(
            f'{file} has no class {name}; {advice}' if name else f'name the class: {advice}'
        )
    return checked_rule(defined[name], f'{name} in {file}')


def _is_rule(found: object) -> bool:
    return isinstance(found, type) and issubclass(found, Rule)
