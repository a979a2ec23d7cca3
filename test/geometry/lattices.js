import { WHITE_SKY } from '../support/scenes.js';

/** 2 to the power `levels` copies of `leaf`, `spacing` apart on a lattice in the XY plane that starts at the origin. */
export function doubled(levels, leaf, spacing = 2) {
  const prototypes = { level0: [leaf] };
  for (let level = 0; level < levels; level++) {
    const translate = [0, 1, 2].map((axis) => (axis === level % 2 ? spacing * 2 ** (level >> 1) : 0));
    const first = { type: 'instance', of: `level${level}` };
    prototypes[`level${level + 1}`] = [first, { ...first, transform: { translate } }];
  }
  return { prototypes, shapes: [{ type: 'instance', of: `level${levels}` }], lights: WHITE_SKY };
}

export const BLACK_CUBE = { type: 'cube', material: { type: 'black' } };
export const LAMP = { type: 'black', emission: {} };
