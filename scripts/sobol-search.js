// What the searches for Sobol's orders and for the shifts between pixels have in common.

/** The sum of the Walsh functions at x, each weighted by the energy that an edge has at its scale (Dick 2008). */
const roughness = (x, digits) => 0.5 - 0.75 / (1 << (Math.clz32(x) - (32 - digits)));

/** Its mean over a net's points, less 1, is the net's variance. Coordinates are whole numbers of so many binary digits. */
export const pairRoughness = (x, y, digits) => (1 + 2 * roughness(x, digits)) * (1 + 2 * roughness(y, digits));

let state = 1;
export function randomBelow(bound) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * bound);
}

/** A draw is two pairs, and its first places a point. Draws matter less the further apart they are. */
export function coupling(pair, earlier) {
  if (pair >> 1 === earlier >> 1) return 1;
  const isFirst = earlier % 2 === 0;
  const draws = (pair >> 1) - (earlier >> 1);
  return (isFirst ? 0.3 : 0.06) * (draws <= 2 ? 1 : 0.7 ** (draws - 2));
}
