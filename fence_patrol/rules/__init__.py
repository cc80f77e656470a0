"""How a bouncing robot reacts to a contact. `model.fleet.RULES` lists the rules."""

import pkgutil
from typing import cast

from fence_patrol.model.fleet import RULES
from fence_patrol.rules.rule import Rule


def rule_named(name: str) -> type[Rule]:
    """The rule that a fleet names."""
    return cast(type[Rule], pkgutil.resolve_name(RULES[name]))
