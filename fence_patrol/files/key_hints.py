"""Guess which key of a fleet file was meant: by its sense first, and then by its spelling."""

import difflib
import re
from collections.abc import Collection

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


def meant_by(key: str, known: Collection[str], given: Collection[str]) -> list[str]:
    """The likely keys, if any. One of the right sense need not be `known` in this place."""
    word = re.sub('[^a-z]', '', key.lower())
    for sense, keys in _SENSES.items():
        if re.fullmatch(sense, word):
            return [each for each in keys if each not in given] or keys
    head, _, tail = key.rpartition('_')
    # Keys that end alike all look close, so only the rest of the word can choose among them.
    rivals = {each.rpartition('_')[0]: each for each in known if each.endswith(f'_{tail}')}
    if head and len(rivals) > 1:
        close = [rivals[each] for each in difflib.get_close_matches(head, rivals, n=1)]
        return close or [each for each in rivals.values() if each not in given]
    return difflib.get_close_matches(key, list(known), n=1)
