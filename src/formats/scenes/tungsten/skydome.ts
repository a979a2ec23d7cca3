import { nonNegative, numberIn } from '../../../domain/codec/leaves.js';
import { luminance } from '../../../domain/frame.js';
import { column, type Matrix, scale, type Vec3 } from '../../../domain/matrix.js';
import type { LightInput } from '../../../domain/scene/light.js';
import { addNamed, unscaled } from '../conventions.js';
import { SUN_KELVIN, skyImage } from '../daylight/clear-sky.js';
import type { Section } from '../section.js';
import { planck, rgbOf } from '../spectrum.js';
import type { Library } from './library.js';

/** The colour of a star over that of the sun, at the same luminance. */
function starTint(kelvin: number): Vec3 {
  const [star, sun] = [kelvin, SUN_KELVIN].map((each) => {
    const color = rgbOf((nanometres) => planck(each, nanometres));
    return scale(color, 1 / luminance(...color));
  });
  return [star[0] / sun[0], star[1] / sun[1], star[2] / sun[2]];
}

/** A clear sky without the sun's disk. The sun lies along the transformed +Y. */
export function readSkydome(entry: Section, toWorld: Matrix, { images, reserve }: Library): LightInput {
  entry.ignore('gamma_scale');
  const sun = column(unscaled(toWorld), 1);
  const turbidity = entry.optional('turbidity', numberIn({ min: 1, max: 10 })) ?? 3;
  const tint = starTint(entry.optional('temperature', numberIn({ min: 500, max: 1e6 })) ?? SUN_KELVIN);
  const intensity = entry.optional('intensity', nonNegative) ?? 2;
  if (!(sun[1] > 0)) {
    entry.warn(undefined, 'the sun is below the horizon, so the sky is black');
    return { type: 'environment', radiance: 0 };
  }
  entry.warn(undefined, 'Preetham’s sky stands in for Hosek and Wilkie’s');
  const file = addNamed(images, '#sky', skyImage({ sun, turbidity }, reserve));
  return { type: 'environment', radiance: { type: 'bitmap', file, encoding: 'linear' }, scale: scale(tint, intensity) };
}
