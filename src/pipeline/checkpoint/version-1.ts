// The migration from version 1, whose film was a record of plain doubles for each pixel.
import { type ChannelName, channelsOf, namesIn } from '../../domain/channels.js';
import { type Decoded, isRecord, required } from '../../domain/codec/codec.js';
import { checked, list, record } from '../../domain/codec/composites.js';
import { tuple } from '../../domain/codec/leaves.js';
import { jobCodec } from '../../domain/job-codec.js';
import type { IntegratorName } from '../../domain/scene/integrator.js';
import { Accumulator, type Sums, zeroSums } from '../../domain/sums.js';
import { tilesOf } from '../../domain/tiles.js';
import type { Job, RenderState, TileSums } from '../../domain/work.js';
import type { ChainJob } from '../../integrators/metropolis/plan.js';
import { retireChains } from '../../integrators/metropolis/totals.js';
import type { Memory } from '../../integrators/schedule.js';
import { splatPixelCount } from '../../stages/splat.js';
import { byteLength, COMMON_FIELDS, decodeHeader } from './header.js';

/** A tile had up to two arrays of records. These are the doubles in a record, and where each channel began in it. */
const RECORDS: readonly { stride: number; offsets: Partial<Record<ChannelName, number>> }[] = [
  { stride: 8, offsets: { color: 0, weight: 3, variance: 4, samples: 7 } },
  { stride: 10, offsets: { albedo: 0, normal: 3, depth: 6, hits: 7, keep: 8, featureSamples: 9 } },
];
const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

const headerCodec = checked(
  record('', {
    ...COMMON_FIELDS,
    job: required(jobCodec, ''),
    tiles: required(list(tuple<readonly [number, number]>(2, byteLength)), 'The lengths of each tile’s arrays.'),
    splats: required(byteLength, 'The length of their array.'),
  }),
  ({ job, tiles, splats }) => {
    if (splats > 0 && splats !== 3 * DOUBLE * splatPixelCount(job)) return ['splats', 'is not the size of the film'];
    const areas = tilesOf(job.film).map(({ width, height }) => width * height);
    const index = tiles.findIndex((lengths, tile) =>
      lengths.some((length, which) => length > 0 && length !== DOUBLE * RECORDS[which].stride * areas[tile]),
    );
    return index < 0 ? undefined : ['tiles', `entry ${index} is not the size of its tile`];
  },
);

/** A job's `features` were called `guides`. */
export function decodeOldHeader(json: unknown, file: string): Decoded<typeof headerCodec> {
  const { job } = json as { readonly job?: unknown };
  const renamed = isRecord(job) ? { ...job, features: job.guides } : job;
  return decodeHeader(headerCodec, { ...(json as object), job: renamed }, file);
}

/** Each old total becomes the first term of a sum. */
function sumsOf(doubles: Float64Array, stride: number, offset: number, components: number): Sums {
  const length = (components * doubles.length) / stride;
  const sums = new Accumulator(zeroSums(length));
  for (let index = 0; index < length; index++) {
    sums.addTerm(index, doubles[Math.floor(index / components) * stride + offset + (index % components)]);
  }
  return sums.finish();
}

/** `take` gives the file's next bytes. */
export async function readOldFilm(
  { job, ...lengths }: Decoded<typeof headerCodec>,
  take: (length: number) => Promise<ArrayBuffer>,
): Promise<Pick<RenderState, 'tiles' | 'splats'>> {
  const channels = channelsOf(job);
  const tiles: (TileSums | undefined)[] = [];
  for (const tile of lengths.tiles) {
    const sums: Record<string, Sums> = {};
    for (const [which, { stride, offsets }] of RECORDS.entries()) {
      const doubles = new Float64Array(await take(tile[which]));
      for (const name of doubles.length > 0 ? namesIn(channels) : []) {
        const offset = offsets[name];
        if (offset !== undefined) sums[name] = sumsOf(doubles, stride, offset, channels[name] ?? 0);
      }
    }
    tiles.push(tile[0] > 0 ? sums : undefined);
  }
  const splats = new Float64Array(await take(lengths.splats));
  return { tiles, splats: splats.length > 0 ? sumsOf(splats, 1, 0, 1) : undefined };
}

const radiusAlone = (_: Job, { radius }: Memory): Memory => (radius ? { radius } : {});
const withoutChains = (job: Job, memory: Memory): Memory => retireChains(job as ChainJob, memory);

/** Guides, photons and Markov chains have other records now. They are dropped, and made again when the render goes on. */
const MEMORY: Partial<Record<IntegratorName, (job: Job, memory: Memory) => Memory>> = {
  guided: () => ({}),
  photon: () => ({}),
  sppm: radiusAlone,
  vcm: radiusAlone,
  pssmlt: withoutChains,
  mmlt: withoutChains,
  mlt: withoutChains,
};

export const migrateMemory = (job: Job, memory: Memory): Memory => MEMORY[job.integrator.type]?.(job, memory) ?? memory;
