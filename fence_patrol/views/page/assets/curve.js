// The recent idleness over the whole run, against the best that is possible.

import { axes, drawRing, INK, PALETTE, stroke, writeIfRoom } from './canvas.js';
import { timeTicks } from './times.js';

const MOST_MARKS = 60; // More would only make the picture grey.

export function drawCurve(canvas, run, time, period) {
  const end = Math.max(run.end, run.start + period);
  const highest = Math.max(...[...run.curve, ...run.optima].map(([, value]) => value ?? 0));
  const targets = run.target?.lines ?? [];
  const top = 1.08 * Math.max(highest || period, ...targets.map(([value]) => value));
  const { unit, marks } = timeTicks(0, top, 5);
  const label = `idleness${unit}`;
  const { pen, x, y, upright, unclip } = axes(canvas, [run.start, end], [0, top], label, marks);
  for (const [value] of targets) {
    stroke(pen, [run.start, end].map((when) => [x(when), y(value)]), PALETTE.target, 2);
  }
  for (const [when] of run.events.length > MOST_MARKS ? [] : run.events) {
    upright(when, '#555', 1, [2, 4]);
  }
  stroke(pen, run.curve.map(([when, value]) => [x(when), y(value)]), PALETTE.recent, 2.5);
  run.optima.forEach(([since, value], index) => {
    const until = run.optima[index + 1]?.[0] ?? end;
    if (value) stroke(pen, [[x(since), y(value)], [x(until), y(value)]], INK, 1.5, [6, 5]);
  });
  const miss = run.target?.miss;
  unclip();
  const taken = [];
  for (const [value, name] of run.zones.length ? targets : []) {
    const left = x(end) - pen.measureText(name).width - 6;
    writeIfRoom(pen, name, [[left, y(value) - 10], [left, y(value) + 10]], taken, PALETTE.target);
  }
  if (miss) drawRing(pen, [x(miss.time), y(miss.idleness)], 7);
  if (!run.live) upright(time, INK, 2);
}
