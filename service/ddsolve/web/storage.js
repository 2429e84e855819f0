// What the browser remembers. A browser may refuse to, and the page works without it.

const VERSION = 1;

/** One JSON value in "localStorage" or "sessionStorage". Reading gives null if there is none. */
export function storage(area, name) {
  const key = `ddsolve.v${VERSION}.${name}`;
  return {
    read: () => attempt(() => JSON.parse(window[area].getItem(key))),
    write: (value) => attempt(() => window[area].setItem(key, JSON.stringify(value))),
  };
}

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}
