"""What the header of a table says: which columns hold the points, and in which unit."""

import re
from dataclasses import dataclass

from fence_patrol.files.fences import units
from fence_patrol.files.fences.formats import hemispheres
from fence_patrol.files.fences.lines import DEGREES, SurveyError
from fence_patrol.files.values import shown

_AXES = {
    **dict.fromkeys(('x', 'east', 'easting'), 'x'),
    **dict.fromkeys(('y', 'north', 'northing'), 'y'),
    **dict.fromkeys(('lon', 'lng', 'long', 'longitude'), 'longitude'),
    **dict.fromkeys(('lat', 'latitude'), 'latitude'),
}
# Words beside a column's name that say where or what it is, and not in which unit.
_NO_UNIT = re.compile(
    r'[nsew]|map|odom|world|local|global|site|grid|frame|enu|ned|utm|zone|gps|gnss|rtk|wgs|nad|etrs'
    r'|gda|itrf|osgb|epsg|crs|pos|position|pose|point|axis|val|value|coord\w*|dec|decimal|grad|raw'
    r'|north|south|east|west|signed|true|gt|est|ref|abs|rel|fence|robot|unit|units|dd+'
)
_BRACKETS = re.compile(r'[(\[{<]([^)\]}>]*)')
_MULTIPLE = re.compile(r'[(\[]([\d.,^e*-]*\d ?[a-z]+)[)\]]')  # such as (0.1 m)


@dataclass(frozen=True)
class Column:
    """A column that holds one coordinate."""

    index: int
    label: str
    axis: str
    unit: str  # empty if the label names none
    others: tuple[str, ...]  # the words besides the axis and the unit

    @property
    def hemisphere(self) -> str:
        """The S or W of a label such as "Longitude (°W)", or else nothing."""
        if self.axis not in hemispheres.AXES:
            return ''
        signs = {hemispheres.sign_of(self.axis, word): word for word in self.others}
        return '' if 1 in signs else signs.get(-1, '')


def find_columns(place: str, cells: list[str], given: str | None) -> tuple[Column, Column] | None:
    """The columns of x and y, or of longitude and latitude, if this row is the header."""
    named = [column for index, cell in enumerate(cells) if (column := _column(index, cell))]
    pairs = [hemispheres.AXES, ('x', 'y')]
    for first, second in pairs if given in (None, DEGREES) else pairs[::-1]:
        if {first, second} <= {column.axis for column in named}:
            return _best(place, named, first), _best(place, named, second)
    return None


def stated_unit(place: str, columns: tuple[Column, Column], given: str | None) -> str:
    """The unit that the header gives, if it does. An unknown one is refused."""
    for column in columns:
        multiple = _MULTIPLE.search(column.label) if column.unit in units.METRES_IN else None
        unknown = multiple[1] if multiple else units.unsupported(' '.join(column.others))
        bracketed = units.words(' '.join(_BRACKETS.findall(column.label)))
        if not (unknown or given or column.unit):
            unknown = next((word for word in _unclear(column) if word in bracketed), '')
            advice = 'if that is no unit, say what the numbers are with the key units'
        else:
            advice = 'convert the numbers to metres, feet or degrees, and change the header'
        if unknown:
            problem = f'the unit {shown(unknown)} in {shown(column.label)} is not known'
            raise SurveyError(f'{problem}; {advice}', place)
    found = {column.unit for column in columns if column.unit}
    found |= {DEGREES} if columns[0].axis == 'longitude' else set()
    if len(found) > 1:
        labels = ' and '.join(shown(column.label) for column in columns)
        raise SurveyError(f'{labels} mix {" and ".join(sorted(found))}; use one unit', place)
    if found == {DEGREES} and columns[0].axis == 'x' and not given:
        advice = 'add "units: degrees" if x is the longitude, or else rename the columns'
        raise SurveyError(f'x and y are degrees, in an unknown order; {advice}', place)
    return found.pop() if found else ''


def unit_warnings(columns: tuple[Column, Column]) -> tuple[str, ...]:
    """For x and y without a unit: a warning if both end in a word that might be one."""
    last = {units.words(column.label)[-1] for column in columns}
    if len(last) > 1 or not last <= set(_unclear(columns[0])):
        return ()
    return (
        f'{shown(columns[0].label)} is read as metres; if that is right, add "units: m", and if '
        f'{shown(last.pop())} is a unit, convert the numbers',
    )


def _unclear(column: Column) -> list[str]:
    """The words that could be a unit. A name with digits, such as NAD83, is a datum."""
    numbered = re.findall(r'([a-z]+)[ :_-]?\d', column.label.lower())
    return [w for w in column.others if not _NO_UNIT.fullmatch(w) and w not in numbered]


def _column(index: int, label: str) -> Column | None:
    unit, rest = units.split(label)
    words = rest.split()
    axes = {_AXES[word] for word in words if word in _AXES}
    if axes in ({'longitude', 'x'}, {'latitude', 'y'}) and not {'x', 'y'} & set(words):
        axes -= {'x', 'y'}  # as in "degrees of latitude north"
    if len(axes) != 1 or len(words) > 4:
        return None
    axis = axes.pop()
    return Column(index, label, axis, unit, tuple(w for w in words if _AXES.get(w) != axis))


def _best(place: str, named: list[Column], axis: str) -> Column:
    """Of the columns that name one axis, the one that says no more than that and its unit."""
    found = [column for column in named if column.axis == axis]
    if axis in hemispheres.AXES:
        found = [c for c in found if not hemispheres.is_label(axis, c.label)] or found
    plain = [column for column in found if set(column.others) <= {'wgs'}] or found
    # A table may give the same points in two units.
    plain = [column for column in plain if column.unit in ('', 'm', DEGREES)] or plain
    if len(plain) > 1:
        labels = ' and '.join(shown(column.label) for column in plain[:2])
        raise SurveyError(f'{labels} could both be the {axis}; rename one', place)
    return plain[0]
