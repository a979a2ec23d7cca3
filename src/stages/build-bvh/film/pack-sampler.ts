import type { Sampler } from '../../../domain/scene/film.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout, SamplerKind } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import { rankShifts, sobolTable } from './sobol-table.js';

const KINDS = { sobol: SamplerKind.Sobol, stratified: SamplerKind.Stratified, independent: SamplerKind.Independent };

export function packSampler({ heap, once, cache }: Packing, { type, seed, strata }: Sampler): Address {
  const pack = (table: () => Uint32Array): Address =>
    once(table, () => {
      cache.markReusable();
      return heap.copy(table());
    });
  return heap.create(Layout.Sampler, {
    kind: KINDS[type],
    seed,
    strata,
    sobolTable: pack(sobolTable),
    rankShifts: pack(rankShifts),
  });
}
