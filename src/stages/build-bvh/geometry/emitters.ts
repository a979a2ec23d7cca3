import type { EmissionTerm } from '../../../domain/scene/emission-terms.js';
import type { Packing } from '../../../runtime/packing.js';
import { bakedMesh, packFlatPatches } from './flat-patches.js';
import type { PackedShape } from './pack-group.js';
import { packQuadricPatch } from './pack-quadric.js';
import type { PackedPatch } from './patch.js';

/** The patches of one part that emits. */
export interface Emitter {
  readonly terms: readonly EmissionTerm[];
  readonly patches: readonly PackedPatch[];
  readonly shapeIndex: number;
}

/** Cuts a shape that emits into patches, and points its records at them. */
export function packEmitters(packing: Packing, packed: PackedShape): Emitter[] {
  const { shape, shapeIndex, primitives, records, parts } = packed;
  const bySlot = primitives.map((primitive, index): PackedPatch[][] => {
    if ('mesh' in primitive) return packFlatPatches(packing, bakedMesh(packed, primitive, index));
    const patch = packQuadricPatch(packing.heap, primitive, records[index], parts[0].address, shape.flipNormals);
    return [patch ? [patch] : []];
  });
  return parts.flatMap(({ emission }, slot) => {
    const patches = bySlot.flatMap((slots) => slots[slot]);
    return emission && patches.length > 0 ? { terms: emission, patches, shapeIndex } : [];
  });
}
