// The nodes of a table, in the coordinates that src/kernel/bsdfs/albedo-table.ts defines.
// A shape is the pair of a lobe's α along x and along y, of which the first is the larger.

const MIN_ALPHA = 0.001;
const MIN_COSINE = 1e-6;

export const range = (count) => Array.from({ length: count }, (_, index) => index);
/** Evenly from 0 to 1. */
export const nodesOf = (count) => range(count).map((index) => index / Math.max(1, count - 1));
export const lerp = (a, b, share) => a + (b - a) * share;

export function directionAt(cosine, azimuth = 0) {
  const sine = Math.sqrt(1 - cosine * cosine);
  return [sine * Math.cos(azimuth), sine * Math.sin(azimuth), cosine];
}

export function shapeAt(alphaNode, ratioNode) {
  const alpha = lerp(Math.sqrt(MIN_ALPHA), 1, alphaNode) ** 2;
  return [alpha, alpha * Math.max(MIN_ALPHA, (1 - ratioNode) ** 2)];
}

/** The index above 1 at a node of the tables of glass. */
export function indexAt(node) {
  const amplitude = Math.min(0.98, lerp(0.001 ** 0.25, 1, node) ** 4);
  return (1 + amplitude) / (1 - amplitude);
}

export function coordinatesOf([alphaX, alphaY], [x, y, cosine]) {
  const spread = Math.hypot(alphaX * x, alphaY * y);
  const stretched = cosine / (cosine + spread);
  return {
    elevation: 0.6 * Math.sqrt(stretched) + 0.4 * cosine,
    azimuth: x * (0.75 / Math.hypot(x, y) + (0.25 * alphaX) / spread),
    lossScale: (1 - stretched) ** 2 + alphaX ** 2,
    cosineScale: cosine + 0.5 * spread,
  };
}

export const meanLossScale = ([alpha]) => alpha ** 2 * (2 + Math.log(1 + 1 / alpha ** 2));

/** Where a condition that holds at `low` stops holding. */
function bisect(low, high, holds) {
  for (let step = 0; step < 40; step++) {
    const middle = (low + high) / 2;
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}

export function directionOfNode(shape, elevation, azimuth) {
  const angle = bisect(0, Math.PI / 2, (each) => coordinatesOf(shape, directionAt(0.5, each)).azimuth > azimuth);
  const isBelow = (cosine) => coordinatesOf(shape, directionAt(cosine, angle)).elevation < elevation;
  return directionAt(bisect(MIN_COSINE * shape[1], 1, isBelow), angle);
}

/** Linearly, in a list of things that `numberOf` makes numbers of. */
export function interpolate(list, coordinate, numberOf = (value) => value) {
  if (list.length === 1) return numberOf(list[0]);
  const position = coordinate * (list.length - 1);
  const node = Math.min(list.length - 2, Math.floor(position));
  return lerp(numberOf(list[node]), numberOf(list[node + 1]), position - node);
}

/** The cosine-weighted mean of a function that is symmetric about both axes. It may peak sharply at the horizon. */
export function meanOver(valueAt, azimuths) {
  const steps = 200;
  let sum = 0;
  for (const step of range(steps)) {
    const root = (step + 0.5) / steps;
    for (const turn of range(azimuths))
      sum += 6 * root ** 5 * valueAt(directionAt(root ** 3, ((turn + 0.5) / azimuths) * (Math.PI / 2)));
  }
  return sum / (steps * azimuths);
}
