"""An audit of six guards at 1 Hz on the depot's 2 km, beside a bare pass over their log."""

import csv
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks import offline
from benchmarks.turns import Measurement, ratio
from fence_patrol import load_fleet
from fence_patrol.files.fences.geodesy import in_degrees
from fence_patrol.model.times import DAY

_GUARDS, _MONDAY = 6, 1_777_852_800
_SITE = """\
fence: {{file: "{}", closed: true}}
target_idleness: 10min
zones:
  - {{name: gate, from: 300, to: 320, target_idleness: 7min}}
  - {{name: river, from: 1100, to: 1250, target_idleness: none}}
"""


def audits(folder: Path) -> Iterator[Measurement]:
    """Whole commands, from a CSV file to the printed report.

    A week is 3.6 million fixes in degrees, on a ring with two zones. It takes turns, for three
    rounds, with a `csv.reader` pass that converts the same numbers, and wall times are compared.
    The ten weeks run once, so their time drifts with the host's load.
    """
    site, log = folder / 'site.yaml', folder / 'log.csv'
    survey = load_fleet('depot').fence.survey
    assert survey
    site.write_text(_SITE.format(survey.file))
    write_log(log, 7)
    words = 'audit', str(site), str(log)
    offline.timed(*words)  # which leaves the machine code in numba's cache
    rounds = [(_bare_seconds(log), *offline.timed(*words)) for _ in range(3)]
    bare, week, peaks = map(list, zip(*rounds))
    text = f'{median(week):.1f} s; {ratio(week, bare)} times a bare csv pass; {max(peaks):.0f} MB'
    yield 'audit, a week of six guards at 1 Hz', text
    write_log(log, 70)
    seconds, peak = offline.timed(*words)
    text = f'{seconds:.0f} s and {peak:,.0f} MB; {seconds / median(week):.1f} and '
    yield 'audit, ten weeks', f'{text}{peak / max(peaks):.1f} times the above'


def write_log(path: Path, days: int) -> None:
    """They circle and overtake, with 0.5 m of noise. Each stands for an hour a day."""
    fence, draw = load_fleet('depot').fence, np.random.default_rng(0)
    assert fence.on_earth
    with path.open('w') as file:
        file.write('time,guard,lat,lon\n')
        for day in range(days):
            times = np.arange(day * DAY, (day + 1) * DAY)
            for guard in range(_GUARDS):
                driven = times - 3600 * (day + np.clip(times % DAY / 3600 - 4 * guard, 0, 1))
                along = fence.length * guard / _GUARDS + driven * (0.8 + guard / 100)
                places = fence.geometry.xy(along) + draw.normal(0, 0.5, (len(times), 2))
                fixes = np.column_stack([times + _MONDAY, in_degrees(places, fence.on_earth)])
                file.writelines(
                    f'{t:.0f},r{guard},{y:.7f},{x:.7f}\n' for t, y, x in fixes.tolist()
                )


def _bare_seconds(path: Path) -> float:
    began = time.perf_counter()
    with path.open(newline='') as file:
        rows = csv.reader(file)
        next(rows)
        for when, _, latitude, longitude in rows:
            float(when), float(latitude), float(longitude)
    return time.perf_counter() - began
