// Play a finished run.

import { Option, requestAnimationFrame } from './browser.js';
import { roundStep } from './canvas.js';
import { partAround } from './diagram.js';
import { element, say, show } from './dom.js';
import { setUpPanel, showOutcome } from './panel.js';
import { Run } from './run.js';
import { figure } from './times.js';

const SECONDS_A_PERIOD = 2;

function offerSpeeds(run) {
  const usual = roundStep(run.frames[0].period / SECONDS_A_PERIOD);
  const speeds = new Set([1, ...[0.2, 0.5, 1, 2, 5, 20].map((times) => times * usual)]);
  speeds.add(Math.max(roundStep((run.end - run.start) / 20) || 0, usual));
  for (const speed of [...speeds].sort((a, b) => a - b)) {
    element('speed').add(new Option(`${figure(speed)} ×`, speed, false, speed === usual));
  }
}

export function play(content, draw) {
  const [run, slider] = [new Run(content), element('slider')];
  const length = run.end - run.start;
  let [time, playing, before, shown] = [run.start, true, null, ''];
  setUpPanel(run, null);
  showOutcome(run, false);
  offerSpeeds(run);
  element('player').hidden = false;
  element('play').addEventListener('click', () => {
    playing = !playing;
    if (playing && time >= run.end) time = run.start;
  });
  slider.addEventListener('input', () => time = run.start + length * slider.value / slider.max);
  const moveTo = (when) => {
    time = Math.min(Math.max(when, run.start), run.end);
    slider.value = length ? (time - run.start) / length * slider.max : 0;
  };
  const miss = run.target?.miss;
  if (miss && miss.time >= run.start) {
    element('miss-mark').style.setProperty('--at', (miss.time - run.start) / length || 0);
    element('miss-mark').hidden = element('worst').hidden = false;
    element('worst').addEventListener('click', () => {
      playing = false;
      moveTo(miss.time);
      element('part').value = 100 * partAround(run, miss.position);
    });
  }

  function step(now) {
    if (playing && before !== null) {
      moveTo(time + Math.min(now - before, 200) / 1000 * element('speed').value);
      playing = time < run.end;
    }
    before = now;
    say('play', playing ? 'Pause' : 'Play');
    if (shown !== (shown = `${time} ${globalThis.innerWidth} ${element('part').value}`)) {
      show('alert', run.alerts.findLast(([when]) => when <= time)?.[1] ?? '');
      draw(run, time);
    }
    requestAnimationFrame(step);
  }
  requestAnimationFrame(step);
}
