"""Read numbers, switches and choices as people type them, in files and in options alike."""

import math
import re
from collections.abc import Collection

from fence_patrol.errors import FleetError
from fence_patrol.model import checks

_DECIMAL = r'[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?'
_NUMBER = re.compile(rf'({_DECIMAL})(?:\s*/\s*({_DECIMAL}))?\s*([^\d\s.,:_/+-]\S*)?')
_SWITCHES = {
    **dict.fromkeys(('true', 'yes', 'on', '1'), True),
    **dict.fromkeys(('false', 'no', 'off', '0'), False),
}


def number(key: str, text: str, unit: str = '') -> float:
    """Read a decimal or a fraction. The value's own SI `unit` may follow; no other may."""
    text = text.strip()
    problem = f'{key} is {shown(text)}'
    if len(text) > 100:
        raise FleetError(f'{problem}, which is too long for a number', key)
    match = _NUMBER.fullmatch(text)
    if not match:
        if re.match(r'[+-]?[0-9.]*,[0-9]', text):
            raise FleetError(
                f'{problem}; write a decimal point, as in 0.5, and no comma in a number', key
            )
        raise FleetError(f'{problem}, which is not a number; write one like 0.5, 5e-1 or 1/2', key)
    top, bottom, suffix = match.groups()
    if suffix and suffix != unit:
        wanted = f'convert it to {unit} and write' if unit else 'write'
        raise FleetError(f'{problem}, with the unit {suffix!r}; {wanted} the number alone', key)
    divisor = float(bottom or 1)
    if divisor == 0 or not math.isfinite(float(top) / divisor):
        raise FleetError(f'{problem}, which is not a finite number', key)
    return float(top) / divisor


def integer(key: str, text: str, low: int = 0, high: int = 2**53) -> int:
    """Read a whole number from `low` to `high`."""
    value = checks.number(key, number(key, text), low, high)
    if value % 1:
        raise FleetError(f'{key} is {shown(text)}; it must be a whole number', key)
    return int(value)


def share(key: str, text: str) -> float:
    """Read a share, as in 0.05 or 5%."""
    text = text.strip()
    if text.endswith('%'):
        return number(key, text[:-1]) / 100
    if (value := number(key, text)) >= 1:
        raise FleetError(
            f'{key} is {value:g}, but must be below 1; for per cent write {value:g}%', key
        )
    return value


def switch(key: str, text: str) -> bool:
    """Read true or false, in any usual spelling."""
    try:
        return _SWITCHES[text.strip().lower()]
    except KeyError:
        raise FleetError(f'{key} is {shown(text)}; write true or false', key) from None


def choice(key: str, text: str, allowed: Collection[str]) -> str:
    """Read one of the `allowed` words, in any letter case."""
    return checks.choice(key, text.strip().lower()[:80], allowed)


def shown(text: str) -> str:
    """Quote a user's text for a message, cut short if it is long."""
    return repr(text if len(text) <= 40 else text[:37] + '...')
