import type { MaterialRef } from '../../../domain/scene/material.js';
import type { Emission } from '../../../domain/scene/texture.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import { packMaterial } from '../materials/pack-material.js';
import { packMedium } from '../media/pack-medium.js';
import type { Solid } from './primitives.js';

/** A kernel `Part`. */
export interface PackedPart {
  readonly address: Address;
  readonly crossable: boolean;
  readonly boundsMedia: boolean;
  readonly textured: boolean;
  readonly focuses: boolean;
  readonly emission?: Emission;
}

export const materialsOf = (shape: Solid): readonly (MaterialRef | undefined)[] =>
  shape.type === 'mesh' && Array.isArray(shape.materials) && shape.materials.length > 0
    ? shape.materials
    : [shape.material];

export const emits = (packing: Packing, shape: Solid): boolean =>
  shape.emission !== undefined || materialsOf(shape).some((ref) => packMaterial(packing, ref).emission !== undefined);

/** One part for each of the shape's material slots. */
export function packParts(packing: Packing, shape: Solid, shapeIndex: number): PackedPart[] {
  const interior = packMedium(packing, shape.interior);
  const exterior = packMedium(packing, shape.exterior);
  const boundsMedia = shape.interior !== undefined || shape.exterior !== undefined;
  return materialsOf(shape).map((ref) => {
    const material = packMaterial(packing, ref);
    const emission = shape.emission ?? material.emission;
    const textured = material.textured || (emission !== undefined && 'type' in emission.radiance);
    const traits = { crossable: material.crossable, boundsMedia, textured };
    const marks = { shapeIndex, denoise: shape.denoise, edgeTangents: shape.type === 'quad' };
    const fields = { material: material.address, interior, exterior, ...marks };
    const address = packing.heap.create(Layout.Part, { ...fields, ...traits });
    return { address, emission, focuses: material.focuses, ...traits };
  });
}
