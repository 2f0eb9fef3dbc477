// Random choices that a seed fixes for good. Recorded answers depend on them, so they come from no library.

export function seeded(seed) {
  // The multiplier of Park and Miller; the products stay below 2^53.
  let state = ((seed * 2_654_435_761) % 2_147_483_646) + 1;
  const next = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const between = (low, high) => low + Math.floor(next() * (high - low + 1));
  return { between, pick: (items) => items[between(0, items.length - 1)], chance: (share) => next() < share };
}
