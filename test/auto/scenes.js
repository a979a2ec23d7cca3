import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';

const AUTO = { integrator: { type: 'auto', maxDepth: 3 } };
export const OPEN = overPlane(grey(0.5), WHITE_SKY, AUTO);

/** A spot light shines up at a mirror, so the plane is lit as by a lamp 4 units above it, and by nothing else. */
export const MIRRORED = overPlane(
  grey(0.5),
  [{ type: 'spot', position: [0, 2, 0], direction: [0, 1, 0], angle: 10, intensity: 16 * Math.PI }],
  AUTO,
);
MIRRORED.shapes.push({
  type: 'quad',
  material: { type: 'mirror' },
  transform: { translate: [0, 3, 0], rotate: [180, 0, 0] },
});
