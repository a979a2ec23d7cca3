import { type Decoded, defaulted, optional, required, type Written } from '../codec/codec.js';
import { named, record, variants } from '../codec/composites.js';
import { color, direction, flag, nonNegative, numberIn, oneOf, tuple, vec3 } from '../codec/leaves.js';
import type { Vec3 } from '../matrix.js';
import { mediumRef } from './medium.js';
import { entry } from './table.js';
import { texture, samplingWeight as weight } from './texture.js';
import { transform } from './transform.js';

const halfAngle = numberIn({ min: 0, max: 180 });

const lamp = {
  position: required(vec3, 'Where it is.'),
  intensity: defaulted(color, 1, 'W/sr.'),
  medium: optional(mediumRef, 'What it stands in; by default the camera’s medium.'),
  weight,
};

const whitted = {
  attenuation: optional(
    tuple<Vec3>(3, nonNegative),
    'For `whitted`, at a radius of 0: divide by c + l·d + q·d² in place of d².',
  ),
  softness: defaulted(
    nonNegative,
    0,
    'For `whitted`, at a radius of 0: the side of the square over which shadow rays are spread.',
  ),
};

const sky = {
  visible: defaulted(flag, true, 'If false, the camera sees the scene’s `background` in its place.'),
  weight,
};

export const light = named('light', 'A light that is not a shape. Any shape becomes a light by its `emission`.', () =>
  variants({
    point: entry(
      record('Shines equally in all directions.', {
        ...lamp,
        radius: defaulted(nonNegative, 0, 'Above 0, a glowing ball of the same intensity.'),
        visible: defaulted(flag, true, 'If false, the camera sees through that ball.'),
        ...whitted,
      }),
      { example: { position: [0.5, 2, 0] } },
    ),
    spot: entry(
      record('A point that shines into a cone.', {
        ...lamp,
        direction: required(direction, 'The way the light travels.'),
        angle: defaulted(numberIn({ above: 0, max: 180 }), 30, 'Degrees from the axis at which it is dark.'),
        innerAngle: optional(halfAngle, 'Degrees up to which it has its full intensity; by default `angle`.'),
        falloff: defaulted(
          oneOf('linear', 'squared-cosine'),
          'linear',
          'How it fades between the two angles: linearly with the angle, or as the square of a ramp in its cosine.',
        ),
      }),
      { example: { position: [0.5, 2, 0], direction: [0, -1, 0], innerAngle: 10 } },
    ),
    directional: entry(
      record('Parallel light, or with an angle the sun’s disk.', {
        direction: required(direction, 'The way the light travels.'),
        irradiance: defaulted(
          color,
          1,
          'W/m² on a surface that faces it. With an angle: radiance times the cap’s solid angle.',
        ),
        angle: defaulted(halfAngle, 0, 'Degrees from the centre of the cap to its rim.'),
        ...sky,
      }),
      { example: { direction: [1, -3, 0], angle: 40 } },
    ),
    environment: entry(
      record('A sky: constant, or a map with u = atan2(z, x)/2π + ½ and +Y along its top row.', {
        radiance: defaulted(texture, 1, 'W/(m²·sr).'),
        scale: defaulted(color, 1, 'Multiplies `radiance`.'),
        transform: optional(transform, 'Turns or mirrors the sky.'),
        ...sky,
      }),
      { example: { radiance: { type: 'checker', off: 0.2 } } },
    ),
    gradient: entry(
      record('A sky that is linear in the cosine to `up`.', {
        top: defaulted(color, 1, 'Radiance straight up.'),
        bottom: defaulted(color, 0, 'Radiance straight down.'),
        up: defaulted(direction, [0, 1, 0], 'Towards the top.'),
        ...sky,
      }),
      { example: { up: [1, 1, 0] } },
    ),
  }),
);

export type Light = Decoded<typeof light>;
/** One of a scene's `lights` as it is written. A shape that glows is not one: it has an `emission`. */
export type LightInput = Written<typeof light>;
