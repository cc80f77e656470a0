// What the drawings share.

import { document } from './browser.js';
import { figure, timeUnit } from './times.js';

export const CONTENT = JSON.parse(document.getElementById('content').textContent);
export const PALETTE = CONTENT.palette;
export const HALO = `rgb(${PALETTE.creeping})`;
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

export function write(pen, text, x, y, align = 'center', colour = INK) {
  Object.assign(pen, { textAlign: align, textBaseline: 'middle', fillStyle: colour });
  pen.fillText(text, x, y);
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
  const tickText = (value) => value.toLocaleString('en', { maximumSignificantDigits: 12 });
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
  const room = pen.measureText(figure(end)).width + 60;
  const [unit, size] = timeUnit(end);
  for (const tick of ticks(start / size, end / size, Math.max((right - left) / room, 2))) {
    const time = tick * size;
    stroke(pen, [[x(time), below], [x(time), below + 4]], INK, 1);
    write(pen, tickText(tick), x(time), below + 14, x(time) > right - 20 ? 'right' : 'center');
  }
  stroke(pen, [[left, above], [left, below], [right, below]], INK, 1);
  write(pen, label, 0, 9, 'left');
  write(pen, `time (${unit})`, (left + right) / 2, height - 7);
  pen.beginPath();
  pen.rect(left, above - 3, right - left + 3, below - above + 6);
  pen.clip();
  const upright = (time, ...style) => stroke(pen, [[x(time), above], [x(time), below]], ...style);
  return { pen, x, y, upright };
}
