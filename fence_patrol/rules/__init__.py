"""How a bouncing robot reacts to a contact. `model.fleet.RULES` lists the built-in rules."""

from fence_patrol.rules.loading import load_rule, rule_name, rule_spec
from fence_patrol.rules.rule import rule_of

__all__ = ['load_rule', 'rule_name', 'rule_of', 'rule_spec']
