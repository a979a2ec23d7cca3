import { total } from '../../../domain/total.js';
import type { Address, Heap } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';

/** The values that a uniform 32-bit float in [0, 1) can take. */
const STEPS = 2 ** 24;

/** Every cell with any weight gets at least one step, however bright the others are. Without weights, all are equal. */
function accumulate(weights: Float32Array | Float64Array, cumulative: Float32Array): void {
  const sum = total(weights);
  const cells = weights.length;
  let lit = 0;
  for (let cell = 0; cell < cells; cell++) if (weights[cell] > 0) lit++;
  let partial = 0;
  let reserved = 0;
  for (let cell = 0; cell < cells; cell++) {
    partial += weights[cell];
    if (weights[cell] > 0) reserved++;
    const share = sum > 0 ? partial / sum : (cell + 1) / cells;
    cumulative[cell + 1] = (Math.round(share * (STEPS - lit)) + reserved) / STEPS;
  }
}

function fillGuide(cumulative: Float32Array, guide: Uint16Array): void {
  for (let step = 0, cell = 0; step < guide.length; step++) {
    while (cumulative[cell + 1] * guide.length <= step) cell++;
    guide[step] = cell;
  }
}

/** A kernel `CellDistributions`, from lists of finite weights, all of one length. */
export function packDistributions(heap: Heap, lists: readonly (Float32Array | Float64Array)[]): Address {
  const cells = lists[0].length;
  const guides = 2 ** (31 - Math.clz32(cells));
  const cumulativeBytes = (cells + 1) * Float32Array.BYTES_PER_ELEMENT;
  const guideBytes = guides * Uint16Array.BYTES_PER_ELEMENT;
  const cumulative = heap.allocate(lists.length * cumulativeBytes);
  const guide = heap.allocate(lists.length * guideBytes);
  for (const [index, weights] of lists.entries()) {
    const bounds = heap.view(Float32Array, cumulative + index * cumulativeBytes, cells + 1);
    accumulate(weights, bounds);
    fillGuide(bounds, heap.view(Uint16Array, guide + index * guideBytes, guides));
  }
  return heap.create(Layout.CellDistributions, { cumulative, guide, cells, guides, cellWidth: 1 / cells });
}
