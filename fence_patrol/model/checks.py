"""Checks on single values, with messages that say what is allowed."""

import difflib
import math
import re
import unicodedata
import zlib
from collections.abc import Collection, Iterable, Sequence
from numbers import Real
from typing import TypeVar

from fence_patrol.errors import FleetError

Item = TypeVar('Item')

SMALLEST = 1e-6
LARGEST = 1e9

_LONGEST_NAME = 64
_PLAIN_NAME = re.compile(r'[A-Za-z0-9_]+')
_LATIN = re.compile(r'LATIN \w+ (?:LETTER|LIGATURE) (?:DOTLESS )?([A-Z]{1,2})(?: WITH .*)?')
_TOPIC = re.compile(r'/?[A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*')
_RESERVED = re.compile(r'end|fence|fence_(world|monitor|planner|testbed|(crew|driver)_.*)')


def number(key: str, value: object, low: float = 0.0, high: float = LARGEST) -> float:
    """Return `value` as a float, if it is a number from `low` to `high`."""
    # A float is a Real, but testing for the abstract class is slow.
    if isinstance(value, bool) or not isinstance(value, (float, Real)) or math.isnan(value):
        raise FleetError(f'{key} is {value!r}, which is not a number', key)
    result = float(value)
    if result <= 0 < low:
        raise FleetError(f'{key} is {result:g}; it must be above zero', key)
    if not low <= result <= high:
        raise FleetError(f'{key} is {result:g}; it must be from {low:g} to {high:g}', key)
    return result


def whole(key: str, value: object, low: float = 0, high: float = LARGEST) -> int:
    """Return `value` as an int, if it is a whole number from `low` to `high`."""
    if (result := number(key, value, low, high)) % 1:
        raise FleetError(f'{key} is {result:g}; it must be a whole number', key)
    return int(result)


def finite(value: float) -> float | None:
    """None in place of an infinity, which JSON cannot hold."""
    return value if math.isfinite(value) else None


def set_numbers(record: object, *keys: str, low: float = 0.0, high: float = LARGEST) -> None:
    """Check these fields of a frozen dataclass, and store them as floats."""
    for key in keys:
        object.__setattr__(record, key, number(key, getattr(record, key), low, high))


def set_whole(record: object, key: str, low: int, high: int) -> None:
    """Check this field of a frozen dataclass, and store it as an int."""
    value = number(key, getattr(record, key), -math.inf, math.inf)
    if not low <= value <= high or value % 1:
        message = f'{key} is {value:.12g}; write a whole number from {low} to {high:,}'
        raise FleetError(message, key)
    object.__setattr__(record, key, int(value))


def seed(value: object) -> None:
    """Refuse anything but a whole number, 0 or more."""
    if isinstance(value, bool) or not isinstance(value, int) or value < 0:
        raise FleetError(f'seed is {value!r}; write a whole number, 0 or more', 'seed')


def pair(key: str, value: Collection[object], form: str) -> tuple[float, float]:
    """Return `value` as two floats. `form` says what they stand for."""
    instance(key, value, tuple, Collection)
    if len(value) != 2:
        raise FleetError(f'{key} is {list(value)}; write two numbers, {form}', key)
    first, second = (number(key, each, -LARGEST) for each in value)
    return first, second


def instance(key: str, value: object, *kinds: type, hint: str = '') -> None:
    """Refuse a value of any other type, which only a Python caller can give."""
    if not isinstance(value, kinds):
        found, wanted = type(value).__name__, kinds[0].__name__
        raise FleetError(f'{key} is of type {found}; it must be of type {wanted}{hint}', key)


def entries(key: str, values: Iterable[Item], kind: type[Item]) -> tuple[Item, ...]:
    """Return `values` as a tuple, if each is of this type."""
    instance(key, values, list, Iterable)
    found = tuple(values)
    for value in found:
        instance(f'an entry of {key}', value, kind)
    return found


def choice(key: str, value: str, allowed: Collection[str]) -> str:
    """Return `value`, if it is one of `allowed`."""
    if not isinstance(value, str) or value not in allowed:
        raise FleetError(f'{key} is {value!r}; {suggestion(str(value), allowed)}', key)
    return value


def suggestion(word: str, allowed: Collection[str]) -> str:
    """Name the allowed word that was probably meant, or else list them."""
    words = list(allowed)
    if close := difflib.get_close_matches(word, words, n=1):
        return f'did you mean {close[0]!r}?'
    return 'use one of ' + ', '.join(words[:12]) + (', ...' if len(words) > 12 else '')


def listed(names: Sequence[str]) -> str:
    """Names in a sentence, and only the first few of many."""
    if len(names) > 6:
        return f'{", ".join(names[:5])} and {len(names) - 5} more'
    return ' and '.join(filter(None, [', '.join(names[:-1]), *names[-1:]]))


def counted(number: int, one: str, many: str = '') -> str:
    """A number with its noun, as in '1 robot' and '1,500 robots'."""
    return f'{number:,} {one if number == 1 else many or one + "s"}'


def distance_text(metres: float) -> str:
    """How far off something is, as in '12.5 m' and '1,500 km'."""
    return f'{metres:,.1f} m' if metres < 10_000 else f'{metres / 1000:,.0f} km'


def robot_name(name: str, key: str = 'name') -> None:
    """Refuse a name that ROS, or the events file, could not carry."""
    instance(key, name, str)
    if len(name) > _LONGEST_NAME or not (_PLAIN_NAME.fullmatch(name) or _is_word(name)):
        words = ''.join(each if _is_word(f'a{each}') else ' ' for each in name[:200]).split()
        fixed = '_'.join(words)[:_LONGEST_NAME]
        raise FleetError(
            f'{key} is {name!r}, which ROS cannot use; write up to {_LONGEST_NAME} letters, '
            f'digits and underscores, such as {fixed if _is_word(fixed) else "r1"!r}',
            key,
        )
    if _RESERVED.fullmatch(ascii_name(name)):
        raise FleetError(f'{key} is {name!r}, which is reserved; choose another', key)


def ascii_name(name: str) -> str:
    """A name without its accents. Letters of other alphabets become their codes, as in u03b1."""
    if name.isascii():
        return name
    return _shortened(''.join(map(_ascii_letter, unicodedata.normalize('NFC', name))))


def ros_spelling(name: str) -> str:
    """The same, for ROS. That hides what begins with an underscore, and cannot parse two."""
    text = ascii_name(name)
    if text.startswith('_') or '__' in text:
        return _shortened('robot' * text.startswith('_') + re.sub('(?<=_)_', 'u005f', text))
    return text


def _shortened(text: str) -> str:
    if len(text) <= _LONGEST_NAME:
        return text
    return f'{text[: _LONGEST_NAME - 8]}{zlib.crc32(text.encode()):08x}'


def _is_word(text: str) -> bool:
    """Whether it is letters of any alphabet, with their marks, and digits and underscores."""
    kinds = ['L' if each == '_' or each.isalnum() else unicodedata.category(each) for each in text]
    return kinds[:1] == ['L'] and set(kinds) <= {'L', 'Mn', 'Mc'}


def _ascii_letter(letter: str) -> str:
    if (folded := letter if letter.isascii() else letter.casefold()).isascii():
        return folded
    if latin := _LATIN.fullmatch(unicodedata.name(letter, '')):
        return latin[1] if letter.isupper() else latin[1].lower()
    return f'u{ord(letter):04x}'


def topic(key: str, name: str) -> str:
    """Return `name`, if it is a ROS topic or namespace."""
    instance(key, name, str)
    if not _TOPIC.fullmatch(name) or len(name) > 150:
        raise FleetError(
            f'{key} is {name!r}, which ROS cannot use; write letters, digits and underscores '
            'between slashes, with no part that begins with a digit',
            key,
        )
    return name
