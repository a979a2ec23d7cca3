import { normalize, radians, scale, transformPoint } from '../../../domain/matrix.js';
import { Layout, LightKind, LightTrait } from '../../kernel/layout.generated.js';
import { packMedium } from '../media/pack-medium.js';
import type { Packing } from '../packing.js';
import { ALL_AROUND, brightness, coneHeight, type LightOf, type Source } from './source.js';

/** The fields of the kernel's `Lamp`. */
function lampFields(packing: Packing, lamp: LightOf<'point' | 'spot'>) {
  return {
    traits: LightTrait.PointLike,
    position: transformPoint(packing.toKernel, lamp.position),
    intensity: scale(lamp.intensity, packing.unit ** 2),
    medium: packMedium(packing, lamp.medium ?? packing.loaded.scene.camera?.medium),
  };
}

export function packPoint(packing: Packing, light: LightOf<'point'>): Source {
  const { heap, unit } = packing;
  const [constant, linear, quadratic] = light.attenuation ?? [0, 0, 1];
  const lamp = lampFields(packing, light);
  const intensity = brightness(lamp.intensity);
  return {
    address: heap.create(Layout.PointLight, {
      kind: LightKind.Point,
      ...lamp,
      attenuation: [constant * unit ** 2, linear * unit, quadratic],
      // Only `whitted` leaves a ball a point; it gets the square of the same area.
      softness: (light.softness || light.radius * Math.sqrt(Math.PI)) * unit,
    }),
    power: 4 * Math.PI * intensity,
    weight: light.weight,
    bounds: { box: { min: lamp.position, max: lamp.position }, ...ALL_AROUND, intensity },
  };
}

export function packSpot(packing: Packing, light: LightOf<'spot'>): Source {
  const angle = radians(light.angle);
  const inner = Math.min(radians(light.innerAngle ?? light.angle), angle);
  const axis = normalize(light.direction);
  const lamp = lampFields(packing, light);
  const intensity = brightness(lamp.intensity);
  // The mean height of the cones between the two, by Simpson's rule.
  const meanHeight = (coneHeight(inner) + 4 * coneHeight((inner + angle) / 2) + coneHeight(angle)) / 6;
  const cutoff = Math.min(angle, Math.PI / 2);
  return {
    address: packing.heap.create(Layout.SpotLight, {
      kind: LightKind.Spot,
      ...lamp,
      axis,
      angle,
      height: coneHeight(angle),
      innerHeight: coneHeight(inner),
      fadeRate: inner < angle ? 1 / (angle - inner) : 0,
    }),
    power: 2 * Math.PI * meanHeight * intensity,
    weight: light.weight,
    bounds: { box: { min: lamp.position, max: lamp.position }, axis, spread: angle - cutoff, cutoff, intensity },
  };
}
