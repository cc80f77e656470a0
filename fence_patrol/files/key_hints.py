"""Advice on a key that a fleet file cannot have where it stands."""

import difflib
import re
from collections.abc import Collection, Iterator

from fence_patrol.files.fleet_schema import FLEET, Schema
from fence_patrol.model.checks import suggestion
from fence_patrol.model.hardware import GNSS_ADVICE

_SPEED = '(speed|velocity|vel|v)'
_FAST = '(top|max|maximum|full|fast|high|travel|transit|cruise|cruising|run|return|walk|walking)'
_SLOW = '(slow|low|min|search|searching|scan|scanning|sweep|sensing|guard|patrol|patrolling)'
_TURNING = '(turn|turning|angular|rotation|yaw)'
# What people call the keys, without the underscores.
_SENSES = {
    f'{_FAST}{_SPEED}|{_SPEED}{_FAST}': ['walk_speed'],
    f'{_SLOW}{_SPEED}|{_SPEED}{_SLOW}': ['patrol_speed'],
    f'(max)?{_TURNING}({_SPEED}|rate)': ['turn_speed'],
    f'{_SPEED}s?': ['patrol_speed', 'walk_speed'],
    f'{_TURNING}(time|delay)': ['turnaround'],
    '(start|initial)?(position|pos)': ['start'],
}
_GNSS = '.*(gps|gnss|navsat|rtk).*|fix(topic)?'
_ENDS = {'start': 'from', 'begin': 'from', 'end': 'to', 'until': 'to'}  # of a zone


def advice(key: str, known: Collection[str], given: Collection[str]) -> str:
    """What to do about a key that is not `known` where it stands, beside those `given`."""
    if ':' in key:
        return 'put a space after the colon'
    if 'from' in known and key in _ENDS:
        return f'did you mean {_ENDS[key]!r}?'
    if {'cmd_vel', 'hardware'} & {*known} and re.fullmatch(_GNSS, _letters(key)):
        return GNSS_ADVICE.format('TOPIC')
    if place := next(_places(key, FLEET), None):
        return f'it belongs {place}; check the indentation'
    if meant := _meant_by(key[:80], known, given):
        place = '' if meant[0] in known else f', {next(_places(meant[0], FLEET))}'
        return f'did you mean {" or ".join(map(repr, meant))}{place}?'
    return suggestion('', known)


def _letters(key: str) -> str:
    return re.sub('[^a-z]', '', key[:80].lower())


def _places(key: str, schema: Schema) -> Iterator[str]:
    """Where the key may stand, in this schema or within it."""
    if key in schema.keys:
        yield schema.place
    for part in schema.keys.values():
        if isinstance(part, Schema):
            yield from _places(key, part)


def _meant_by(key: str, known: Collection[str], given: Collection[str]) -> list[str]:
    """The likely keys: by sense, also from another place, and else by spelling."""
    for sense, keys in _SENSES.items():
        if re.fullmatch(sense, _letters(key)):
            return [each for each in keys if each not in given] or keys
    head, _, tail = key.rpartition('_')
    # Keys that end alike all look close, so only the rest of the word can choose among them.
    rivals = {each.rpartition('_')[0]: each for each in known if each.endswith(f'_{tail}')}
    if head and len(rivals) > 1:
        close = [rivals[each] for each in difflib.get_close_matches(head, rivals, n=1)]
        return close or [each for each in rivals.values() if each not in given]
    return difflib.get_close_matches(key, list(known), n=1)
