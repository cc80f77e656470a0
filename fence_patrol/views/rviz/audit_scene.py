"""The RViz scene of a live audit."""

from collections.abc import Iterator
from dataclasses import replace

from fence_patrol.auditing.live.figures import PERIOD
from fence_patrol.auditing.live.reading import SILENT, Reading
from fence_patrol.model.checks import listed
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.times import time_text
from fence_patrol.views.palette import ACTIVITIES, WHITE, age_colour, robot_colour
from fence_patrol.views.rviz.fence_scene import FenceScene, Shape, dots, legible, light, text_shape


def audit_scene(site: Perimeter, reading: Reading) -> Iterator[Shape]:
    """Every shape, in the groups that a patrol's scene has."""
    drawn, report = _Scene(site, reading), reading.report
    yield drawn.fence(report.ages, PERIOD)
    for part in drawn.zones, drawn.guards, drawn.figures, drawn.key:
        yield from part()


class _Scene(FenceScene):
    def __init__(self, site: Perimeter, reading: Reading) -> None:
        super().__init__(site.fence, site.targets)
        self._reading = reading
        self._silent = [guard for guard in reading.guards if guard.activity == SILENT]

    def guards(self) -> Iterator[Shape]:
        """Each where it was last heard, which may be off the fence."""
        unit, shown = self._unit, list[Shape]()
        for index, (name, activity, place, _) in enumerate(self._reading.guards):
            (x, y), colour = place or (0.0, 0.0), robot_colour(index)
            size, at = (1.2 * unit,) * 3, (x, y, 1.1 * unit)
            yield Shape('robots', index, 'box', size, colour, at, hidden=not place)
            words = legible(f'{name} {activity}' if activity == SILENT else name)
            at = x, y + 1.5 * unit, (3.5 + 2.2 * (index % 2)) * unit
            label = text_shape('names', index, words, at, 1.15 * unit, light(colour))
            hidden = not place or any(self._overlap(label, other) for other in shown)
            shown += [label] * (not hidden)
            yield replace(label, hidden=hidden)
        balls = [(*guard.place, 2.2 * unit) for guard in self._silent if guard.place]
        yield dots(SILENT, 'balls', balls, 1.2 * unit, ACTIVITIES['stalled'])

    def figures(self) -> Iterator[Shape]:
        reading, summary = self._reading, self._reading.report.summary
        parts = [f't = {time_text(summary.duration, ".0f")}']
        if summary.recent_idleness is not None:
            parts.insert(0, f'recent idleness {time_text(summary.recent_idleness, ".0f")}')
        if self._silent:
            parts.append(f'silent: {listed([guard.name for guard in self._silent])}')
        words, unit = legible(', '.join(parts)), self._unit
        yield text_shape('figures', 1, words, self._outside(0, 13), 1.4 * unit, WHITE)
        words, red = legible(reading.alarm.partition(';')[0]), light(age_colour(2))
        alarm = text_shape('figures', 0, words, self._outside(0, 17), 1.6 * unit, red)
        yield replace(alarm, hidden=not words)
        if summary.has_target:
            yield self.verdict(summary, 21)

    def key(self) -> Iterator[Shape]:
        ages = self.age_key(time_text(PERIOD))[: 3 if self._targets else 2]
        for column, (words, colour) in enumerate(ages):
            at = self._outside(12 * column - 12, -6)
            yield text_shape('key', column, words, at, 1.05 * self._unit, colour)
        at, red = self._outside(0, -8.2), light(ACTIVITIES['stalled'])
        yield text_shape('key', 3, 'o silent', at, 1.05 * self._unit, red)
        yield from self.zone_key(-8.2)
