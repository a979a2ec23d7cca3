import type { Vec3 } from '../../../domain/matrix.js';
import type { Address } from '../../../runtime/heap.js';
import type { Box } from '../../../runtime/packing.js';
import type { UnitShape } from '../shapes/primitive.js';

/** A kernel `Patch`, with what a light tree must know of it. All in the kernel's space. */
export interface PackedPatch {
  readonly address: Address;
  readonly area: number;
  readonly box: Box;
  /** The front normal, if the patch is flat. */
  readonly normal?: Vec3;
  /** Set if the unit square of (u, v) covers the patch exactly once. */
  readonly uvLayout?: Pick<UnitShape, 'kind' | 'rowWeight'>;
}

/** Smaller areas have no reciprocal among 32-bit floats. */
export const MIN_AREA = 1e-30;
