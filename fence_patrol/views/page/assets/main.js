// Play the run that the page holds, or else follow the live one.

import { CONTENT } from './canvas.js';
import { drawCharges } from './charge.js';
import { drawCurve } from './curve.js';
import { drawDiagram, MOST_PATHS } from './diagram.js';
import { element, say } from './dom.js';
import { follow } from './live.js';
import { drawMap } from './map.js';
import { showPanel } from './panel.js';
import { play } from './player.js';

function drawAll(run, time) {
  const moment = run.at(time);
  showPanel(run, moment);
  drawDiagram(element('diagram'), run, moment, element('part').value / 100);
  drawCurve(element('curve'), run, time, moment.period);
  element('batteries').hidden = !Object.keys(run.charges).length;
  if (!element('batteries').hidden) drawCharges(element('charge'), run, time, moment.period);
  const { spots, stride } = drawMap(element('map'), run, moment);
  element('sample').hidden = stride === 1;
  say('sample', `So that the fence shows, only one robot in ${stride} is drawn.`);
  return spots;
}

const flat = !CONTENT.scenery.length && CONTENT.outline.every((point) => !point[2]);
if (flat) element('map').style.height = '9rem';
element('close-up').hidden = CONTENT.robots.length <= MOST_PATHS;
(CONTENT.frames ? play : follow)(CONTENT, drawAll);
