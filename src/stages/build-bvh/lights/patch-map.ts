// The kernel's `ImportanceMap`s, by which the points of a patch are chosen.
import { type EmissionTerm, isTextured } from '../../../domain/scene/emission-terms.js';
import type { Texture } from '../../../domain/scene/texture.js';
import { total } from '../../../domain/total.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import type { PackedPatch } from '../geometry/patch.js';
import { packDistributions } from '../textures/pack-distributions.js';
import { packImportance } from '../textures/pack-importance.js';
import { rasterOf } from '../textures/pack-texture.js';
import type { PackedTerm } from './pack-emission.js';

/** The emitted power for each unit of a patch's square, at a point of that. */
type Power = (x: number, y: number) => number;

/** A cell takes four lookups to measure and two to test. */
const TESTS_PER_CELL = 2;
const LOOKUPS_PER_CELL = 4 + TESTS_PER_CELL;
/** Along each side. A patch that cannot be given so many is one of a crowd, and is only weighed as a whole. */
const MIN_CELLS = 4;
/** The share of the mean that every cell gets, since the lookups may miss what is bright. */
const UNSEEN_FLOOR = 0.1;
/** A map rules out sampling by solid angle, so it must cut the second moment to this share. */
const WORTHWHILE = 0.6;
const GOLDEN_TURN = (Math.sqrt(5) - 1) / 2;

/** Each cell's mean by the trapezoid rule. Its lookups on the border also notice an edge that only grazes the cell. */
function measureCells(power: Power, cells: number): Float64Array[] {
  const points = 2 * cells + 1;
  const tent = (at: (index: number) => number, cell: number): number =>
    (at(2 * cell) + 2 * at(2 * cell + 1) + at(2 * cell + 2)) / 4;
  const perCell = (value: (cell: number) => number): Float64Array => new Float64Array(cells).map((_, x) => value(x));
  const lines = Array.from({ length: points }, (_, y) => {
    const line = new Float64Array(points).map((_, x) => power(x / (points - 1), y / (points - 1)));
    return perCell((column) => tent((x) => line[x], column));
  });
  return Array.from({ length: cells }, (_, row) => perCell((column) => tent((y) => lines[y][column], row)));
}

/**
 * Whether sampling by the cells' pdfs is much less noisy than sampling the square evenly. It looks at other points than
 * those that made the cells, so that a pattern which is finer than they are cannot deceive it.
 */
function isWorthwhile(power: Power, pdfs: readonly Float64Array[]): boolean {
  const cells = pdfs.length;
  const points = TESTS_PER_CELL * cells ** 2;
  let [even, mapped] = [0, 0];
  for (let index = 0.5; index < points; index++) {
    const [x, y] = [index / points, (index * GOLDEN_TURN) % 1];
    const squared = power(x, y) ** 2;
    even += squared;
    mapped += squared / pdfs[Math.floor(y * cells)][Math.floor(x * cells)];
  }
  return mapped < WORTHWHILE * even;
}

/** A map of the patch's own, from what it emits at about `lookups` points. */
function packMeasuredMap({ heap }: Packing, first: Address, patch: Address, lookups: number): Address {
  const cells = Math.floor(Math.sqrt(lookups / LOOKUPS_PER_CELL));
  if (cells < MIN_CELLS) return 0;
  // The coordinates are singular at a pole.
  const power: Power = (x, y) => heap.kernel.powerOnSquare(first, patch, x, y) || 0;
  const rows = measureCells(power, cells);
  const mean = total(rows.map(total)) / cells ** 2;
  if (!(mean > 0 && mean < Infinity)) return 0;
  const pdfs = rows.map((row) => row.map((value) => (value / mean + UNSEEN_FLOOR) / (1 + UNSEEN_FLOOR)));
  if (!isWorthwhile(power, pdfs)) return 0;
  return heap.create(Layout.ImportanceMap, {
    rows: packDistributions(heap, [Float64Array.from(pdfs, total)]),
    columns: packDistributions(heap, pdfs),
  });
}

/** The texture's own map, which all the patches that it covers once can share. */
function packTextureMap(packing: Packing, { uvLayout }: PackedPatch, texture: Texture): Address {
  if (!uvLayout || !rasterOf(packing, texture)) return 0;
  return packing.once(`emission map ${uvLayout.kind} ${JSON.stringify(texture)}`, () =>
    packImportance(packing, texture, { rowWeight: uvLayout.rowWeight }),
  );
}

/** Whether the terms vary over a surface in a way that no one texture over (u, v) describes. */
export function needsMeasuring(terms: readonly EmissionTerm[]): boolean {
  const [{ emission, factors }] = terms;
  if (terms.length > 1 || factors.length > 0) return terms.some(isTextured);
  const { radiance } = emission;
  return 'type' in radiance && radiance.type === 'bitmap' && (radiance.uvSet > 0 || radiance.vertexColor);
}

/** 0 if the patch's points are best chosen without a map. Making one may take `lookups` of the terms. */
export const packPatchMap = (
  packing: Packing,
  terms: readonly PackedTerm[],
  patch: PackedPatch,
  lookups: number,
): Address =>
  needsMeasuring(terms)
    ? packMeasuredMap(packing, terms[0].address, patch.address, lookups)
    : packTextureMap(packing, patch, terms[0].emission.radiance);
