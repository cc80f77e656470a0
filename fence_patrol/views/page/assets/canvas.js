// What the drawings share.

import { document } from './browser.js';
import { figure, tickText, timeTicks } from './times.js';

export const CONTENT = JSON.parse(document.getElementById('content').textContent);
export const PALETTE = CONTENT.palette;
export const HALO = `rgb(${PALETTE.creeping})`;
export const ZONE = (opacity) => `rgba(${PALETTE.zone},${opacity})`;
export const NO_TARGET = [`rgb(${PALETTE.noTarget})`, 4];
export const INK = '#1b1b1b';

export function robotColour(robot) {
  return PALETTE.robots[robot % PALETTE.robots.length];
}

// A cleared context that draws in the page's pixels, however fine the screen is.
export function prepare(canvas) {
  const [width, height, ratio] = [
    canvas.clientWidth,
    canvas.clientHeight,
    globalThis.devicePixelRatio,
  ];
  [canvas.width, canvas.height] = [width * ratio, height * ratio];
  const pen = canvas.getContext('2d');
  pen.scale(ratio, ratio);
  Object.assign(pen, { font: '13px system-ui, sans-serif', lineCap: 'round', lineJoin: 'round' });
  return { pen, width, height };
}

export function stroke(pen, points, colour, width, dashes = []) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

// The mark of the worst miss.
export function drawRing(pen, [x, y], radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: INK, lineWidth: 2.5 });
  pen.stroke();
}

export function write(pen, text, x, y, align = 'center', colour = INK) {
  Object.assign(pen, { textAlign: align, textBaseline: 'middle', fillStyle: colour });
  pen.fillText(text, x, y);
}

// A label on white, from the first of these places on that is clear of the boxes already `taken`.
export function writeIfRoom(pen, text, places, taken, colour) {
  const half = pen.measureText(text).width / 2 + 3;
  const isFree = ([left, y]) =>
    y > 6 &&
    taken.every((other) =>
      Math.abs(other.y - y) > 13 || Math.abs(other.x - left - half) > half + other.half
    );
  const [left, y] = places.find(isFree) ?? [];
  if (y === undefined) return;
  taken.push({ x: left + half, y, half });
  pen.fillStyle = '#fffd';
  pen.fillRect(left, y - 7, 2 * half, 14);
  write(pen, text, left + half, y, 'center', colour);
}

export function roundStep(span) {
  const power = 10 ** Math.floor(Math.log10(span));
  return power * ([5, 2, 1].find((step) => step * power <= span) ?? 1);
}

function ticks(low, high, count) {
  const step = roundStep(2 * (high - low) / count);
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, 20);
  return Array.from({ length }, (_, index) => (first + index) * step + 0);
}

// Axes with time across. What is drawn after them stays inside. `rows` are pairs of a value and
// its name, in place of the usual ticks.
export function axes(canvas, [start, end], [bottom, top], label, rows = null) {
  const { pen, width, height } = prepare(canvas);
  const names = rows?.map(([, name]) => name) ?? [figure(top)];
  const [left, right, above, below] = [
    Math.min(Math.max(...names.map((name) => pen.measureText(name).width)) + 22, width / 3),
    width - 14,
    24,
    height - 36,
  ];
  const x = (time) => left + (time - start) / (end - start) * (right - left);
  const y = (value) => below - (value - bottom) / (top - bottom) * (below - above);
  for (const [value, name] of rows ?? ticks(bottom, top, 5).map((at) => [at, tickText(at)])) {
    stroke(pen, [[left, y(value)], [right, y(value)]], '#e4e4e4', 1);
    write(pen, name, left - 6, y(value), 'right');
  }
  const widthOf = (text) => pen.measureText(text).width;
  const fits = ({ marks }) =>
    marks.every(([, text]) => (widthOf(text) + 24) * marks.length < right - left);
  const choices = [8, 6, 4, 3, 2].map((count) => timeTicks(start, end, count));
  const { unit, marks } = choices.find(fits) ?? choices.at(-1);
  for (const [time, text] of marks) {
    const half = widthOf(text) / 2;
    stroke(pen, [[x(time), below], [x(time), below + 4]], INK, 1);
    write(pen, text, Math.min(Math.max(x(time), half), width - half), below + 14);
  }
  stroke(pen, [[left, above], [left, below], [right, below]], INK, 1);
  write(pen, label, 0, 9, 'left');
  write(pen, `time${unit}`, (left + right) / 2, height - 7);
  pen.save();
  pen.beginPath();
  pen.rect(left, above - 3, right - left + 3, below - above + 6);
  pen.clip();
  const upright = (time, ...style) => stroke(pen, [[x(time), above], [x(time), below]], ...style);
  return { pen, x, y, upright, unclip: () => pen.restore() };
}
