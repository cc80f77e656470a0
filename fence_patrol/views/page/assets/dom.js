// Everything from a user's file is set as text, never as markup.

import { document } from './browser.js';

export function element(id) {
  return document.getElementById(id);
}

export function say(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

// The same for an element that is there only while it has something to say.
export function show(id, text) {
  say(id, text);
  element(id).hidden = !text;
}

export function make(tag, text, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}
