// The recent idleness over the whole run, against the best that is possible.

import { axes, INK, PALETTE, stroke } from './canvas.js';

export function drawCurve(canvas, run, time, period) {
  const end = Math.max(run.end, run.start + period);
  const highest = Math.max(...[...run.curve, ...run.optima].map(([, value]) => value ?? 0));
  const { pen, x, y, upright } = axes(
    canvas,
    [run.start, end],
    [0, 1.08 * (highest || period)],
    'seconds',
  );
  for (const [when] of run.events) upright(when, '#555', 1, [2, 4]);
  stroke(pen, run.curve.map(([when, value]) => [x(when), y(value)]), PALETTE.recent, 2.5);
  run.optima.forEach(([since, value], index) => {
    const until = run.optima[index + 1]?.[0] ?? end;
    if (value) stroke(pen, [[x(since), y(value)], [x(until), y(value)]], INK, 1.5, [6, 5]);
  });
  if (!run.live) upright(time, INK, 2);
}
