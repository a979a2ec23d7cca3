import { type Decoded, defaulted, optional, type Written } from '../codec/codec.js';
import { byKind, named, record, variants } from '../codec/composites.js';
import { color, direction, numberIn, oneOf, positive, real, text, vec3, wholeIn } from '../codec/leaves.js';
import { volume } from './texture.js';

const common = {
  absorption: defaulted(color, 0, 'σa, per unit of length, where the density is 1.'),
  scattering: defaulted(color, 0, 'σs, likewise.'),
  phase: defaulted(oneOf('henyey-greenstein', 'isotropic', 'rayleigh'), 'henyey-greenstein', 'The phase function.'),
  g: defaulted(numberIn({ above: -1, below: 1 }), 0, 'Henyey-Greenstein’s mean cosine; above 0 scatters forwards.'),
  maxScatterings: optional(wholeIn(0), 'A path ends rather than scatter more often than this between two surfaces.'),
};

export const medium = named('medium', 'What fills the space between surfaces.', () =>
  variants(
    {
      homogeneous: record('The same everywhere.', common),
      heterogeneous: record('Varies by grids.', {
        ...common,
        density: defaulted(volume, 1, 'Multiplies both coefficients.'),
        albedo: optional(volume, 'Splits their sum anew: this share scatters.'),
        gVolume: optional(volume, 'In place of `g`.'),
      }),
      exponential: record('Thins out with height h as exp(−falloff · h).', {
        ...common,
        origin: defaulted(vec3, [0, 0, 0], 'A point where the density is 1.'),
        up: defaulted(direction, [0, 1, 0], 'The direction of height.'),
        falloff: defaulted(real, 1, 'Per unit of length.'),
      }),
      atmosphere: record('Thins out with distance r from a centre as exp(−falloff² · (r² − radius²)).', {
        ...common,
        center: defaulted(vec3, [0, 0, 0], 'The centre.'),
        radius: defaulted(positive, 1, 'Where the density is 1.'),
        falloff: defaulted(positive, 1, 'Per unit of length.'),
      }),
    },
    'homogeneous',
  ),
);

export const mediumRef = byKind('a medium or the name of one', { string: text, object: medium });

export type Medium = Decoded<typeof medium>;
export type MediumInput = Written<typeof medium>;
export type MediumRef = Decoded<typeof mediumRef>;
