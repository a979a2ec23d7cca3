import { type Decoded, defaulted, optional, type Written } from '../codec/codec.js';
import { byKind, named, record, variants } from '../codec/composites.js';
import { color, direction, numberIn, oneOf, positive, real, text, vec3, wholeIn } from '../codec/leaves.js';
import { volume } from './texture.js';

const common = {
  absorption: defaulted(color, 0, 'The absorption coefficient σa, per unit of length, where the density is 1.'),
  scattering: defaulted(color, 0, 'The scattering coefficient σs, per unit of length, where the density is 1.'),
  phase: defaulted(oneOf('henyey-greenstein', 'isotropic', 'rayleigh'), 'henyey-greenstein', 'The phase function.'),
  g: defaulted(numberIn({ above: -1, below: 1 }), 0, 'Henyey-Greenstein’s mean cosine; above 0 scatters forwards.'),
  maxScatterings: optional(wholeIn(0), 'The most scattering events between two surfaces. A path that needs more ends.'),
};

export const medium = named('medium', 'A participating medium, which fills the space between surfaces.', () =>
  variants(
    {
      homogeneous: record('A medium of constant density.', common),
      heterogeneous: record('A medium whose properties come from voxel grids.', {
        ...common,
        density: defaulted(volume, 1, 'Multiplies both coefficients.'),
        albedo: optional(volume, 'The single-scattering albedo, which divides σa + σs anew between the two.'),
        gVolume: optional(volume, 'A varying mean cosine, in place of `g`.'),
      }),
      exponential: record('The density at a height h is exp(−falloff · h).', {
        ...common,
        origin: defaulted(vec3, [0, 0, 0], 'A point where the density is 1.'),
        up: defaulted(direction, [0, 1, 0], 'The direction of height.'),
        falloff: defaulted(real, 1, 'The rate of the falloff, per unit of length.'),
      }),
      atmosphere: record('The density at a distance r from the centre is exp(−falloff² · (r² − radius²)).', {
        ...common,
        center: defaulted(vec3, [0, 0, 0], 'The centre.'),
        radius: defaulted(positive, 1, 'The distance at which the density is 1.'),
        falloff: defaulted(positive, 1, 'The rate of the falloff, per unit of length.'),
      }),
    },
    'homogeneous',
  ),
);

export const mediumRef = byKind('a medium or the name of one', { string: text, object: medium });

export type Medium = Decoded<typeof medium>;
export type MediumInput = Written<typeof medium>;
export type MediumRef = Decoded<typeof mediumRef>;
