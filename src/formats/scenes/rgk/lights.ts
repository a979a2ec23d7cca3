import { nonNegative, real, text } from '../../../domain/codec/leaves.js';
import { scale } from '../../../domain/matrix.js';
import type { LightInput } from '../../../domain/scene/light.js';
import { vector } from '../conventions.js';
import type { Section } from '../section.js';
import { bitmap, readColor } from './values.js';

function readLamp(lamp: Section): LightInput {
  return lamp.trace({
    type: 'point',
    position: lamp.required('position', vector, [0, 0, 0]),
    intensity: scale(readColor(lamp, 'color') ?? [1, 1, 1], lamp.required('intensity', nonNegative, 1)),
    radius: lamp.optional('size', nonNegative),
    visible: false,
  });
}

function readSky(sky: Section): LightInput {
  sky.firstOf('envmap', 'color', 'color255');
  const map = sky.optional('envmap', text);
  // Unturned, RGK's map has its middle at −Z, a quarter turn from ours.
  const turn = 90 + (sky.optional('rotate', real) ?? 0);
  return sky.trace({
    type: 'environment',
    radiance: map === undefined ? readColor(sky, 'color') : sky.trace(bitmap(map), 'envmap'),
    scale: sky.optional('intensity', nonNegative),
    transform: { rotate: [0, turn, 0] },
  });
}

export const readLights = (root: Section): LightInput[] => [
  ...root.children('lights').map(readLamp),
  ...root.children('sky').map(readSky),
];
