"""The flags of an audit. The command line, the launch file and the live node all read these."""

from collections.abc import Mapping
from typing import Any

from fence_patrol.files import values

SITE = 'a fleet file, which needs no robots here, or a survey file'
DURATION = 'end this long after the start of the window that is judged, as in 90 or 24h'
SIM_TIME = 'the guards are in a simulator: follow /clock, not the wall clock'
# By name, a placeholder and the meaning.
FLAGS = {
    'reach': (
        'M',
        'how many metres a guard sees; default: 10 for tracks on the Earth, and 0 for positions '
        'along the fence; tracks in x and y have no default',
    ),
    'idleness': ('T', "the target outside the zones, as in 15min; default: the file's own"),
    'max-gap': ('T', 'nothing counts between two fixes that are further apart; default: 60s'),
    'max-speed': ('V', 'a guard that is faster, in m/s, watches nothing; default: any speed'),
    'direction': (
        'left|right|both',
        "the way in which a guard must move to count; right is the order of the fence's points; "
        'default: both',
    ),
    'from': (
        'TIME',
        "the start of the window that is judged, as in 2026-05-04T22:00, or in the tracks' "
        'seconds; default: the first fix',
    ),
    'until': (
        'TIME',
        'the end of that window; a date alone is the midnight that begins it; default: the last '
        'fix',
    ),
    'timezone': (
        'ZONE',
        'the time zone of the report, and of times that name none, as in Europe/Berlin or +02:00; '
        'as a flag, a negative offset is written --timezone=-05:00; default: UTC',
    ),
    'date-order': (
        'dmy|mdy|ymd',
        'how to read a date such as 04/05/2026; default: the only order that fits the whole file',
    ),
    'repeated-hour': (
        'first|second',
        'which hour a local time is in when the clocks go back, if the log leaves that open',
    ),
    'plot': ('F', 'write the report to an .html, .pdf or .png file'),
    'lapses': ('F', 'write every lapse to a .csv or .geojson file'),
}
# Those that a live audit judges by, as launch files and nodes spell them.
LIVE = 'reach', 'idleness', 'max_gap', 'max_speed', 'direction', 'from', 'until', 'timezone'


def arguments(texts: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `audit`, from flags as they were typed. A flag that is None is left out."""
    reach, idleness, max_gap, max_speed, direction, start, end, timezone = map(texts.get, LIVE)
    found = {
        'reach': reach and values.number('reach', reach, 'm'),
        'idleness': idleness and values.seconds('idleness', idleness),
        'max_gap': max_gap and values.seconds('max_gap', max_gap),
        'max_speed': max_speed and values.number('max_speed', max_speed, 'm/s'),
        **{'direction': direction, 'start': start, 'end': end, 'timezone': timezone},
        **{name: texts.get(name) for name in ('date_order', 'repeated_hour', 'topics')},
    }
    return {name: value for name, value in found.items() if value is not None}
