// The fence from above, coloured by age, with the robots and the items.

import {
  drawRing,
  HALO,
  INK,
  NO_TARGET,
  PALETTE,
  prepare,
  robotColour,
  roundStep,
  stroke,
  write,
  writeIfRoom,
  ZONE,
} from './canvas.js';
import { lastAt } from './run.js';
import { figure } from './times.js';

const MOST_NAMES = 12;
const ROOM = 14; // pixels of fence that a robot needs, so that it hides no more than half

// Overdue fence is thicker too, so no two hues have to be told apart. With a target, the colour
// makes a `step` there.
export function ageStyle(part, step) {
  const overdue = part > (step ? 1 + 1e-6 : 1.05);
  const age = part + step * overdue;
  const stops = PALETTE.ages;
  const index = Math.min(Math.max(lastAt(stops, age, (stop) => stop[0]), 0), stops.length - 2);
  const [[young, from], [old, to]] = stops.slice(index, index + 2);
  const share = Math.min((age - young) / (old - young), 1);
  const colour = from.map((channel, i) => Math.round(channel + share * (to[i] - channel)));
  return [`rgb(${colour})`, overdue ? 14 : 8];
}

// To the canvas from a distance along the fence and from the map, and the pixels to a metre.
function projection({ outline, scenery }, width, height) {
  const points = outline.map((point) => point.slice(1))
    .concat(scenery.flatMap(({ lines }) => lines.flat()));
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [west, east, south, north] = [xs, ys].flatMap((
    each,
  ) => [Math.min, Math.max].map((pick) => each.reduce((a, b) => pick(a, b))));
  const scale = Math.min((width - 56) / (east - west), (height - 84) / (north - south));
  const project = ([x, y]) => [
    width / 2 + scale * (x - (west + east) / 2),
    height / 2 + 4 - scale * (y - (south + north) / 2),
  ];
  const place = (distance) => {
    const index = Math.min(
      Math.max(lastAt(outline, distance, (point) => point[0]), 0),
      outline.length - 2,
    );
    const [from, to] = [outline[index], outline[index + 1]];
    const share = (distance - from[0]) / (to[0] - from[0]) || 0;
    return project([1, 2].map((axis) => from[axis] + share * (to[axis] - from[axis])));
  };
  return { place, project, scale };
}

// Walls, doors and posts, with their key along the top.
function drawScenery(pen, scenery, project) {
  let left = 2;
  for (const { name, lines, colour, weight } of scenery) {
    const style = [`rgb(${colour})`, 3.5 * weight];
    for (const line of lines) stroke(pen, line.map(project), ...style);
    stroke(pen, [[left, 9], [left + 12, 9]], ...style);
    write(pen, name, left + 17, 9, 'left', '#555');
    left += pen.measureText(name).width + 28;
  }
}

// The points of the fence between two distances.
function between({ outline }, low, high, place) {
  const [first, last] = [low, high].map((end) => lastAt(outline, end, (point) => point[0]) + 1);
  return [low, ...outline.slice(first, last).map((point) => point[0]), high].map(place);
}

function drawFence(pen, run, ages, place) {
  pen.lineCap = 'butt';
  for (const [low, high] of run.zones.flatMap((zone) => zone.stretches)) {
    stroke(pen, between(run, low, high, place), ZONE(0.45), 26);
  }
  pen.lineCap = 'round';
  // What is overdue comes last, so that the round end of no neighbour hides a short zone.
  const styles = ages.map((age) => age === null ? NO_TARGET : ageStyle(age, run.overdueStep));
  for (const cell of [...ages.keys()].sort((a, b) => styles[a][1] - styles[b][1])) {
    stroke(pen, between(run, run.cells[cell], run.cells[cell + 1], place), ...styles[cell]);
  }
}

// Each goes in the first place round its zone that hides no fence. Returns the boxes taken.
function drawZoneNames(pen, run, place, width, height) {
  if (!run.zones.length) return [];
  const fence = run.cells.map(place).map(([x, y]) => ({ x, y, half: 10 }));
  const taken = [...fence, { x: place(0)[0], y: place(0)[1] + 19, half: 14 }];
  for (const { at, words } of run.zones.filter((zone) => zone.words)) {
    const [[x, y], size] = [place(at), pen.measureText(words).width + 6];
    const [middle, after, before] = [x - size / 2, x + 16, x - size - 16];
    const places = [[24, middle], [0, after, before], [22, after, before], [38, middle]]
      .concat([[-24, middle, after, before], [52, middle]])
      .flatMap(([down, ...lefts]) =>
        lefts.map((left) => [Math.max(Math.min(left, width - size), 0), y + down])
      );
    writeIfRoom(pen, words, places.filter(([, row]) => row < height - 18), taken, ZONE(1));
  }
  return taken.slice(fence.length);
}

function drawItem(pen, [x, y], size) {
  stroke(
    pen,
    [[x - size, y], [x, y - size], [x + size, y], [x, y + size], [x - size, y]],
    '#fff',
    2,
  );
  pen.fillStyle = INK;
  pen.fill();
}

function drawRobot(pen, { duty, patrols, creeps }, [x, y], radius, colour) {
  if (creeps) stroke(pen, [[x, y], [x + 0.01, y]], HALO, 3.6 * radius);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, {
    fillStyle: patrols ? colour : '#fff',
    strokeStyle: patrols ? '#fff' : colour,
  });
  pen.lineWidth = Math.min(radius / 3, 2.5);
  pen.fill();
  pen.stroke();
  for (const slant of duty === 's' ? [-radius, radius] : []) {
    stroke(pen, [[x - radius, y - slant], [x + radius, y + slant]], INK, 3);
  }
}

// Each name goes beside the fence, in the first row that has room, if any has.
function drawNames(pen, run, spots, steep, width, stride, taken) {
  const every = stride * Math.ceil(spots.length / stride / MOST_NAMES);
  spots.forEach((spot, robot) => {
    if (!spot || robot % every) return;
    const name = run.robots[robot].name;
    const half = pen.measureText(name).width / 2 + 3;
    const outward = (half + 13) * (spot[0] > width / 2 ? 1 : -1);
    const fits = Math.abs(spot[0] + outward - width / 2) + half < width / 2;
    const aside = steep[robot] ? (fits ? outward : -outward) : 0;
    const x = Math.min(Math.max(spot[0] + aside, half), width - half);
    const places = (steep[robot] ? [0, -14, 14] : [-27, -41, 22]).map((
      row,
    ) => [x - half, spot[1] + row]);
    writeIfRoom(pen, name, places, taken, robotColour(robot));
  });
}

// Returns where each robot was drawn, and the `stride`: of a crowd, only one in so many is.
export function drawMap(canvas, run, moment) {
  const { pen, width, height } = prepare(canvas);
  const { place, project, scale } = projection(run, width, height);
  const room = scale * run.length / run.robots.length;
  const stride = room < ROOM && run.robots.length > MOST_NAMES ? Math.ceil(2 * ROOM / room) : 1;
  const radius = Math.min(Math.max(room * stride / 3, 4), stride > 1 ? 5 : 9);
  const spots = moment.robots.map(({ position, duty }, robot) =>
    position === undefined || (robot % stride && duty !== 's') ? null : place(position)
  );
  drawScenery(pen, run.scenery, project);
  drawFence(pen, run, moment.ages, place);
  write(pen, '0 m', place(0)[0], place(0)[1] + 19, 'center', '#555');
  for (const item of stride > 1 ? [] : moment.items) drawItem(pen, place(item), 5);
  spots.forEach((spot, robot) => {
    if (!spot) return;
    drawRobot(pen, moment.robots[robot], spot, radius, robotColour(robot));
    if (moment.robots[robot].carries) {
      drawItem(pen, [spot[0], spot[1] - radius - 5], 0.55 * radius + 1);
    }
  });
  const steep = moment.robots.map(({ position }, robot) => {
    const [x, y] = place((position ?? 0) + run.length / 1000);
    return spots[robot] && Math.abs(y - spots[robot][1]) > Math.abs(x - spots[robot][0]);
  });
  if (run.target?.miss) drawRing(pen, place(run.target.miss.position), 14);
  const taken = drawZoneNames(pen, run, place, width, height);
  drawNames(pen, run, spots, steep, width, stride, taken);
  const metres = roundStep(width / 5 / scale);
  stroke(pen, [[width - 4 - metres * scale, height - 8], [width - 4, height - 8]], INK, 2);
  write(pen, `${figure(metres)} m`, width - 10 - metres * scale, height - 8, 'right');
  return { spots, stride };
}
