// The page's words.

import { document } from './browser.js';
import { HALO, NO_TARGET, robotColour, ZONE } from './canvas.js';
import { chargeAt } from './charge.js';
import { element, make, say, show } from './dom.js';
import { showEvents } from './events.js';
import { ageStyle } from './map.js';
import { figure, timeText } from './times.js';

const BELOW = 0.995; // Any lower share of the optimum would show in the ratio's digits.

// `onRobot` takes a click on a robot's button. Without it they only show who is away.
export function setUpPanel(setting, onRobot) {
  document.title = `${setting.title} · fence patrol`;
  const count = setting.robots.length;
  const robots = `${figure(count)} ${setting.noun ?? 'robot'}${count === 1 ? '' : 's'}`;
  say('title', `${setting.title} · ${robots} on ${figure(setting.length)} m · ${setting.mode}`);
  const ages = setting.overdueStep
    ? { 'just now': 0, 'the target': 1, 'overdue: past the target': 1.05 }
    : setting.ageKey ?? { 'just now': 0, 'one period': 1, overdue: 1.25, 'long overdue': 2 };
  const styles = Object.entries(ages).map((
    [words, age],
  ) => [words, ageStyle(age, setting.overdueStep)]);
  if (setting.limits.includes(null)) styles.push(['no target', NO_TARGET]);
  if (setting.zones.length) styles.push(['a zone, with its own target', [ZONE(0.45), 18]]);
  for (const [words, [background, width]] of styles) {
    const entry = make('span', '', element('scale'));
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

// After the end of a live run, nothing can be pressed.
export function closePanel() {
  element('remote').hidden = element('hint').hidden = true;
  for (const button of element('robots').children) button.disabled = true;
}

// What is said of the run as a whole. Once its news are `stale`, only a miss still stands.
export function showOutcome({ target, failure, warnings, lateWarnings = [], ...run }, stale) {
  const withdrawn = stale && target?.met !== false;
  show('failure', failure);
  show('verdict', target ? withdrawn ? `${target.name} not judged: no news` : target.words : '');
  element('verdict').dataset.met = withdrawn ? null : target?.met;
  show('notes', run.notes.join('\n'));
  show('warnings', [...warnings, ...lateWarnings].map((words) => `Warning: ${words}.`).join('\n'));
  show('left-out', run.leftOut);
  element('miss-key').hidden = !target?.miss;
  say('summary-title', run.live && !run.final ? 'Summary so far' : 'Summary of the whole run');
  showSummary(run.summary);
}

function ratioText({ time, recent }, [since, optimum, reference]) {
  if (!optimum) return ', and no robot is working';
  if (time < optimum) return ', in the first period';
  if (time < since + optimum && recent < BELOW * optimum) return ', just after a loss';
  return ` = ${(recent / optimum).toFixed(2)} × the ${reference}`;
}

// By the id of their element. An audit sends its own.
function patrolWords(run, moment) {
  const [step, { recent }] = [run.optimumAt(moment.time), moment];
  const [, optimum, reference] = step;
  const time = timeText(moment.time, (seconds) => seconds.toFixed(1));
  const best = optimum ? ` · ${reference} ${timeText(optimum)}` : '';
  const thinned = moment.thinned ? ' This part of a long run is kept as snapshots only.' : '';
  const dashed = run.cuts?.length ? ' Dashed: the cuts between their stretches.' : '';
  const references = [...new Set(run.optima.map((step) => step[2]))].join(' or ');
  const miss = run.target?.miss ? ' Ring: the worst miss.' : '';
  const target = run.target ? ` Blue: the target${run.target.lines.length > 1 ? 's' : ''}.` : '';
  return {
    headline: recent
      ? `Recent idleness ${timeText(recent)}${ratioText(moment, step)}`
      : 'Recent idleness: not known yet',
    status: `t = ${time}${best} · idleness is the longest that any point goes unpatrolled`,
    'diagram-key': `Thick where a robot patrols, thin where it walks.${dashed}${thinned}`,
    'curve-key':
      `Solid: over the last two periods. Dashed: the ${references}. Dotted: incidents.${target}${miss}`,
  };
}

export function showPanel(run, moment) {
  for (const entry of Object.entries(run.words ?? patrolWords(run, moment))) say(...entry);
  if (run.anyCreeps) element('creeping').hidden = false;
  moment.robots.forEach(({ duty }, robot) => {
    const button = element('robots').children[robot];
    const charge = chargeAt(run, robot, moment.time, moment);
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
