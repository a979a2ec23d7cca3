import type { LightInput } from '../../domain/scene/light.js';
import type { MaterialInput } from '../../domain/scene/material.js';

/**
 * Light for a model that brings none, whatever its size: a soft sky, a warm key from the upper left and a cool rim
 * from behind. A white surface comes out just below 1 where it is brightest.
 */
export function studioLights(): LightInput[] {
  return [
    { type: 'gradient', top: [0.62, 0.65, 0.7], bottom: [0.1, 0.095, 0.09] },
    { type: 'directional', direction: [0.55, -0.65, -0.55], irradiance: [1.9, 1.8, 1.65], angle: 10 },
    { type: 'directional', direction: [-0.65, -0.55, 0.5], irradiance: [0.55, 0.6, 0.7], angle: 15 },
  ];
}

/** Whether a material is meant to light its surroundings, unlike the glowing eye or dial of a model. */
export function isLamp({ emission }: MaterialInput): boolean {
  const radiance = emission?.radiance ?? 0;
  return typeof radiance === 'number' ? radiance > 1 : !('type' in radiance) && Math.max(...radiance) > 1;
}
