"""How a bouncing robot reacts to a contact. `model.fleet.RULES` lists the built-in rules."""

from fence_patrol.rules.loading import load_rule, rule_name, rule_of, rule_spec

__all__ = ['load_rule', 'rule_name', 'rule_of', 'rule_spec']
