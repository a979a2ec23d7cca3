import type { Texture } from '../../../domain/scene/texture.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout, PatchKind, QuadricKind } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import type { PackedPatch } from '../geometry/patch.js';
import { packImportance } from '../textures/pack-importance.js';
import { isConstant } from '../textures/pack-texture.js';

/** How the area under a row of the texture changes with v, for each way of wrapping it on a shape. */
const ROW_WEIGHTS = {
  even: (): number => 1,
  sphere: (v: number): number => Math.sin(Math.PI * v),
  disk: (v: number): number => v,
};

/** Undefined unless the unit square covers the patch exactly once. */
function wrappingOf({ heap }: Packing, { address }: PackedPatch): keyof typeof ROW_WEIGHTS | undefined {
  const { kind } = heap.read(Layout.Patch, address);
  if (kind === PatchKind.Triangle) return undefined;
  if (kind < PatchKind.Sphere) return heap.read(Layout.FlatPatch, address).coversUv ? 'even' : undefined;
  const shape = heap.read(Layout.Quadric, heap.read(Layout.QuadricPatch, address).quadric).kind;
  if (shape === QuadricKind.Tube) return 'even';
  return shape === QuadricKind.Disk ? 'disk' : 'sphere';
}

/** The `ImportanceMap` by which to choose a patch's points, or 0 if the texture cannot guide that. */
export function packPatchMap(packing: Packing, patch: PackedPatch, texture: Texture): Address {
  if (isConstant(texture) || texture.type === 'grid' || texture.type === 'vertex-color') return 0;
  const wrapping = wrappingOf(packing, patch);
  if (!wrapping) return 0;
  return packing.once(`emission map ${wrapping} ${JSON.stringify(texture)}`, () =>
    packImportance(packing, texture, { rowWeight: ROW_WEIGHTS[wrapping] }),
  );
}
