"""The rules, and the interface that they share."""

from dataclasses import replace

import pytest
from support.fleets import contacts_of, random_fleet

from fence_patrol import Robot, Rule
from fence_patrol.model.fleet import RULES
from fence_patrol.rules.retreat import Retreat
from fence_patrol.rules.rule import CONTACT_KINDS, Touch, rule_class


@pytest.mark.parametrize(
    ('name', 'answers'), [('reverse', [2, -1, -1, 2]), ('retreat', [2, -1, 2, -1])]
)
def test_the_answer_to_each_kind_of_contact(name, answers):
    rule = rule_class(name)(Robot('a', 1, 2))
    kinds = 'left_front', 'right_front', 'left_rear', 'right_rear'
    assert [rule.react(Touch(0.0, *CONTACT_KINDS[kind])) for kind in kinds] == answers


class Counting(Retreat):
    asked = 0

    def react(self, touch):
        Counting.asked += 1
        return super().react(touch)


def test_a_rule_with_memory_is_asked_at_every_contact_by_the_same_engine(monkeypatch):
    monkeypatch.setitem(RULES, 'counting', f'{__name__}:Counting')
    fleet = random_fleet(3, rule='retreat')
    found = contacts_of(replace(fleet, rule='counting'), contacts=300)
    assert found == contacts_of(fleet, contacts=300)
    assert Counting.asked == len(fleet.robots) + sum(2 - c[1:3].count('end') for c in found)


def test_a_rule_that_says_it_compiles_needs_only_react():
    class Away(Rule):
        compiles = True

        def react(self, touch):
            return -touch.side * self.robot.speed_towards(-touch.side)

    fleet = random_fleet(3, rule='retreat')
    found = contacts_of(replace(fleet, rule=Away), contacts=300)
    assert found == contacts_of(fleet, contacts=300)
