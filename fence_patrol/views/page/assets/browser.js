// What the scripts take from the browser.

export const { document, Option, requestAnimationFrame } = globalThis;
