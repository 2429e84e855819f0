// Seeded random numbers, so that examples and drawings repeat.

const MODULUS = 2 ** 31 - 1;
const MULTIPLIER = 48271;

/** A function that gives numbers between 0 and 1: Lehmer's generator. */
export function generator(seed) {
  let state = (seed * MULTIPLIER) % MODULUS;
  return () => (state = (state * MULTIPLIER) % MODULUS) / MODULUS;
}

/** Shuffles an array in place, and returns it. */
export function shuffle(items, random) {
  for (let last = items.length - 1; last > 0; last--) {
    const other = Math.floor((last + 1) * random());
    const item = items[last];
    items[last] = items[other];
    items[other] = item;
  }
  return items;
}
