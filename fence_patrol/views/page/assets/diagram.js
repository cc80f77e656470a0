// The space-time diagram of the last few periods.

import { axes, HALO, robotColour, stroke, writeIfRoom, ZONE } from './canvas.js';
import { lastAt } from './run.js';

export const MOST_PATHS = 12;

const shownLength = (run) => run.length * Math.min(MOST_PATHS / run.robots.length, 1);

export function partAround(run, position) {
  return (position - shownLength(run) / 2) / (run.length - shownLength(run) || Infinity);
}

// Of a large fleet it shows a part of the fence, from 0 at the left end to 1 at the right.
export function drawDiagram(canvas, run, moment, part) {
  const span = 8 * moment.period;
  const start = Math.max(moment.time - span, run.start);
  const shown = shownLength(run);
  const stretch = [0, shown].map((edge) => edge + part * (run.length - shown));
  const { pen, x, y, upright } = axes(
    canvas,
    [start, start + span],
    stretch,
    'along the fence (m)',
  );
  pen.fillStyle = ZONE(0.15);
  for (const [low, high] of run.zones.flatMap((zone) => zone.stretches)) {
    pen.fillRect(x(start), y(high), x(start + span) - x(start), Math.max(y(low) - y(high), 1));
  }
  run.cuts?.forEach(([from, cuts], index) => {
    const [first, last] = [Math.max(from, start), run.cuts[index + 1]?.[0] ?? Infinity];
    for (const cut of from <= moment.time && first < last ? cuts : []) {
      const ends = [first, last > moment.time ? start + span : last];
      stroke(pen, ends.map((time) => [x(time), y(cut)]), '#555', 1, [6, 5]);
    }
  });
  run.paths.forEach((path, robot) => {
    const first = Math.max(lastAt(path, start, (move) => move.time), 0);
    for (const leg of path.slice(first, lastAt(path, moment.time, (move) => move.time) + 1)) {
      const times = [Math.max(leg.time, start), Math.min(leg.until, moment.time)];
      if (times[1] < times[0]) continue;
      const places = times.map((time) => leg.position + leg.velocity * (time - leg.time));
      const laps = places.map((place) => run.ring ? Math.floor(place / run.length) : 0);
      const width = run.patrols(robot, leg.velocity) || times[0] === times[1] ? 3 : 1;
      for (let lap = Math.min(...laps); lap <= Math.max(...laps); lap++) {
        const ends = times.map((
          time,
          end,
        ) => [x(time) + end / 100, y(places[end] - lap * run.length)]);
        // A settled fleet still creeps for the instants that rounding leaves.
        if (leg.creeps && ends[1][0] - ends[0][0] > 0.5) {
          pen.globalCompositeOperation = 'destination-over';
          stroke(pen, ends, HALO, 9);
          pen.globalCompositeOperation = 'source-over';
        }
        stroke(pen, ends, robotColour(robot), width);
      }
    }
  });
  for (const [time] of run.events) {
    if (time <= moment.time) upright(time, '#555', 1, [2, 4]);
  }
  const taken = [];
  for (const { at, words } of run.zones.filter((zone) => zone.words)) {
    const row = Math.min(Math.max(y(at), y(stretch[1]) + 5), y(stretch[0]) - 8);
    if (stretch[0] <= at && at <= stretch[1]) {
      writeIfRoom(pen, words, [[x(start) + 3, row]], taken, ZONE(1));
    }
  }
}
