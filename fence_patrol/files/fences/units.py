"""Units of length, and the ways in which people spell them."""

import re

from fence_patrol.files.fences.lines import DEGREES, SurveyError
from fence_patrol.model import checks

METRES_IN = {
    'm': 1.0,
    'ft': 0.3048,
    'us_ft': 1200 / 3937,
    'mm': 0.001,
    'cm': 0.01,
    'dm': 0.1,
    'km': 1000.0,
    'in': 0.0254,
    'yd': 0.9144,
}
CHOICES = ('m', 'ft', 'us_ft', DEGREES, 'mm', 'in')  # of the key `units`

_SIGNS = {'°': ' deg ', 'º': ' deg ', 'µ': 'u', "(')": ' ft ', '(")': ' inch '}
_METRE = 'met(?:er|re|ro)[sn]?'
_FOOT = '(?:ft|feet|foot)'
# Patterns for lower-case words with single spaces. The first that matches counts.
_SPELLINGS = {
    'us_ft': rf'(?:u ?s ?(?:survey ?)?|survey ?|u?s){_FOOT}|{_FOOT} ?(?:u ?s|survey)|usf',
    'ft': rf'(?:(?:i|int|intl|international) ?)?{_FOOT}',
    'mm': f'mm|milli{_METRE}',
    'cm': f'cm|centi{_METRE}',
    'dm': f'dm|deci{_METRE}',
    'km': f'km|kilo{_METRE}',
    'm': f'm|{_METRE}',
    'yd': 'yds?|yards',
    DEGREES: '(?:dec(?:imal)? ?)?deg(?:s|rees?)?|dd|dms',
    'in': 'inch(?:es)?|(?<! )in$|(?<=[xyg] )in$',
}
_UNSUPPORTED = re.compile(
    r'\b(px|pix|pixels?|cells?|rads?|radians?|gons?|mi|miles?|nmi?|ch|chains?|links?|lk|rods?'
    r'|furlongs?|fathoms?|varas?|um|microns?|arcsec|arcmin|semicircles?|d*mm(?:ss|m+)|d+mm)\b'
)


def check_key(units: str) -> str:
    """The value of the key `units`, in its standard spelling."""
    checks.instance('units', units, str)
    unit, rest = split(units)
    return checks.choice('units', unit if unit and not rest else units[:80], CHOICES)


def words(text: str) -> list[str]:
    """The words of a label in lower case, with the signs for units spelled out."""
    text = text.lower()
    for sign, word in _SIGNS.items():
        text = text.replace(sign, word)
    return re.findall(r'[^\W\d_]+', text)


def split(text: str) -> tuple[str, str]:
    """The unit that a label names, if it does, and its other `words`."""
    phrase = ' '.join(words(text))
    for unit, pattern in _SPELLINGS.items():
        rest, found = re.subn(rf'\b(?:in )?(?:{pattern})\b', '', phrase)
        if found:
            return unit, ' '.join(rest.split())
    return '', phrase


def unsupported(phrase: str) -> str:
    """The word of a phrase that is surely a unit, but not one that can be converted."""
    found = _UNSUPPORTED.search(phrase)
    return found[1] if found else ''


def agree(stated: str, given: str) -> bool:
    """Whether `units` can be what a file states. Surveyors write ft for either kind of foot."""
    return given == stated or (stated, given) == ('ft', 'us_ft')


def conflict(stated: str, given: str) -> SurveyError:
    """The error for a key `units` that contradicts the file."""
    problem = f'the file gives its points in {stated}, but units is {given}'
    return SurveyError(f'{problem}; remove the key units, or correct the file')
