// Marks the glass at which the path tracer's specular connections bounce, and tells the kernel where it is.
import { once } from '../../domain/once.js';
import type { Light } from '../../domain/scene/light.js';
import type { Material, MaterialRef } from '../../domain/scene/material.js';
import { Layout } from '../../runtime/layout.generated.js';
import type { Packing } from '../../runtime/packing.js';
import type { RecordValues } from '../../runtime/record.js';
import type { PackedGeometry } from './geometry/pack-geometry.js';
import { materialsOf } from './geometry/parts.js';
import { targetsOf } from './lights/cluster-targets.js';
import { isAlways, mayBeSmooth } from './materials/builder.js';
import { materialsIn } from './media/volume-contents.js';
import { isConstant } from './textures/pack-texture.js';

/** The kernel takes a microfacet width below this as smooth. */
const SMOOTH_ALPHA = 0.0005;

/** In degrees. A directional light that is narrower may be packed as one without an angle. */
const MIN_ANGLE = 1e-4;

/** No bounce can hit such a light. */
export const hasNoArea = (light: Light): boolean =>
  light.type === 'spot' ||
  (light.type === 'point' && light.radius === 0) ||
  (light.type === 'directional' && light.angle < MIN_ANGLE);

/**
 * Whether the material itself refracts specularly. Connections know how a surface curves, but not how a map tilts it
 * or how its index varies, so they leave out glass with such textures.
 */
export function refractsSmoothly(material: Material): boolean {
  if (material.type !== 'dielectric' && material.type !== 'disney' && material.type !== 'principled') return false;
  const { roughness, ior } = material;
  if (!isConstant(roughness) || !isConstant(ior)) return false;
  if (material.type === 'dielectric')
    return material.refraction && !material.subsurface && Math.min(...roughness) < SMOOTH_ALPHA;
  return !material.thin && !isAlways(material.transmission, 0) && mayBeSmooth(roughness);
}

const hasVaryingIndex = (material: Material): boolean =>
  'ior' in material && typeof material.ior === 'object' && !isConstant(material.ior);

function isSmoothGlass(packing: Packing, ref: MaterialRef | undefined): boolean {
  const materials = materialsIn(packing, ref);
  return materials.some(refractsSmoothly) && !materials.some(hasVaryingIndex);
}

/** Bounces find all of such a light as well as any connection could. */
const isEvenSky = (light: Light): boolean =>
  light.type === 'gradient' || (light.type === 'environment' && isConstant(light.radiance));

/** Writes `isSmoothGlass` into every part, and returns the fields of the `World`. */
export function packSmoothGlass(
  packing: Packing,
  { solids, emitting, glassBounds }: PackedGeometry,
): RecordValues<typeof Layout.World> {
  const { heap } = packing;
  const known = new Map<MaterialRef | undefined, boolean>();
  for (const { shape, parts } of solids) {
    for (const [slot, ref] of materialsOf(shape).entries())
      heap.write(Layout.Part, parts[slot], { isSmoothGlass: once(known, ref, () => isSmoothGlass(packing, ref)) });
  }
  const isEvenlyLit = emitting.length === 0 && packing.loaded.scene.lights.every(isEvenSky);
  if (isEvenlyLit || ![...known.values()].includes(true)) return {};
  const targets = targetsOf(glassBounds);
  const spheres = targets.map(({ center, radius }) => ({ sphere: [...center, radius] }));
  return { glassBounds: heap.createAll(Layout.Target, spheres), glassBoundsCount: spheres.length };
}
