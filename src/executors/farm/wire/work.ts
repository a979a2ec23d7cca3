// Jobs, units and deltas as parcels, and the checks that they pass on arrival. The `satisfies` clauses make a new
// field of the domain fail to compile until it travels too.

import { type Field, optional, required } from '../../../domain/codec/codec.js';
import { dictionary, list, record } from '../../../domain/codec/composites.js';
import { decodeOrThrow } from '../../../domain/codec/decode.js';
import { count, flag, real, wholeIn } from '../../../domain/codec/leaves.js';
import { InputError } from '../../../domain/errors.js';
import { camera } from '../../../domain/scene/camera.js';
import { film, sampler } from '../../../domain/scene/film.js';
import { integrator } from '../../../domain/scene/integrator.js';
import { windowOf } from '../../../domain/tiles.js';
import type { Delta, Job, Rectangle, TileSums, WorkUnit } from '../../../domain/work.js';
import { scheduleOf } from '../../../integrators/table.js';
import { Layout, TaskKind } from '../../../runtime/layout.generated.js';
import { arrayOf, pack, unpack } from './parcel.js';
import { expandSplats, squeezeSplats } from './splats.js';

type FieldsOf<T> = Record<keyof T, Field>;

const bytes = arrayOf('Uint8Array');
const whole = required(wholeIn(0), '');

const jobCodec = record('', {
  camera: required(camera, ''),
  film: required(film, ''),
  sampler: required(sampler, ''),
  integrator: required(integrator, ''),
  guides: required(flag, ''),
} satisfies FieldsOf<Job>);

const sums = record('', {
  pixels: required(arrayOf('Float64Array'), ''),
  guides: optional(arrayOf('Float64Array'), ''),
} satisfies FieldsOf<TileSums>);

const side = required(count, '');
const tile = record('', { x: whole, y: whole, width: side, height: side, index: whole, sums: optional(sums, '') });

const unitCodec = record('', {
  index: whole,
  task: whole,
  firstPass: whole,
  passCount: whole,
  tile: optional(tile, ''),
  range: optional(record('', { first: whole, count: whole }), ''),
  input: optional(bytes, ''),
  returnsInput: optional(flag, ''),
  splats: optional(flag, ''),
} satisfies FieldsOf<WorkUnit>);

const deltaCodec = record('', {
  index: whole,
  complete: required(flag, ''),
  sums: optional(sums, ''),
  splats: optional(list(wholeIn(0)), 'How many there are in each pass.'),
  payload: optional(bytes, ''),
  counters: required(dictionary(real), ''),
} satisfies FieldsOf<Delta>);

const resultsCodec = record('', {
  deltas: required(list(deltaCodec), ''),
  planes: required(list(bytes), 'The splats of all the deltas.'),
});

function sumsFit({ pixels, guides }: TileSums, { width, height }: Rectangle): boolean {
  const area = width * height;
  return (
    pixels.byteLength === area * Layout.PixelSums.size &&
    (!guides || guides.byteLength === area * Layout.FeatureSums.size)
  );
}

const contains = (outer: Rectangle, { x, y, width, height }: Rectangle): boolean =>
  x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height;

function faultOf({ task, firstPass, passCount, tile }: WorkUnit, job: Job): string | undefined {
  if (task !== TaskKind.Tile && !scheduleOf(job).tasks?.includes(task)) return `there is no task ${task}`;
  if (firstPass + passCount >= 2 ** 31) return 'its passes cannot be counted in 31 bits';
  if (!tile) return task === TaskKind.Tile ? 'it has no tile' : undefined;
  if (!contains(windowOf(job.film), tile)) return 'its tile lies outside the film';
  return tile.sums && !sumsFit(tile.sums, tile) ? 'its sums are not the size of its tile' : undefined;
}

export const unpackJob = (parcel: Buffer): Job => decodeOrThrow(jobCodec, unpack(parcel));

export function unpackUnits(parcel: Buffer, job: Job): readonly WorkUnit[] {
  const units = decodeOrThrow(list(unitCodec), unpack(parcel));
  for (const unit of units) {
    const message = faultOf(unit, job);
    if (message) throw new InputError({ field: `unit ${unit.index}`, message });
  }
  return units;
}

export function packDeltas(deltas: readonly Delta[]): Buffer {
  return pack({
    deltas: deltas.map((delta) => ({
      ...delta,
      splats: delta.splats?.map(({ length }) => length / Layout.Splat.size),
    })),
    planes: squeezeSplats(Buffer.concat(deltas.flatMap(({ splats = [] }) => splats))),
  });
}

function answers(delta: Delta | undefined, { tile, splats, passCount }: WorkUnit): boolean {
  if (!delta?.complete || delta.splats?.length !== (splats ? passCount : undefined)) return false;
  return tile ? delta.sums !== undefined && sumsFit(delta.sums, tile) : delta.sums === undefined;
}

/** One complete delta for each of `units`. */
export function unpackDeltas(parcel: Buffer, units: readonly WorkUnit[]): Delta[] {
  const { deltas, planes } = decodeOrThrow(resultsCodec, unpack(parcel));
  const total = deltas.flatMap(({ splats = [] }) => splats).reduce((sum, each) => sum + each, 0);
  const records = expandSplats(planes, total);
  let at = 0;
  const take = (splats: number): Uint8Array => {
    const start = at;
    at += splats * Layout.Splat.size;
    return records.subarray(start, at);
  };
  const byIndex = new Map(deltas.map((delta) => [delta.index, { ...delta, splats: delta.splats?.map(take) }]));
  return units.map((unit) => {
    const delta = byIndex.get(unit.index);
    if (delta && answers(delta, unit)) return delta;
    throw new InputError({ field: `unit ${unit.index}`, message: 'its result is missing or of the wrong size' });
  });
}
