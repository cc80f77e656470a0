// Follow a live run. Each answer of the server stands alone, so a reload misses nothing.

import { document, location, requestAnimationFrame } from './browser.js';
import { element, say, show } from './dom.js';
import { closePanel, setUpPanel, showOutcome } from './panel.js';
import { Remote } from './remote.js';
import { Run } from './run.js';
import { timeText } from './times.js';

const [POLL_MS, RETRY_MS, PATIENCE_MS] = [200, 1000, 5000];
const ENDINGS = ['finished', 'failed'];
const REACH = 22; // pixels from a robot that count as a click on it
const PHASES = {
  waiting: 'Waiting',
  halted: 'Halted',
  failed: 'Failed',
  finished: 'The run has ended',
};

function phaseText({ phase, reason, final }) {
  if (final && !ENDINGS.includes(phase)) return PHASES.finished;
  const why = reason === 'fence/stop' ? 'on request' : reason.replace(/^waiting /, '');
  return phase in PHASES
    ? [PHASES[phase], why].filter(Boolean).join(why.startsWith('for ') ? ' ' : ': ')
    : why;
}

function staleText(cause, seconds, state) {
  const since = new Date(Date.now() - 1000 * seconds).toLocaleTimeString();
  const figures = state ? ` The figures are those of t = ${timeText(state.end)}.` : '';
  return `No news since ${since}: ${cause}.${figures}`;
}

export function follow(setting, draw) {
  let [run, state, spots, arrived, over] = [null, null, [], 0, false];
  let [answered, age, shownCause] = [performance.now(), 0, ''];
  const remote = new Remote(setting);

  function toggle(robot) {
    const action = run?.frames.at(-1).duties[robot] === 'w' ? 'lift' : 'restore';
    if (run && !over) remote.press(action, setting.robots[robot].name);
  }

  function take(next) {
    // The frame before lets the picture glide from one answer to the next.
    const earlier = state?.end < next.end ? [{ ...state.frames[0], moves: [] }] : [];
    if (earlier.length) earlier[0].duties = next.frames[0].duties;
    run = new Run({ ...setting, ...next, live: true, frames: [...earlier, ...next.frames] });
    [state, arrived] = [next, performance.now()];
    over = next.final || ENDINGS.includes(next.phase);
    if (over) closePanel();
  }

  // News go from the world to the monitor, to the server and to us, and each may fall silent.
  // This goes by the clock, so it also runs while a request hangs.
  function showNews() {
    const silences = [
      [state?.phase === 'waiting' ? 0 : state?.silence ?? 0, 'the world is silent'],
      [age, 'the monitor is silent, which does not stop the robots'],
      [(performance.now() - answered) / 1000, 'the run has ended, or cannot be reached'],
    ];
    const seconds = silences.reduce((sum, [each]) => sum + each, 0);
    const stale = !over && seconds > setting.silence;
    const cause = stale ? silences.findLast(([each]) => each >= setting.silence / 3)[1] : '';
    if (!stale) show('alert', state ? phaseText(state) : '');
    else if (cause !== shownCause) show('alert', staleText(cause, seconds, state));
    shownCause = cause;
    if (!state) say('headline', stale ? 'No run to show' : 'Waiting for the run');
    if (run) showOutcome(run, stale);
    document.body.dataset.stale = stale;
    remote.update(state?.phase, stale);
  }

  async function poll() {
    let pause = POLL_MS;
    try {
      const reply = await fetch('state', { signal: AbortSignal.timeout(PATIENCE_MS) });
      const next = await reply.json();
      if (reply.headers.get('Run') !== setting.id) return location.reload(); // It is another run.
      [answered, age] = [performance.now(), Number(reply.headers.get('Silence'))];
      if (next.frames) take(next);
    } catch {
      pause = RETRY_MS;
    }
    showNews();
    if (!state?.final) setTimeout(poll, pause);
  }

  function step() {
    if (run) {
      const [first, last] = [run.frames[0], run.frames.at(-1)];
      const glides = last.time - first.time < last.period;
      const share = glides ? Math.min((performance.now() - arrived) / POLL_MS, 1) : 1;
      spots = draw(run, share < 1 ? first.time + share * (last.time - first.time) : last.time);
    }
    setTimeout(() => requestAnimationFrame(step), 25);
  }

  setUpPanel(setting, setting.simulated ? toggle : null);
  element('map').addEventListener('click', ({ offsetX, offsetY }) => {
    const away = spots.map((spot) =>
      spot ? Math.hypot(spot[0] - offsetX, spot[1] - offsetY) : Infinity
    );
    if (setting.simulated && Math.min(...away) < REACH) toggle(away.indexOf(Math.min(...away)));
  });
  setInterval(showNews, POLL_MS);
  poll();
  step();
}
