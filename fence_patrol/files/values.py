"""Read numbers, switches and choices as people type them, in files and in options alike."""

import math
import re
from collections.abc import Collection

from fence_patrol.errors import FleetError
from fence_patrol.model import checks
from fence_patrol.model.times import DAY, HOUR, MINUTE

DECIMAL = r'[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?'
_NUMBER = re.compile(rf'({DECIMAL})(?:\s*/\s*({DECIMAL}))?\s*([^\d\s.,:_/+-]\S*)?')
_PART_OF_TIME = re.compile(rf'\s*({DECIMAL}(?:\s*/\s*{DECIMAL})?)\s*([^\W\d]+)')
_TIME_UNITS = {
    'ms': 1e-3,
    **dict.fromkeys(('s', 'sec', 'secs', 'second', 'seconds'), 1.0),
    **dict.fromkeys(('min', 'mins', 'minute', 'minutes'), MINUTE),
    **dict.fromkeys(('h', 'hr', 'hrs', 'hour', 'hours'), HOUR),
    **dict.fromkeys(('d', 'day', 'days'), DAY),
}
_SWITCHES = {
    **dict.fromkeys(('true', 'yes', 'on', '1'), True),
    **dict.fromkeys(('false', 'no', 'off', '0'), False),
}


def number(key: str, text: str, unit: str = '') -> float:
    """Read a decimal or a fraction. The value's own SI `unit` may follow; no other may."""
    text = text.strip()
    if len(text) > 100:
        raise _refusal(key, text, ', which is too long for a number')
    if not (match := _NUMBER.fullmatch(text)):
        if re.match(r'[+-]?[0-9.]*,[0-9]', text):
            advice = 'write a decimal point, as in 0.5, and no comma in a number'
            raise _refusal(key, text, f'; {advice}')
        raise _refusal(key, text, ', which is not a number; write one like 0.5, 5e-1 or 1/2')
    top, bottom, suffix = match.groups()
    if suffix and suffix != unit:
        wanted = f'convert it to {unit} and write' if unit else 'write'
        raise _refusal(key, text, f', with the unit {suffix!r}; {wanted} the number alone')
    divisor = float(bottom or 1)
    if divisor == 0 or not math.isfinite(float(top) / divisor):
        raise _refusal(key, text, ', which is not a finite number')
    return float(top) / divisor


def seconds(key: str, text: str) -> float:
    """Read a time, such as 90, 90 s, 10min, 1.5 h or 1h 30min."""
    text = text.strip()
    if len(text) > 100 or ',' in text or ((plain := _NUMBER.fullmatch(text)) and not plain[3]):
        return number(key, text)
    parts = _PART_OF_TIME.findall(text)
    for figure, unit in parts:
        if unit.lower() == 'm':
            advice = f'for minutes write {figure}min'
            raise _refusal(key, text, f', and m could be metres or minutes; {advice}')
        if unit.lower() not in _TIME_UNITS:
            raise _refusal(key, text, f', with the unit {unit!r}; use ms, s, min, h or d')
    sizes = [_TIME_UNITS[unit.lower()] for _, unit in parts]
    signed = len(parts) > 1 and any(figure[0] in '+-' for figure, _ in parts)
    if not parts or signed or _PART_OF_TIME.sub('', text) or sizes != sorted(set(sizes))[::-1]:
        advice = 'write one like 90, 90s, 10min or 1h 30min'
        raise _refusal(key, text, f', which is not a number of seconds or a time; {advice}')
    return sum(number(key, figure) * size for (figure, _), size in zip(parts, sizes))


def integer(key: str, text: str, low: int = 0, high: int = 2**53) -> int:
    """Read a whole number from `low` to `high`."""
    value = checks.number(key, number(key, text), low, high)
    if value % 1:
        raise _refusal(key, text, '; it must be a whole number')
    return int(value)


def share(key: str, text: str) -> float:
    """Read a share, as in 0.05 or 5%."""
    text = text.strip()
    if text.endswith('%'):
        return number(key, text[:-1]) / 100
    if (value := number(key, text)) >= 1:
        problem = f'{key} is {value:g}, but must be below 1'
        raise FleetError(f'{problem}; for per cent write {value:g}%', key)
    return value


def switch(key: str, text: str) -> bool:
    """Read true or false, in any usual spelling."""
    if (value := _SWITCHES.get(text.strip().lower())) is None:
        raise _refusal(key, text, '; write true or false')
    return value


def choice(key: str, text: str, allowed: Collection[str]) -> str:
    """Read one of the `allowed` words, in any letter case."""
    return checks.choice(key, text.strip().lower()[:80], allowed)


def shown(text: str) -> str:
    """Quote a user's text for a message, cut short if it is long."""
    return repr(text if len(text) <= 40 else text[:37] + '...')


def _refusal(key: str, text: str, why: str) -> FleetError:
    return FleetError(f'{key} is {shown(text)}{why}', key)
