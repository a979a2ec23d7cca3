import { color, real } from '../../../domain/codec/leaves.js';
import type { LightInput } from '../../../domain/scene/light.js';
import { ORIGIN, POLE_ALONG_Z } from '../conventions.js';
import type { Section } from '../section.js';
import { texturesOf } from './textures.js';
import { type Context, readFlag } from './values.js';

/**
 * The sampling weight of each light that states its `power`. Atrc's is absolute and ours a factor, so each is taken
 * against the mean of those stated.
 */
export function samplingWeights(lights: readonly Section[]): ReadonlyMap<Section, number> {
  const stated = lights
    .map((light) => [light, light.optional('power', real) ?? -1] as const)
    .filter(([, power]) => power > 0);
  const mean = stated.reduce((sum, [, power]) => sum + power, 0) / stated.length;
  return new Map(stated.map(([light, power]) => [light, power / mean]));
}

const SKIES: Readonly<Record<string, (sky: Section, context: Context) => LightInput>> = {
  ibl(sky, context) {
    const radiance = texturesOf(sky, context).required('tex', { upsideDown: true });
    const weight = readFlag(sky, 'no_importance_sampling') ? 0 : undefined;
    return { type: 'environment', radiance, transform: { matrix: POLE_ALONG_Z }, weight };
  },
  native_sky: (sky) => ({
    type: 'gradient',
    top: sky.required('top', color, ORIGIN),
    bottom: sky.required('bottom', color, ORIGIN),
    up: [0, 0, 1],
  }),
};

export function readSky(sky: Section, weight: number | undefined, context: Context): LightInput[] {
  const light = sky.choose('type', SKIES)?.(sky, context);
  return light ? [sky.trace({ ...light, weight: light.weight ?? weight })] : [];
}
