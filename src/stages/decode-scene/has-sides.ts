import { innerMaterials, type Material, type MaterialRef, traitsOf } from '../../domain/scene/material.js';
import type { MeshShape } from './inline-mesh.js';

/** Whether the material itself, apart from those inside it, treats the front and the back differently. */
function tellsSides(material: Material): boolean {
  if (!material.twoSided || material.cullBackFaces || material.emission || material.bump || material.normalMap)
    return true;
  return traitsOf(material).sided?.(material) ?? false;
}

/** Whether it matters to the picture which side of the shape is its front. */
export function hasSides(
  shape: MeshShape,
  slotMaterials: readonly MaterialRef[],
  named: ReadonlyMap<string, Material>,
): boolean {
  if (shape.emission || shape.interior !== undefined || shape.exterior !== undefined) return true;
  // A set is iterated as it grows, and ends even if names form a circle, which is reported elsewhere.
  const reached = new Set(slotMaterials);
  for (const ref of reached) {
    const material = typeof ref === 'string' ? named.get(ref) : ref;
    if (material === undefined) continue;
    if (tellsSides(material)) return true;
    for (const inner of innerMaterials(material)) reached.add(inner);
  }
  return false;
}
