// Each robot's charge over the run, with the reliefs.

import { axes, INK, PALETTE, robotColour, stroke } from './canvas.js';
import { lastAt } from './run.js';

const HEIGHT = 0.8; // of a full charge, in rows
const MOST_ROWS = 40;
const LEFT_OUT = '#eee';
const VACANT = 254;

// A share of a full charge; null while its place is vacant; undefined if it is not known.
// Where the spans of a long run are left out, the frames have the charges.
export function chargeAt(run, robot, time, frame) {
  const charge = fromSpans(run, robot, time);
  return charge === undefined ? fromFrame(frame, robot) : charge;
}

function fromFrame(frame, robot) {
  const percent = frame.charges.charCodeAt(robot);
  return percent < VACANT ? percent / 100 : percent === VACANT ? null : undefined;
}

function fromSpans(run, robot, time) {
  const spans = run.charges[robot] ?? [];
  const span = spans[lastAt(spans, time, ([start]) => start)];
  if (!span) return undefined;
  const [start, until, first, last] = span;
  if (time > until && until < run.end) return undefined;
  if (first === null || until <= start) return first;
  return first + (last - first) * Math.min((time - start) / (until - start), 1);
}

export function drawCharges(canvas, run, time, period) {
  const robots = Object.keys(run.charges);
  const shown = robots.filter((_, row) => !(row % Math.ceil(robots.length / MOST_ROWS)));
  const every = Math.ceil(shown.length / 8);
  const names = shown.map((robot, row) => [row + HEIGHT / 2, run.robots[robot].name]);
  const { pen, x, y, upright } = axes(
    canvas,
    [run.start, Math.max(run.end, run.start + period)],
    [0, shown.length],
    'charge',
    names.filter((_, row) => !(row % every)),
  );
  const gaps = [];
  shown.forEach((robot, row) => {
    // Snapshots would beat against the charging cycle, and show one that is not there.
    let drawnTo = run.charges[robot][0]?.[0];
    for (const [start, until, first, last, relieved] of run.charges[robot]) {
      const top = y(row + HEIGHT);
      if (x(start) - x(drawnTo) > 1) {
        pen.fillStyle = LEFT_OUT;
        pen.fillRect(x(drawnTo), top, x(start) - x(drawnTo), y(row) - top);
        if (!row && x(start) - x(drawnTo) > 70) gaps.push((x(start) + x(drawnTo)) / 2);
      }
      drawnTo = until;
      if (first === null) {
        const level = y(row + HEIGHT / 2);
        stroke(pen, [[x(start), level], [x(until), level]], PALETTE.shortHanded, 2, [2, 4]);
        continue;
      }
      pen.beginPath();
      for (const [when, share] of [[start, 0], [start, first], [until, last], [until, 0]]) {
        pen.lineTo(x(when), y(row + HEIGHT * share));
      }
      pen.fillStyle = `${robotColour(robot)}99`;
      pen.fill();
      if (relieved && x(until) - x(start) > 4) {
        stroke(pen, [[x(start), top], [x(start), y(row)]], INK, 1.5);
      }
    }
  });
  [pen.fillStyle, pen.textAlign, pen.textBaseline] = [INK, 'center', 'middle'];
  for (const middle of gaps) pen.fillText('left out', middle, y(shown.length / 2));
  if (!run.live) upright(time, INK, 2);
}
