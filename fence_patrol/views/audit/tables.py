"""The tables of a report, as texts that every format lays out in its own way."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from fence_patrol.auditing.result import Audit, GuardReport
from fence_patrol.model.checks import listed
from fence_patrol.model.targets import exceeds
from fence_patrol.views.audit.formatting import (
    Formatter,
    decimal,
    duration,
    joined,
    percent,
    printable,
    target_text,
    wait_text,
)
from fence_patrol.views.audit.summary import WORST

_MOST_LAPSES = 100
_CAUSES = {
    'no_fix': 'no fix',
    'repeated': 'repeated',
    'wild': 'far off track',
    'outside_window': 'out of period',
}
_DIRECTIONS = {
    'both': 'either direction counts',
    'left': 'only moving towards the start of the fence counts',
    'right': 'only moving towards the end of the fence counts',
}


class Row(NamedTuple):
    """A cell may have several lines. A row that `missed` its target is made to stand out."""

    cells: Sequence[str]
    missed: bool = False


class Table(NamedTuple):
    """The `note` says how to read it. One without rows is not shown.

    `on_phones`, a wide one has its cells 'stacked', or its rows 'grouped' under the first cell.
    """

    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Row]
    on_phones: str = ''

    def shortened(self, most: int) -> 'Table':
        """With no more rows than this, and a note of what is left out."""
        rows = self.rows
        if len(rows) <= most:
            return self
        kept = sorted(sorted(range(len(rows)), key=lambda index: not rows[index].missed)[:most])
        note = f'Only {most:,} of {len(rows):,} rows are shown'
        if missed := sum(row.missed for row in rows):
            note += f', with {min(missed, most):,} of the {missed:,} that missed their target'
        note = f'{self.note} {note}. A report in HTML has them all.'.lstrip()
        return self._replace(note=note, rows=[rows[index] for index in kept])


def all_tables(audit: Audit) -> list[Table]:
    """Those of a report in a file."""
    tables = zones(audit), _days(audit), guards(audit, logs=True), _more_lapses(audit)
    return [table for table in tables if table.rows]


def zones(audit: Audit) -> Table:
    """A row for each zone, and one for the rest of the fence."""
    form, targets, rows = Formatter(audit), audit.site.targets, []
    for zone, placed in zip(audit.zones, targets.zones):
        where = [form.stretch(*each) for each in joined(placed.stretches, audit.site.fence)]
        judged = _judged(zone.name, zone.target_idleness, zone.worst_idleness, zone.target_met)
        rows.append(Row([printable(zone.name), listed(where), *judged], zone.target_met is False))
    if rows and (days := [day for day in audit.days if day.zone is None]):
        worst = max(days, key=lambda day: day.worst_idleness)
        too_short = not exceeds(audit.settings.end - audit.settings.start, targets.default or 0.0)
        met = None if too_short and worst.target_met else worst.target_met
        judged = _judged(None, targets.default, worst.worst_idleness, met)
        rows.append(Row([_zone_name(audit, None), '', *judged], worst.target_met is False))
    return Table('Zones', '', ('Zone', 'Where', 'Target', 'Longest wait', 'Verdict'), rows)


def guards(audit: Audit, logs: bool = False) -> Table:
    """What became of each guard's fixes. With `logs`, also the files and the time they cover."""
    form, max_gap = Formatter(audit), audit.settings.max_gap
    header = ['Guard', 'Fixes used', 'Fixes dropped', 'Holes', 'Near the fence', *['Log'] * logs]
    note = "A fix is one position in a guard's log."
    if max_gap is not None:
        note += f' A hole is more than {target_text(max_gap)} without one, and earns no credit.'
    if any(guard.time_credited < guard.time_near_fence for guard in audit.guards):
        note += ' Time is not counted if the settings rule out its speed or direction.'
    rows = [Row(_guard_cells(guard, form)[: len(header)]) for guard in audit.guards]
    return Table('Guards', note, header, rows, 'stacked')


def settings_text(audit: Audit) -> str:
    """How the tracks were judged."""
    settings, targets = audit.settings, audit.site.targets
    speed, gap = settings.max_speed, settings.max_gap
    target = f'Target {target_text(targets.default)}' if targets.default else 'No target'
    parts = [
        target + ' outside the zones' * bool(targets.zones),
        f'a guard sees {settings.reach:g} m' if settings.reach else 'a guard sees only its place',
        gap is not None and f'fixes may be {target_text(gap)} apart',
        'any speed counts' if speed is None else f'speeds up to {speed:g} m/s count',
        _DIRECTIONS[settings.direction],
        f'times are in {settings.timezone}'
        if settings.timezone
        else "times are the logs' seconds",
    ]
    return '; '.join(each for each in parts if each) + '.'


def _days(audit: Audit) -> Table:
    rows = []
    for day in audit.days:
        target, met = day.target_idleness, day.target_met
        when = day.date and date.fromisoformat(day.date)
        *figures, outcome = _judged(day.zone, target, day.worst_idleness, met)
        share = '' if met is None or day.compliance is None else percent(day.compliance, met)
        name = [f'{when:%a} {when.day} {when:%b}'] if when else []
        cells = [*name, _zone_name(audit, day.zone), *figures, share, outcome]
        rows.append(Row(cells, met is False))
    header = 'Day', 'Zone', 'Target', 'Longest wait', 'Compliance', 'Verdict'
    if audit.settings.timezone is None:
        return Table('The whole period', 'The logs have no dates.', header[1:], rows)
    note = 'A wait that began the day before counts in full.'
    return Table('Day by day', note, header, rows, 'grouped')


def lapses(audit: Audit, most: int) -> Table:
    """A row for each of the worst lapses."""
    form, rows = Formatter(audit), []
    for number, lapse in enumerate(audit.lapses[:most], 1):
        cells = [
            str(number),
            _zone_name(audit, lapse.zone),
            form.stretch(lapse.from_position, lapse.to_position),
            form.interval(lapse.since, lapse.until) + ' (the end)' * lapse.ongoing,
            wait_text(lapse.idleness, lapse.target_idleness, False),
            target_text(lapse.target_idleness),
        ]
        rows.append(Row(cells))
    header = 'Lapse', 'Zone', 'Where', 'Overdue', 'Longest wait', 'Target'
    return Table('All lapses, worst first', '', header, rows, 'stacked')


def _more_lapses(audit: Audit) -> Table:
    """Empty if the report has told them all in full."""
    count = len(audit.lapses)
    table = lapses(audit, _MOST_LAPSES * (count > WORST))
    if count <= _MOST_LAPSES:
        return table
    note = f'These are the {_MOST_LAPSES} worst of {count:,}. --lapses writes them all to a file.'
    return table._replace(title='More lapses', note=note)


def _judged(
    zone: str | None, target: float | None, wait: float | None, met: bool | None
) -> list[str]:
    """The target, the longest wait and the verdict."""
    outcome = {True: 'met', False: 'MISSED', None: 'not judged'}[met]
    if target is None and zone is not None:
        outcome = 'needs no patrol'
    return [target_text(target), '' if wait is None else wait_text(wait, target, met), outcome]


def _zone_name(audit: Audit, zone: str | None) -> str:
    if zone is not None:
        return printable(zone)
    return '(rest of fence)' if audit.zones else '(whole fence)'


def _guard_cells(guard: GuardReport, form: Formatter) -> list[str]:
    causes = [f'{count:,} {_CAUSES[cause]}' for cause, count in guard.dropped.items() if count]
    dropped = [f'{guard.fixes_dropped:,} in all:'] * (len(causes) > 1) + causes
    holes = f'{guard.holes:,} ({duration(guard.time_in_holes)})' if guard.holes else 'none'
    near = duration(guard.time_near_fence)
    if guard.distance is not None:
        size, unit = (
            (guard.distance, 'm') if guard.distance < 1e4 else (guard.distance / 1e3, 'km')
        )
        near = f'never; at best\n{decimal(size, int(size < 100))} {unit} away'
    elif (credited := duration(guard.time_credited)) != near:
        near += f'\n({credited} counted)'
    log = [listed([printable(Path(file).name) for file in guard.files])]
    if guard.first_fix is not None and guard.last_fix is not None:
        log.append(form.interval(guard.first_fix, guard.last_fix))
    if guard.longest_hole:
        log.append(f'Longest hole: {form.interval(*guard.longest_hole)}')
    return [
        printable(guard.name),
        f'{guard.fixes_used:,}',
        '\n'.join(dropped) or 'none',
        holes,
        near,
        '\n'.join(filter(None, log)),
    ]
