"""A sizing as plain text."""

from collections.abc import Iterator
from itertools import groupby

from fence_patrol.analysis.sizing import Sizing
from fence_patrol.model.checks import counted, listed
from fence_patrol.model.targets import exceeds
from fence_patrol.model.times import time_text, times_text
from fence_patrol.modes import MODES
from fence_patrol.views.text.results import table

_GAIN = 1 - 1e-9
_MOST_RUNS = 12
_NEVER = 'some of the fence is never patrolled'
_NO_FEWER = ', but without it you would need as many robots'


def sizing_text(sizing: Sizing) -> str:
    """The command's table."""
    return table(sizing_rows(sizing))


def sizing_rows(sizing: Sizing) -> list[tuple[str, str]]:
    """What to buy, what it holds, and what one robot more or less would change."""
    fleet = sizing.fleet
    on_batteries = any(robot.endurance for robot in fleet.robots)
    rule = f', with the rule {fleet.rule}' * (not MODES[sizing.mode].scheduled)
    rows = [
        ('On the fence', _by_kind(sizing, 'count')),
        ('Spares', _by_kind(sizing, 'spares') if on_batteries else '0, as no endurance is given'),
        *[('In all', _by_kind(sizing, 'count', 'spares'))] * bool(sizing.spares),
        ('Mode', sizing.mode + rule),
        *(_zone_rows(sizing) if fleet.zones else _idleness_rows(sizing)),
    ]
    if other := sizing.fewer_in_all:
        advice = f'with {other.on_fence:,} on the fence; to take that, add --fewest-in-all'
        rows.append(('Fewer in all', f'{_by_kind(other, "count", "spares")}, {advice}'))
    return rows


def _idleness_rows(sizing: Sizing) -> Iterator[tuple[str, str]]:
    target = sizing.fleet.target_idleness or 0.0
    more, lost = sizing.with_one_more, sizing.with_one_lost
    more = more if more and more < sizing.idleness * _GAIN else None
    times = [sizing.idleness, target, *filter(None, (lost, more))]
    texts = dict(zip(times, times_text(*times)))
    yield 'Idleness', f'{texts[sizing.idleness]}, for a target of {texts[target]}'
    yield 'With one more', texts[more] if more else 'no better'
    yield 'With one lost', _after_loss(texts[lost], exceeds(lost, target)) if lost else _NEVER


def _zone_rows(sizing: Sizing) -> Iterator[tuple[str, str]]:
    fleet, ratio = sizing.fleet, sizing.target_ratio or 0.0
    more, lost = sizing.ratio_with_one_more, sizing.ratio_with_one_lost
    if len(sizing.kinds) > 1 and not MODES[sizing.mode].for_fleet(fleet).one_period:
        runs = groupby(robot.kind_name.rstrip('_') for robot in fleet.robots)
        order = [f'{len(list(robots))} x {kind}' for kind, robots in runs]
        yield 'From the left', ', '.join(order[:_MOST_RUNS]) + ', ...' * (len(order) > _MOST_RUNS)
    yield 'Target ratio', f'{ratio:.4f}, the largest age over its target'
    yield 'With one more', f'{more:.4f}' if more and more < ratio * _GAIN else 'no better'
    yield 'With one lost', _after_loss(f'{lost:.4f}', exceeds(lost, 1.0)) if lost else _NEVER
    everywhere = f'{time_text(fleet.targets.strictest or 0.0)} everywhere'
    if plain := sizing.without_zones:
        saved = counted(max(plain - sizing.on_fence, 0), 'robot')
        yield 'Zones save', f'{saved}: {everywhere} would need {plain:,} on the fence'
    else:
        yield 'Zones save', f'any number: no fleet of these robots holds {everywhere}'
    if zone := sizing.costliest_zone:
        fewer = f': without it, {counted(zone.robots, "robot")} fewer would do'
        yield 'Costs most', zone.name + (fewer if zone.robots else _NO_FEWER)


def _after_loss(figure: str, missed: bool) -> str:
    verdict = 'misses' if missed else 'still meets'
    return f'{figure} once the rest have spread out, which {verdict} the target'


def _by_kind(sizing: Sizing, *keys: str) -> str:
    counts = {kind['name']: sum(kind[key] for key in keys) for kind in sizing.kinds}
    parts = [f'{count:,} x {name.rstrip("_")}' for name, count in counts.items() if count]
    total = f'{sum(counts.values()):,}'
    if not parts or list(counts) == ['r']:  # The file gave no names.
        return total
    return parts[0] if len(parts) == 1 else f'{total}: {listed(parts)}'
