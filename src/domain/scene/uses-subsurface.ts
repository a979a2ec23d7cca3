import { innerMaterials, lookUpMaterial, type MaterialRef } from './material.js';
import type { Scene } from './scene.js';

/** Those of the scene's shapes, and of the prototypes that are placed. */
function materialsInUse({ shapes, prototypes }: Scene): Set<MaterialRef | undefined> {
  const refs = new Set<MaterialRef | undefined>();
  // A set is iterated as it grows, and visits each group once.
  const groups = new Set([shapes]);
  for (const group of groups) {
    for (const shape of group) {
      if (shape.type === 'instance') {
        groups.add(prototypes[shape.of] ?? []);
        continue;
      }
      const slots = shape.type === 'mesh' ? Object.values<MaterialRef>(shape.materials ?? {}) : [];
      for (const ref of slots.length > 0 ? slots : [shape.material]) refs.add(ref);
    }
  }
  return refs;
}

/** Whether a shape of a loaded scene has subsurface scattering, in its material or in any part of that. */
export function usesSubsurface(scene: Scene): boolean {
  const reached = materialsInUse(scene);
  for (const ref of reached) {
    const material = lookUpMaterial(scene.materials, ref);
    if (material === undefined) continue;
    const isOnlyReflection = material.type === 'dielectric' && !material.refraction;
    if ('subsurface' in material && material.subsurface !== undefined && !isOnlyReflection) return true;
    for (const inner of innerMaterials(material)) reached.add(inner);
  }
  return false;
}
