"""A sizing as plain text."""

from fence_patrol.analysis.outlook import zones_lines
from fence_patrol.analysis.sizing import Sizing
from fence_patrol.model.checks import listed
from fence_patrol.model.times import times_text
from fence_patrol.monitor.target import exceeds
from fence_patrol.views.text.results import table


def sizing_text(sizing: Sizing) -> str:
    """What to buy, what it holds, and what one robot more or less would change."""
    fleet = sizing.fleet
    target, more, lost = fleet.targets.strictest or 0.0, sizing.with_one_more, sizing.with_one_lost
    on_batteries = any(robot.endurance for robot in fleet.robots)
    gains = more is not None and more < sizing.idleness * (1 - 1e-9)
    times = [sizing.idleness, target, *filter(None, (lost, more if gains else None))]
    texts = dict(zip(times, times_text(*times)))
    after_loss = 'some of the fence is never patrolled'
    if lost:
        verdict = 'misses' if exceeds(lost, target) else 'still meets'
        after_loss = f'{texts[lost]} once the rest have spread out, which {verdict} the target'
    rows = [
        ('On the fence', _by_kind(sizing, 'count')),
        ('Spares', _by_kind(sizing, 'spares') if on_batteries else '0, as no endurance is given'),
        *[('In all', _by_kind(sizing, 'count', 'spares'))] * bool(sizing.spares),
        ('Mode', sizing.mode),
        ('Idleness', f'{texts[sizing.idleness]}, for a target of {texts[target]}'),
        ('With one more', texts[more] if more and gains else 'no better'),
        ('With one lost', after_loss),
    ]
    if other := sizing.fewer_in_all:
        advice = f'with {other.on_fence:,} on the fence; to take that, add --fewest-in-all'
        rows.append(('Fewer in all', f'{_by_kind(other, "count", "spares")}, {advice}'))
    return '\n'.join([table(rows), *zones_lines(fleet)])


def _by_kind(sizing: Sizing, *keys: str) -> str:
    counts = {kind['name']: sum(kind[key] for key in keys) for kind in sizing.kinds}
    parts = [f'{count:,} x {name.rstrip("_")}' for name, count in counts.items() if count]
    total = f'{sum(counts.values()):,}'
    if not parts or list(counts) == ['r']:  # The file gave no names.
        return total
    return parts[0] if len(parts) == 1 else f'{total}: {listed(parts)}'
