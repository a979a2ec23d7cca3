// Jobs, units and deltas as payloads, and the checks that they pass on arrival. The `satisfies` clauses make a new
// field of the domain fail to compile until it travels too.

import { splitsPixels } from '../../../domain/allocation.js';
import { channelsOf, fitsTile } from '../../../domain/channels.js';
import { type Field, optional, required } from '../../../domain/codec/codec.js';
import { dictionary, list, record } from '../../../domain/codec/composites.js';
import { decodeOrThrow } from '../../../domain/codec/decode.js';
import { count, flag, real, wholeIn } from '../../../domain/codec/leaves.js';
import { InputError } from '../../../domain/errors.js';
import { jobCodec } from '../../../domain/job-codec.js';
import type { Sums } from '../../../domain/sums.js';
import { surfaceBytes } from '../../../domain/surface-layers.js';
import { pixelCount, windowOf } from '../../../domain/tiles.js';
import { total } from '../../../domain/total.js';
import type { Delta, Job, Rectangle, WorkUnit } from '../../../domain/work.js';
import { scheduleOf } from '../../../integrators/table.js';
import { Layout, TaskKind } from '../../../runtime/layout.generated.js';
import { indicesOf } from '../../../runtime/record.js';
import { splatPixelCount } from '../../../stages/splat.js';
import { isSurvey, surveyBytes } from '../../../stages/survey/survey.js';
import { arrayOf, pack, unpack } from './serialize.js';
import { compressSplats, decompressSplats } from './splats.js';

type FieldsOf<T> = Record<keyof T, Field>;

const bytes = arrayOf('Uint8Array');
const whole = required(wholeIn(0), '');

const sums = record('', {
  levels: required(bytes, ''),
  bins: required(arrayOf('Int32Array', 'Float64Array'), ''),
} satisfies FieldsOf<Sums>);

const side = required(count, '');
const tile = record('', { x: whole, y: whole, width: side, height: side, index: whole, active: optional(bytes, '') });

const unitCodec = record('', {
  index: whole,
  task: whole,
  firstPass: whole,
  passCount: whole,
  tile: optional(tile, ''),
  splits: optional(record('', { pass: whole, pixels: required(bytes, '') }), ''),
  range: optional(record('', { first: whole, count: whole }), ''),
  input: optional(bytes, ''),
  returnsInput: optional(flag, ''),
  splats: optional(flag, ''),
} satisfies FieldsOf<WorkUnit>);

const deltaCodec = record('', {
  index: whole,
  complete: required(flag, ''),
  sums: optional(dictionary(sums), ''),
  splats: optional(wholeIn(0), 'How many there are.'),
  payload: optional(bytes, ''),
  counters: required(dictionary(real), ''),
} satisfies FieldsOf<Delta>);

const resultsCodec = record('', {
  deltas: required(list(deltaCodec), ''),
  planes: required(list(bytes), 'The splats of all the deltas.'),
});

const contains = (outer: Rectangle, { x, y, width, height }: Rectangle): boolean =>
  x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height;

function faultOfSurfaceUnit({ range, tile }: WorkUnit, job: Job): string | undefined {
  if (!job.surfaces) return 'the job has no layers of the first surface';
  return range && !tile && range.first + range.count <= pixelCount(job.film)
    ? undefined
    : 'it names no pixels of the film';
}

function faultOfSurveyUnit({ task, tile, input }: WorkUnit, job: Job): string | undefined {
  if (task === TaskKind.Survey && !job.film.adaptive) return 'the job does not sample adaptively';
  return input && input.length % Int32Array.BYTES_PER_ELEMENT === 0 && !tile ? undefined : 'it names no blocks';
}

function faultOf(unit: WorkUnit, job: Job): string | undefined {
  const { task, firstPass, passCount, tile, splits } = unit;
  if (task === TaskKind.Surfaces) return faultOfSurfaceUnit(unit, job);
  if ((splits || task === TaskKind.SplitSurvey) && !splitsPixels(job)) return 'the job’s pixels do not split';
  if (isSurvey(unit)) return faultOfSurveyUnit(unit, job);
  if (task !== TaskKind.Tile && !scheduleOf(job).tasks?.includes(task)) return `there is no task ${task}`;
  if (firstPass + passCount >= 2 ** 31) return 'its passes cannot be counted in 31 bits';
  if (!tile) return task === TaskKind.Tile ? 'it has no tile' : undefined;
  if (!contains(windowOf(job.film), tile)) return 'its tile lies outside the film';
  return [tile.active, splits?.pixels].some((mask) => mask && mask.length !== tile.width * tile.height)
    ? 'its mask is not the size of its tile'
    : undefined;
}

export const unpackJob = (payload: Buffer): Job => decodeOrThrow(jobCodec, unpack(payload));

export function unpackUnits(payload: Buffer, job: Job): readonly WorkUnit[] {
  const units = decodeOrThrow(list(unitCodec), unpack(payload));
  for (const unit of units) {
    const message = faultOf(unit, job);
    if (message) throw new InputError({ field: `unit ${unit.index}`, message });
  }
  return units;
}

export function packDeltas(deltas: readonly Delta[]): Buffer {
  return pack({
    deltas: deltas.map((delta) => ({ ...delta, splats: delta.splats && delta.splats.length / Layout.Splat.size })),
    planes: compressSplats(Buffer.concat(deltas.flatMap(({ splats }) => splats ?? []))),
  });
}

function fitsUnit({ complete, sums, splats, payload }: Delta, unit: WorkUnit, job: Job): boolean {
  if (!complete || Boolean(splats) !== Boolean(unit.splats)) return false;
  if (unit.task === TaskKind.Surfaces && payload?.length !== surfaceBytes(job, unit.range?.count)) return false;
  if (isSurvey(unit) && payload?.length !== surveyBytes(unit)) return false;
  return unit.tile ? sums !== undefined && fitsTile(sums, channelsOf(job), unit.tile) : sums === undefined;
}

function checkSplats({ buffer }: Uint8Array, job: Job): void {
  const words = new Uint32Array(buffer);
  const { pixel, stride } = indicesOf(Layout.Splat, Uint32Array);
  const pixels = splatPixelCount(job);
  for (let at = pixel; at < words.length; at += stride) {
    if (words[at] >= pixels) throw new InputError({ message: `a splat is for pixel ${words[at]} of ${pixels}` });
  }
}

/** One complete delta for each of `units`. */
export function unpackDeltas(payload: Buffer, units: readonly WorkUnit[], job: Job): Delta[] {
  const { deltas, planes } = decodeOrThrow(resultsCodec, unpack(payload));
  const records = decompressSplats(planes, total(deltas.map(({ splats = 0 }) => splats)));
  checkSplats(records, job);
  let at = 0;
  const take = (splats: number | undefined): Uint8Array | undefined => {
    if (splats === undefined) return undefined;
    const start = at;
    at += splats * Layout.Splat.size;
    return records.subarray(start, at);
  };
  const byIndex = new Map(deltas.map((delta) => [delta.index, { ...delta, splats: take(delta.splats) }]));
  return units.map((unit) => {
    const delta = byIndex.get(unit.index);
    if (delta && fitsUnit(delta, unit, job)) return delta;
    throw new InputError({ field: `unit ${unit.index}`, message: 'its result is missing or of the wrong size' });
  });
}
