import type { LoadedScene } from '../../domain/assets.js';
import { scale } from '../../domain/matrix.js';
import type { Light } from '../../domain/scene/light.js';
import type { Shape } from '../../domain/scene/shape.js';

type PointLight = Extract<Light, { type: 'point' }>;

const isBall = (light: Light): light is PointLight => light.type === 'point' && light.radius > 0;

/** From any side a ball shows an area of πr², so that radiance gives it the point's intensity. */
function ballOf({ position, radius, intensity, weight, visible, medium }: PointLight): Shape {
  const radiance = scale(intensity, 1 / (Math.PI * radius ** 2));
  return {
    type: 'sphere',
    center: position,
    radius,
    material: { type: visible ? 'black' : 'invisible', twoSided: true },
    emission: { radiance, scale: [1, 1, 1], asPower: false, twoSided: false, visible, coneAngle: 90, weight },
    exterior: medium,
    flipNormals: false,
    denoise: true,
  };
}

/** Point lights with a radius become glowing spheres; but `whitted` knows lamps only as points. */
export function withLampsAsShapes(loaded: LoadedScene): LoadedScene {
  const { lights, shapes, integrator } = loaded.scene;
  if (integrator.type === 'whitted' || !lights.some(isBall)) return loaded;
  const changed = {
    shapes: [...shapes, ...lights.filter(isBall).map(ballOf)],
    lights: lights.filter((light) => !isBall(light)),
  };
  return { ...loaded, scene: { ...loaded.scene, ...changed } };
}
