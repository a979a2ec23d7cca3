import { coordinatesOf, directionOfNode, interpolate, meanOver, nodesOf, shapeAt } from './grid.js';

/** Smaller numbers are stored as 0, which makes the tables compress. */
const NEGLIGIBLE = 1e-5;

/** The 16 bits of a float that follow its sign. They are within 0.2% of it. */
const shortened = (value) =>
  value < NEGLIGIBLE ? 0 : (new Uint32Array(Float32Array.of(value).buffer)[0] + 0x4000) >>> 15;

/** The numbers of a table for all directions, at one node of each other axis. They are shortened to 16 bits. */
export function planeOf({ nodes, pairs, means, placedAs }, alphaNode, ratioNode, extraNode) {
  // A table with one azimuth is isotropic, and may use the axis of ratios for a parameter of its own.
  const isotropic = nodes.azimuths === 1 || ratioNode === 0;
  const shape = shapeAt(alphaNode, isotropic ? 0 : ratioNode);
  const pairAt = pairs(shape, extraNode, ratioNode);
  const rowAt = (azimuth) =>
    nodesOf(nodes.elevations).map((elevation) => pairAt(directionOfNode(placedAs ?? shape, elevation, azimuth)));
  const rows = isotropic ? Array(nodes.azimuths).fill(rowAt(1)) : nodesOf(nodes.azimuths).map(rowAt);
  const meanOf = (numberOf) =>
    meanOver(
      (w) => {
        const at = coordinatesOf(shape, w);
        const channelAt = (channel) =>
          interpolate(rows, at.azimuth, (row) => interpolate(row, at.elevation, (pair) => pair[channel]));
        return numberOf([channelAt(0), channelAt(1)], at);
      },
      isotropic ? 1 : 24,
    );
  const last = means?.(shape, meanOf) ?? [0, 0];
  return rows.flatMap((row) => [...row, last].flat()).map(shortened);
}
