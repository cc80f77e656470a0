"""The rules of a study, in a form that can be sent to a worker."""

import threading
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from fence_patrol.errors import InputError
from fence_patrol.rules import load_rule, rule_name, rule_spec
from fence_patrol.rules.rule import Choice

_LOADING = threading.Lock()  # A worker's other threads must not see a half loaded file.


@dataclass(frozen=True)
class Policy:
    """`label` stands in the rows. `source` is a name, an absolute 'FILE.py:Class' or a class."""

    label: str
    source: Choice

    def load(self) -> Choice:
        """What to put in `Fleet.rule`."""
        with _LOADING:
            return load_rule(self.source)


def policies(rules: Choice | Iterable[Choice], taken: Iterable[str] = ()) -> list[Policy]:
    """Check these rules, and label each: a file as it was typed, and namesakes with a number."""
    found: dict[Choice, Policy] = {}
    used = Counter(taken)
    for given in rules if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]:
        rule = load_rule(given)
        if rule in found:
            continue
        in_a_file = rule_spec(rule) != rule_name(rule)
        label = given.strip() if in_a_file and isinstance(given, str) else rule_name(rule)
        used[label] += 1
        label += f' {used[label]}' * (used[label] > 1)
        found[rule] = Policy(label, rule_spec(rule) if in_a_file else rule)
    if not found:
        raise InputError('rules is empty; name at least one')
    return list(found.values())
