// What the scripts take from the browser.

export const { document, location, Option, requestAnimationFrame } = globalThis;
