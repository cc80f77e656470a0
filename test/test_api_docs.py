"""The Python reference has every public name, and explains every field and JSON key."""

import inspect
import re
from dataclasses import is_dataclass
from typing import get_args, get_type_hints

import pytest
from support.docs import ROOT

import fence_patrol
from fence_patrol import Fence, Fleet, Robot, load_fleet
from fence_patrol.auditing.result import Lapse
from fence_patrol.model.summary import ZoneMiss

PAGE = (ROOT / 'docs/reference/python.md').read_text()
ON_THE_PAGE = set(re.findall(r'^\.\. auto\w+:: (?:\S+\.)?(\w+)', PAGE, re.MULTILINE))
RESULTS = 'Summary', 'Plan', 'Analysis', 'Sizing', 'Audit', 'Export', 'Tuning'
INTERNAL = {'Audit.site', 'Audit.grid', 'Mission.rows', 'Firmware'}


def comments(result):
    """Each field's `#:` comment, which stands above it or after it."""
    found = re.findall(r'((?:    #: .*\n)*)    (\w+): .*?(  #: .*)?\n', inspect.getsource(result))
    return {name: above + after for above, name, after in found if above or after}


def own_fields(record):
    return [n for n in inspect.get_annotations(record) if f'{record.__name__}.{n}' not in INTERNAL]


def records_in(hint):
    if is_dataclass(hint) or hasattr(hint, '_fields'):
        return [hint] * (hint.__name__ not in {*INTERNAL, *RESULTS, 'Fleet'})
    return [record for each in get_args(hint) for record in records_in(each)]


def unnamed(names, text):
    return [name for name in names if f'`{name}`' not in text]


def test_every_public_name_is_in_the_reference():
    assert {*fence_patrol.__all__, 'Trace', 'Study'} <= ON_THE_PAGE


@pytest.mark.parametrize('name', RESULTS)
def test_every_field_of_a_result_and_of_its_parts_is_explained(name):
    result = getattr(fence_patrol, name)
    assert f'.. autoclass:: {name}()\n   :members:\n' in PAGE
    assert list(comments(result)) == own_fields(result)
    for field, comment in comments(result).items():
        first = comment.partition('#:')[2].partition('\n')[0]
        assert ': ' not in first, 'Sphinx would take what is before the colon for a type'
        for part in records_in(get_type_hints(result)[field]):
            text = part.__doc__ if part.__name__ in ON_THE_PAGE else comment
            assert not unnamed(own_fields(part), text), part


def test_the_parts_that_no_annotation_names_are_explained():
    for part in Lapse, ZoneMiss:
        assert part.__name__ in ON_THE_PAGE and not unnamed(own_fields(part), part.__doc__)


def test_every_json_key_is_a_documented_member_or_is_explained_by_to_dict(tmp_path):
    fleet = Fleet(Fence(4), [Robot('a', 1, 2)], target_idleness=9)
    results = [getattr(fence_patrol, each)(fleet) for each in ('simulate', 'analyze', 'size')]
    results.append(fence_patrol.audit(fleet, {'a': [(0, 0), (4, 4)]}))
    results.append(fence_patrol.export(load_fleet('solar_farm'), tmp_path))
    for result in results:
        kind = type(result)
        members = [n for n, each in vars(kind).items() if isinstance(each, property)]
        rest = set(result.to_dict()) - {*comments(kind), *members}
        assert not unnamed(rest, kind.to_dict.__doc__), kind
