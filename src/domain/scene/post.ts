import { type Decoded, defaulted, optional, required, type Written } from '../codec/codec.js';
import { byKind, named, record, variants } from '../codec/composites.js';
import { flag, nonNegative, numberIn, oneOf, positive, text, wholeIn } from '../codec/leaves.js';
import { LIMITS } from '../limits.js';

export const toneCurve = oneOf('srgb', 'linear', 'gamma', 'reinhard', 'filmic', 'aces', 'agx');

export const exposureScale = byKind('a factor, auto or peak', { number: nonNegative, string: oneOf('auto', 'peak') });

const side = wholeIn(1, LIMITS.imageSide);

export const postStep = named('post-processor', 'A built-in step from frame to frame.', () =>
  variants({
    exposure: record('Multiplies the picture.', {
      scale: defaulted(
        exposureScale,
        'auto',
        'A factor; `auto` brings the typical luminance to middle grey, and `peak` the brightest value to 1.',
      ),
    }),
    gamma: record('Encodes for display by raising to the power 1/gamma.', {
      gamma: defaulted(positive, 2.2, 'The display’s gamma.'),
    }),
    tonemap: record('Compresses radiance to the range from 0 to 1.', {
      curve: defaulted(toneCurve, 'aces', 'The curve.'),
      exposure: defaulted(positive, 1, 'Multiplies the picture first.'),
      encode: defaulted(flag, true, 'Encode for display too. If false the result stays linear, for a later `gamma`.'),
    }),
    'white-balance': record('Makes light of one colour temperature white.', {
      kelvin: defaulted(numberIn({ min: 1667, max: 25_000 }), 6504, 'That temperature.'),
    }),
    bloom: record('Spreads some of the bright light around it.', {
      strength: defaulted(numberIn({ min: 0, max: 1 }), 0.05, 'The share that is spread.'),
      radius: defaulted(positive, 0.02, 'As a share of the picture’s longer side.'),
      threshold: defaulted(nonNegative, 0, 'Only what is above this is spread.'),
    }),
    fireflies: record('Dims lone pixels that are far brighter than their neighbours.', {
      ratio: defaulted(numberIn({ min: 1 }), 4, 'How many times brighter a pixel may be.'),
    }),
    resize: record('Resamples the picture and its AOVs.', {
      width: required(side, 'Pixels.'),
      height: required(side, 'Pixels.'),
    }),
    flip: record('Mirrors the picture.', {
      horizontal: defaulted(flag, false, 'Left to right.'),
      vertical: defaulted(flag, false, 'Top to bottom.'),
    }),
    save: record('Writes the picture as it is at this point of the chain.', {
      file: required(text, 'The name, in the output folder.'),
      curve: optional(toneCurve, 'For this file alone, if it has 8 bits.'),
      gamma: optional(positive, 'Encode this file alone with this gamma.'),
    }),
    'save-gbuffer': record('Writes the albedo and the normals as pictures.', {
      albedo: optional(text, 'A name, in the output folder.'),
      normal: optional(text, 'Likewise.'),
    }),
    denoise: record('The built-in denoiser.', { strength: defaulted(positive, 1, 'Larger smooths more.') }),
    oidn: record('Intel Open Image Denoise, if it is installed.', {
      clamp: defaulted(flag, false, 'Limit colours to 1 first.'),
    }),
  }),
);

export type PostStep = Decoded<typeof postStep>;
export type PostStepInput = Written<typeof postStep>;
export type ToneCurve = Decoded<typeof toneCurve>;
