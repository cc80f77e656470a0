"""Times as people read them. Stored figures and JSON are always in seconds."""

MINUTE, HOUR, DAY = 60.0, 3600.0, 86_400.0
LONG = 10 * MINUTE  # Shorter times are shown in seconds.
_AGES = 1e4 * DAY  # Nobody counts the days in longer ones.


def time_text(seconds: float, form: str = '.6g') -> str:
    """Such as '42.5 s', '12 min 38.2 s', '24 h' or '7 d 3 h'. `form` is that of a short time."""
    if not LONG <= round(seconds, 6) < _AGES:
        return f'{seconds:{form}} s'
    rest = round(seconds, 1 if seconds < HOUR and form != '.0f' else 0)
    units = [('d', DAY)] * (rest > 2 * DAY) + [('h', HOUR), ('min', MINUTE)]
    parts = []
    for name, size in units:
        count, rest = divmod(rest, size)
        parts.append((count, name))
    return ' '.join(f'{count:g} {name}' for count, name in (*parts, (rest, 's')) if count)


def time_unit(span: float) -> tuple[str, float]:
    """The name and the seconds of the unit for an axis that reaches to `span`."""
    if span < 2 * LONG:
        return 's', 1.0
    if span < 3 * HOUR:
        return 'min', MINUTE
    return ('h', HOUR) if span <= 4 * DAY else ('d', DAY)
