import { isDeepStrictEqual } from 'node:util';
import { decodeOrThrow } from '../../domain/codec/decode.js';
import { type Light, type LightInput, light } from '../../domain/scene/light.js';
import type { MaterialInput } from '../../domain/scene/material.js';

/**
 * Light for a model that brings none, whatever its size: a cool sky and a warm key from the upper left, wide
 * enough for soft shadows and calm caustics. A white surface comes out near 1 where it is brightest.
 */
export function studioLights(): LightInput[] {
  return [
    { type: 'gradient', top: [0.46, 0.49, 0.55], bottom: [0.05, 0.047, 0.045] },
    { type: 'directional', direction: [0.4, -0.65, -0.65], irradiance: [2.1, 2, 1.85], angle: 18 },
  ];
}

/** Whether these are just the studio's lights, which give way to any that the user brings. */
export function isStudio(lights: readonly Light[]): boolean {
  const studio = studioLights().map((written) => decodeOrThrow(light, written));
  return isDeepStrictEqual(lights, studio);
}

/** Whether a material is meant to light its surroundings, unlike the glowing eye or dial of a model. */
export function isLamp({ emission }: MaterialInput): boolean {
  const radiance = emission?.radiance ?? 0;
  return typeof radiance === 'number' ? radiance > 1 : !('type' in radiance) && Math.max(...radiance) > 1;
}
