// Figures and times as people read them, by the rules of model/times.py.

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const LONG = 10 * MINUTE;
const STEPS = [
  ...[1, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => unit * count)),
  ...[1, 2, 3, 6, 12, 24].map((count) => HOUR * count),
];

export function figure(value) {
  return value.toLocaleString(
    'en',
    value >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 },
  );
}

// `short` writes the figure of a time that is shown in seconds.
export function timeText(seconds, short = figure) {
  if (seconds < LONG - 1e-6) return `${short(seconds)} s`;
  return inUnits(Math.round(seconds));
}

function inUnits(rest) {
  const units = [['d', DAY], ['h', HOUR], ['min', MINUTE], ['s', 1]].slice(rest > 2 * DAY ? 0 : 1);
  return units.flatMap(([name, size]) => {
    const count = Math.floor(rest / size);
    rest -= count * size;
    return count ? [`${count} ${name}`] : [];
  }).join(' ') || '0';
}

// The name and the seconds of the unit for an axis that reaches to `span`.
function timeUnit(span) {
  if (span < 2 * LONG) return ['s', 1];
  if (span < 3 * HOUR) return ['min', MINUTE];
  return span <= 4 * DAY ? ['h', HOUR] : ['d', DAY];
}

function timeStep(least) {
  const unit = least > DAY ? DAY : 1;
  const power = unit * 10 ** Math.floor(Math.log10(least / unit));
  const steps = least > 1 && least <= DAY ? STEPS : [1, 2, 5, 10].map((times) => times * power);
  return steps.find((step) => step >= least);
}

// Up to about `count` marks for an axis, each a time and its text, and the unit for its label.
// Marks that are less than that unit apart are written out, as in 2 h 30 min.
export function timeTicks(low, high, count) {
  const step = timeStep((high - low) / count);
  const [name, size] = step < 1 ? ['s', 1] : timeUnit(high);
  const [first, writtenOut] = [Math.ceil(low / step), step >= 1 && step < size];
  const length = Math.floor(high / step) - first + 1;
  const marks = Array.from({ length }, (_, index) => (first + index) * step + 0).map((time) => [
    time,
    writtenOut ? inUnits(time) : tickText(time / size),
  ]);
  return { unit: writtenOut ? '' : ` (${name})`, marks };
}

export function tickText(value) {
  return value.toLocaleString('en', { maximumSignificantDigits: 12 });
}
