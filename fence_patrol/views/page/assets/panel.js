// The page's words. Everything from a user's file is set as text, never as markup.

import { document } from './browser.js';
import { HALO, robotColour } from './canvas.js';
import { chargeAt } from './charge.js';
import { ageStyle } from './map.js';
import { figure, timeText } from './times.js';

export function element(id) {
  return document.getElementById(id);
}

export function say(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

export function warn(text) {
  say('alert', text);
  element('alert').hidden = !text;
}

function make(tag, text, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

// `onRobot` takes a click on a robot's button. Without it they only show who is away.
export function setUpPanel(setting, onRobot) {
  document.title = `${setting.title} · fence patrol`;
  const count = setting.robots.length;
  const robots = `${figure(count)} robot${count === 1 ? '' : 's'}`;
  say('title', `${setting.title} · ${robots} on ${figure(setting.length)} m · ${setting.mode}`);
  const ages = { 'just now': 0, 'one period': 1, overdue: 1.25, 'long overdue': 2 };
  for (const [words, age] of Object.entries(ages)) {
    const [entry, [background, width]] = [make('span', '', element('scale')), ageStyle(age)];
    Object.assign(make('i', '', entry).style, { background, height: `${width}px` });
    entry.append(words);
  }
  element('creeping').firstChild.style.background = HALO;
  element('hint').hidden = !onRobot;
  setting.robots.forEach(({ name }, robot) => {
    const button = make('button', name, element('robots'));
    button.style.borderLeftColor = robotColour(robot);
    button.disabled = !onRobot;
    button.addEventListener('click', () => onRobot(robot));
  });
}

function showEvents(run, time) {
  const events = [...run.events, ...run.reliefs].sort(([first], [second]) => first - second);
  const lines = events.map(([when, words]) => `${timeText(when)}: ${words}`);
  const list = element('events');
  if (list.textContent !== (lines.join('') || 'None')) {
    list.replaceChildren();
    for (const line of lines.length ? lines : ['None']) make('li', line, list);
    if (run.live) list.scrollTop = list.scrollHeight;
  }
  events.forEach(([when], index) => list.children[index].classList.toggle('later', when > time));
}

function showSummary(rows) {
  const [list, text] = [element('summary'), JSON.stringify(rows)];
  if (list.dataset.text === text) return;
  list.dataset.text = text;
  list.replaceChildren();
  for (const [name, value] of rows) {
    make('dt', name, list);
    make('dd', value, list);
  }
}

function showWarnings({ warnings, lateWarnings = [] }) {
  const lines = [...warnings, ...lateWarnings].map((words) => `Warning: ${words}.`);
  element('warnings').hidden = !lines.length;
  say('warnings', lines.join('\n'));
}

// After the end of a live run, nothing can be pressed.
export function closePanel() {
  element('remote').hidden = element('hint').hidden = true;
  for (const button of element('robots').children) button.disabled = true;
}

function showVerdict({ target }) {
  element('verdict').hidden = !target;
  element('verdict').dataset.met = target?.met;
  say('verdict', target?.words ?? '');
}

export function showPanel(run, moment) {
  showVerdict(run);
  showWarnings(run);
  const [[optimum, reference], recent] = [run.optimumAt(moment.time), moment.recent];
  let ratio = ', and no robot is working';
  if (optimum) {
    ratio = moment.time < optimum
      ? ', in the first period'
      : ` = ${(recent / optimum).toFixed(2)} × the ${reference}`;
  }
  say(
    'headline',
    recent ? `Recent idleness ${timeText(recent)}${ratio}` : 'Recent idleness: not known yet',
  );
  const best = optimum ? ` · ${reference} ${timeText(optimum)}` : '';
  say(
    'status',
    `t = ${
      timeText(moment.time, (time) => time.toFixed(1))
    }${best} · idleness is the longest that any point goes unpatrolled`,
  );
  if (run.anyCreeps) element('creeping').hidden = false;
  const thinned = moment.thinned ? ' This part of a long run is kept as snapshots only.' : '';
  const dashed = run.cuts?.length ? ' Dashed: where they should meet.' : '';
  say('diagram-key', `Thick where a robot patrols, thin where it walks.${dashed}${thinned}`);
  const references = [...new Set(run.optima.map((step) => step[2]))].join(' or ');
  const target = run.target ? ' Blue: the target.' : '';
  say(
    'curve-key',
    `Solid: over the last two periods. Dashed: the ${references}. Dotted: incidents.${target}`,
  );
  say('summary-title', run.live && !run.final ? 'Summary so far' : 'Summary of the whole run');
  showSummary(run.summary);
  moment.robots.forEach(({ duty }, robot) => {
    const button = element('robots').children[robot];
    const charge = chargeAt(run, robot, moment.time);
    const away = charge === null ? ' (charging)' : ' (lifted)';
    const level = typeof charge === 'number' ? ` ${Math.round(100 * charge)}%` : '';
    const hold = run.holdAt(robot, moment.time);
    const state = hold ? ` (${hold})` : { w: '', s: ' (stalled)', r: away }[duty];
    const text = run.robots[robot].name + level + state;
    if (button.textContent !== text) button.textContent = text;
    button.classList.toggle('away', duty !== 'w');
  });
  showEvents(run, run.live ? Infinity : moment.time);
}
