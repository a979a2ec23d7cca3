import { type Decoded, defaulted, optional, type Written } from '../codec/codec.js';
import { checked, list, named, record, variants } from '../codec/composites.js';
import { flag, numberIn, oneOf, positive, real, tuple, wholeIn } from '../codec/leaves.js';
import { AOVS } from '../frame.js';
import { LIMITS } from '../limits.js';

const radius = (pixels: number) =>
  defaulted(numberIn({ min: 0, max: 16 }), pixels, 'Half the filter’s width, in pixels.');

export const filter = named('filter', 'The pixel filter: a sample’s weight by its distance along each axis.', () =>
  variants({
    box: record('A constant weight. A radius of 0 samples only pixel centres.', { radius: radius(0.5) }),
    tent: record('A weight that falls linearly to 0.', { radius: radius(1) }),
    gaussian: record('A Gaussian, lowered so that it ends at 0.', {
      radius: radius(1.5),
      sigma: defaulted(positive, 0.5, 'Standard deviation, in pixels.'),
    }),
    mitchell: record('Mitchell and Netravali’s cubic; b = 0 and c = ½ is Catmull-Rom.', {
      radius: radius(2),
      b: defaulted(real, 1 / 3, 'The parameter B, which adds blur.'),
      c: defaulted(real, 1 / 3, 'The parameter C, which adds ringing.'),
    }),
    lanczos: record('A windowed sinc with as many lobes as its radius.', { radius: radius(2) }),
  }),
);

const side = wholeIn(1, LIMITS.imageSide);

const adaptive = record('', {
  threshold: defaulted(positive, 0.02, 'The estimated relative error at which a pixel has converged.'),
  leastSpp: defaulted(wholeIn(2, 2 ** 30), 32, 'Samples that every pixel takes before the first test.'),
});

export const film = named('film', 'The picture’s size and what is recorded in it.', () =>
  checked(
    record('', {
      width: defaulted(side, 800, 'The width, in pixels.'),
      height: defaulted(side, 600, 'The height, in pixels.'),
      crop: optional(
        tuple<readonly [number, number, number, number]>(4, wholeIn(0)),
        'x, y, width and height of the window to render, from the top left.',
      ),
      filter: defaulted(filter, { type: 'tent' }, 'The pixel filter.'),
      clamp: optional(positive, 'Clamps each sample’s channels. It removes fireflies, but darkens the picture.'),
      adaptive: optional(adaptive, 'Stop sampling each pixel once it converges.'),
      transparent: defaulted(flag, false, 'Hide the sky, but keep its light, and give the picture alpha.'),
      shutter: defaulted(
        numberIn({ min: 0, max: 1 }),
        0,
        'The share of a frame for which the shutter is open, from the frame’s own time on. What moves meanwhile is blurred.',
      ),
      aovs: defaulted(list(oneOf(...AOVS)), [], 'Extra layers for an EXR.'),
    }),
    ({ width, height, crop }) => {
      if (width * height > LIMITS.filmPixels) {
        return ['width', `${width}x${height} is ${width * height} pixels; the limit is ${LIMITS.filmPixels}`];
      }
      const fits = !crop || (crop[2] > 0 && crop[3] > 0 && crop[0] + crop[2] <= width && crop[1] + crop[3] <= height);
      return fits ? undefined : ['crop', `must be a window of at least one pixel inside ${width}x${height}`];
    },
  ),
);

export const sampler = named('sampler', 'Where random numbers come from.', () =>
  record('', {
    type: defaulted(
      oneOf('sobol', 'stratified', 'independent'),
      'sobol',
      'Scrambled Sobol points, jittered strata, or plain random numbers.',
    ),
    seed: defaulted(wholeIn(0, 2 ** 32 - 1), 0, 'The random seed.'),
    strata: defaulted(wholeIn(1, 256), 4, 'For `stratified`: the number of strata along each axis.'),
  }),
);

export type Film = Decoded<typeof film>;
export type Filter = Decoded<typeof filter>;
export type FilterInput = Written<typeof filter>;
export type Sampler = Decoded<typeof sampler>;
