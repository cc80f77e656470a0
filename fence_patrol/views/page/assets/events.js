// The list of incidents, reliefs and halts. It keeps the latest one in view.

import { element, make } from './dom.js';
import { lastAt } from './run.js';
import { timeText } from './times.js';

let [listedRun, listedEvents, latestListed] = [null, [], null];

function listEvents(run) {
  const events = [...run.routine, ...run.events].sort(([first], [second]) => first - second);
  const lines = events.map(([when, words]) => `${timeText(when)}: ${words}`);
  const list = element('events');
  [listedRun, listedEvents] = [run, events];
  if (list.textContent === (lines.join('') || 'None')) return;
  latestListed = null;
  list.replaceChildren();
  for (const line of lines.length ? lines : ['None']) make('li', line, list);
}

export function showEvents(run, time) {
  if (run !== listedRun) listEvents(run);
  const [list, latest] = [element('events'), lastAt(listedEvents, time, ([when]) => when)];
  if (latest === latestListed) return;
  latestListed = latest;
  listedEvents.forEach((_, index) => {
    list.children[index].className = index > latest ? 'later' : index === latest ? 'latest' : '';
  });
  const row = list.children[Math.max(latest, 0)];
  list.scrollTop = row.offsetTop + (row.offsetHeight - list.clientHeight) / 2;
}
