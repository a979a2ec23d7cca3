import type { Film } from '../../domain/scene/film.js';
import type { IntegratorOf } from '../../domain/scene/integrator.js';
import type { Address } from '../../runtime/heap.js';
import { IntegratorKind, Layout, SplitLimit } from '../../runtime/layout.generated.js';
import type { Packing } from '../../runtime/packing.js';
import type { RecordValues } from '../../runtime/record.js';
import type { Schedule } from '../schedule.js';
import { depthLimit, transportFields } from '../transport.js';

/** The fields of the kernel's `PathTracer`, but for its kind. */
export function pathFields(options: IntegratorOf<'path' | 'guided'>): RecordValues<typeof Layout.PathTracer> {
  const { specularDepth, lightSampling } = options;
  return { ...transportFields(options), specularDepth: depthLimit(specularDepth), lightSampling };
}

/** In pixels. Smaller cells would need more paths than they repay. */
const MIN_CELL_SIDE = 4;

function packSplitGrid({ heap, once }: Packing, { width, height }: Film): Address {
  let side = MIN_CELL_SIDE;
  while (Math.ceil(width / side) * Math.ceil(height / side) > SplitLimit.Cells) side++;
  const memo = once(packSplitGrid, () =>
    heap.allocate((1 + SplitLimit.Stages * (SplitLimit.Cells + 1)) * Layout.MemoSlot.size),
  );
  return heap.create(Layout.SplitGrid, {
    side,
    columns: Math.ceil(width / side),
    rows: Math.ceil(height / side),
    memo,
  });
}

export const path: Schedule<'path'> = {
  estimatesNoise: true,
  pack: (packing, { integrator, film }) =>
    packing.heap.create(Layout.PathTracer, {
      ...pathFields(integrator),
      kind: IntegratorKind.Path,
      splitting: integrator.splitting ? packSplitGrid(packing, film) : 0,
    }),
};
