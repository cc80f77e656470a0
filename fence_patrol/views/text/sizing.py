"""A sizing as plain text."""

from fence_patrol.analysis.sizing import Sizing
from fence_patrol.model.checks import listed
from fence_patrol.views.text.results import seconds, table


def sizing_text(sizing: Sizing) -> str:
    """What to buy, what it holds, and what one robot more or less would change."""
    fleet, kinds = sizing.fleet, sizing.kinds
    target, more, lost = fleet.target_idleness or 0.0, sizing.with_one_more, sizing.with_one_lost

    def by_kind(total: int, key: str) -> str:
        parts = [f'{kind[key]:,} of {kind["name"].rstrip("_")}' for kind in kinds if kind[key]]
        if len(kinds) > 1 and parts:
            return f'{total:,}: {listed(parts)}'
        return parts[0] if parts and kinds[0]['name'] != 'r' else f'{total:,}'

    tiring = any(robot.endurance for robot in fleet.robots)
    gains = more is not None and more < sizing.idleness * (1 - 1e-9)
    verdict = 'still meets' if lost and lost <= target else 'misses'
    rows = [
        ('On the fence', by_kind(sizing.on_fence, 'count')),
        ('Spares', by_kind(sizing.spares, 'spares') if tiring else '0, as no endurance is given'),
        ('Mode', sizing.mode),
        ('Idleness', f'{seconds(sizing.idleness)}, for a target of {seconds(target)}'),
        ('With one more', seconds(more) if gains else 'no better'),
        (
            'With one lost',
            f'{seconds(lost)} once the rest have spread out, which {verdict} the target'
            if lost
            else 'some of the fence is never patrolled',
        ),
    ]
    return table(rows)
