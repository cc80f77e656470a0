// The buttons of a live page. Each press gets an answer, also if nothing comes of it.

import { element, show } from './dom.js';

const ANSWER_MS = 4500; // The server gives up on the robots a little sooner.
const SHOWN_MS = 6000;
const STILL_MOVING = ' The robots may still be moving.';
const WORDS = {
  stop: ['Stopping the robots…', 'The robots have stopped.'],
  resume: ['Starting the robots…', 'The robots go on.'],
};

async function request(action, robot) {
  try {
    const reply = await fetch('act', {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ action, robot }),
      signal: AbortSignal.timeout(ANSWER_MS),
    });
    return reply.ok ? await reply.json() : { done: false, message: await reply.text() };
  } catch {
    return { done: false, message: "no answer from the page's server" };
  }
}

export class Remote {
  #presses = 0;
  #until = 0; // when the answer on show has been there long enough
  #stopped = false; // as the answers say; they come also when there is no news
  #stopFailed = false;

  constructor({ resumes, listensOnly }) {
    this.resumes = resumes;
    element('remote').hidden = Boolean(listensOnly);
    for (const action of Object.keys(WORDS)) {
      element(action).addEventListener('click', () => this.press(action));
    }
  }

  async press(action, robot) {
    const [number, [asking, worked] = [`Asking ${robot}…`]] = [++this.#presses, WORDS[action]];
    this.#answer(asking, '', Infinity);
    const { done, message } = await request(action, robot);
    if (done && worked) this.#stopped = action === 'stop';
    const failedStop = !done && action === 'stop';
    if (number < this.#presses && !failedStop) return;
    this.#stopFailed = failedStop;
    const text = done
      ? worked ?? `${robot}: ${message}.`
      : `That was not carried out: ${message}.`;
    this.#answer(text + (failedStop ? STILL_MOVING : ''), done, failedStop ? Infinity : SHOWN_MS);
  }

  // Stop goes away only while the robots are known to be halted.
  update(phase, stale) {
    const halted = !stale && phase === 'halted';
    if (!stale && performance.now() > this.#until) this.#stopped = halted;
    if (halted && this.#stopFailed) {
      this.#stopFailed = false;
      this.#answer(WORDS.stop[1], true, SHOWN_MS);
    }
    if (!stale && performance.now() > this.#until) show('answer', '');
    element('resume').hidden = !(this.resumes && (stale ? this.#stopped : halted));
    element('stop').hidden = halted && this.resumes;
  }

  #answer(text, done, shownFor) {
    show('answer', text);
    element('answer').dataset.done = done;
    this.#until = performance.now() + shownFor;
  }
}
