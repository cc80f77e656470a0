// Figures and times as people read them, by the rules of model/times.py.

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const LONG = 10 * MINUTE;

export function figure(value) {
  return value.toLocaleString(
    'en',
    value >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 },
  );
}

// `short` writes the figure of a time that is shown in seconds.
export function timeText(seconds, short = figure) {
  if (seconds < LONG - 1e-6) return `${short(seconds)} s`;
  let rest = Math.round(seconds);
  const units = [['d', DAY], ['h', HOUR], ['min', MINUTE], ['s', 1]].slice(rest > 2 * DAY ? 0 : 1);
  return units.flatMap(([name, size]) => {
    const count = Math.floor(rest / size);
    rest -= count * size;
    return count ? [`${count} ${name}`] : [];
  }).join(' ');
}

// The name and the seconds of the unit for an axis that reaches to `span`.
export function timeUnit(span) {
  if (span < 2 * LONG) return ['s', 1];
  if (span < 3 * HOUR) return ['min', MINUTE];
  return span <= 4 * DAY ? ['h', HOUR] : ['d', DAY];
}
