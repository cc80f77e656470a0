// Each robot's charge over the run, with the reliefs.

import { axes, INK, PALETTE, robotColour, stroke } from './canvas.js';
import { lastAt } from './run.js';

const HEIGHT = 0.8; // of a full charge, in rows
const MOST_ROWS = 40;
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
  shown.forEach((robot, row) => {
    for (const frame of run.frames.filter(({ charges }) => charges)) {
      const charge = fromFrame(frame, robot);
      if (charge === undefined || fromSpans(run, robot, frame.time) !== undefined) continue;
      const [low, high] = charge === null ? [0.4, 0.6] : [0, charge];
      pen.fillStyle = charge === null ? PALETTE.shortHanded : `${robotColour(robot)}99`;
      const [top, bottom] = [high, low].map((share) => y(row + HEIGHT * share));
      pen.fillRect(x(frame.time) - 1, top, 2, bottom - top);
    }
    for (const [start, until, first, last, relieved] of run.charges[robot]) {
      const top = y(row + HEIGHT);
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
  if (!run.live) upright(time, INK, 2);
}
