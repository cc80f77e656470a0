// Follow a live run. Each answer of the server stands alone, so a reload misses nothing.

import { requestAnimationFrame } from './browser.js';
import { closePanel, element, say, setUpPanel, warn } from './panel.js';
import { Run } from './run.js';

const POLL_MS = 200;
const REACH = 22; // pixels from a robot that count as a click on it
const PHASES = {
  waiting: 'Waiting',
  halted: 'Halted',
  failed: 'Failed',
  finished: 'The run has ended',
};

function phaseText({ phase, reason, final }) {
  if (final && !['finished', 'failed'].includes(phase)) return PHASES.finished;
  const why = reason === 'fence/stop' ? 'on request' : reason.replace(/^waiting /, '');
  return phase in PHASES
    ? [PHASES[phase], why].filter(Boolean).join(why.startsWith('for ') ? ' ' : ': ')
    : why;
}

export function follow(setting, draw) {
  let [run, state, spots, arrived, refusal] = [null, null, [], 0, { text: '', until: 0 }];
  let over = false;

  async function act(action, robot) {
    const body = JSON.stringify({ action, robot });
    const reply = await fetch('act', {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body,
    })
      .catch(() => null);
    if (reply?.ok) return;
    refusal = {
      text: reply ? await reply.text() : 'The run does not answer.',
      until: performance.now() + 5000,
    };
    warn(refusal.text);
  }

  function toggle(robot) {
    if (run && !over) {
      act(
        run.frames.at(-1).duties[robot] === 'w' ? 'lift' : 'restore',
        setting.robots[robot].name,
      );
    }
  }

  function take(next, warning) {
    // The frame before lets the picture glide from one answer to the next.
    const earlier = state?.end < next.end ? [{ ...state.frames[0], moves: [] }] : [];
    if (earlier.length) earlier[0].duties = next.frames[0].duties;
    run = new Run({ ...setting, ...next, live: true, frames: [...earlier, ...next.frames] });
    [state, arrived] = [next, performance.now()];
    warn(arrived < refusal.until ? refusal.text : warning || phaseText(next));
    element('resume').hidden = !(setting.resumes && next.phase === 'halted');
    element('stop').hidden = !element('resume').hidden;
  }

  function end() {
    over = true;
    closePanel();
  }

  async function poll() {
    const reply = await fetch('state').catch(() => null);
    const next = await reply?.json().catch(() => null);
    if (!next) {
      end();
      if (!state) say('headline', 'No run to show');
      warn(
        ['finished', 'failed'].includes(state?.phase)
          ? phaseText(state)
          : 'The run has ended, or cannot be reached. Reload to try again.',
      );
      return;
    }
    if (next.frames) take(next, reply.headers.get('Unheeded'));
    if (next.final || ['finished', 'failed'].includes(next.phase)) end();
    if (!next.final) setTimeout(poll, POLL_MS);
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
  element('remote').hidden = false;
  element('stop').addEventListener('click', () => act('stop'));
  element('resume').addEventListener('click', () => act('resume'));
  element('map').addEventListener('click', ({ offsetX, offsetY }) => {
    const away = spots.map((spot) =>
      spot ? Math.hypot(spot[0] - offsetX, spot[1] - offsetY) : Infinity
    );
    if (setting.simulated && Math.min(...away) < REACH) toggle(away.indexOf(Math.min(...away)));
  });
  poll();
  step();
}
