"""Times as people read them. Stored figures and JSON are always in seconds."""

import math

MINUTE, HOUR, DAY = 60.0, 3600.0, 86_400.0
LONG = 10 * MINUTE  # Shorter times are shown in seconds.
_STEPS = (
    *(unit * count for unit in (1, MINUTE) for count in (1, 2, 5, 10, 15, 30)),
    *(HOUR * count for count in (1, 2, 3, 6, 12, 24)),
)
_AGES = 1e4 * DAY  # Nobody counts the days in longer ones.


def time_text(seconds: float, form: str = '.6g') -> str:
    """Such as '42.5 s', '12 min 38.2 s', '24 h' or '7 d 3 h'. `form` is that of a short time."""
    if not LONG <= round(seconds, 6) < _AGES:
        return f'{seconds:{form}} s'
    return in_units(round(seconds, 1 if seconds < HOUR and form != '.0f' else 0))


def times_text(*times: float) -> list[str]:
    """Times that are read together: all in one form, and fine enough to tell them apart."""
    if not LONG <= round(max(times), 6) < _AGES:
        forms = ([f'{each:.{digits}g} s' for each in times] for digits in range(6, 11))
    else:
        first = 1 if max(times) < HOUR else 0
        forms = ([in_units(round(each, digits)) for each in times] for digits in range(first, 8))
    found, different = list(forms), len({float(f'{each:.9g}') for each in times})
    return next((texts for texts in found if len(set(texts)) >= different), found[-1])


def in_units(seconds: float) -> str:
    """A time that has been rounded, in all the units that it needs."""
    units = [('d', DAY)] * bool(seconds > 2 * DAY) + [('h', HOUR), ('min', MINUTE)]
    parts = []
    for name, size in units:
        count, seconds = divmod(seconds, size)
        parts.append((count, name))
    return (
        ' '.join(f'{count:g} {name}' for count, name in (*parts, (seconds, 's')) if count) or '0'
    )


def time_unit(span: float) -> tuple[str, float]:
    """The name and the seconds of the unit for an axis that reaches to `span`."""
    if span < 2 * LONG:
        return 's', 1.0
    if span < 3 * HOUR:
        return 'min', MINUTE
    return ('h', HOUR) if span <= 4 * DAY else ('d', DAY)


def time_step(least: float) -> float:
    """The shortest step for an axis that is this long or more, and round in its own unit."""
    unit = DAY if least > DAY else 1.0
    power = unit * 10 ** math.floor(math.log10(least / unit))
    steps = _STEPS if 1 < least <= DAY else (power, 2 * power, 5 * power, 10 * power)
    return next(step for step in steps if step >= least)
