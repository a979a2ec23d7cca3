import { clamp } from '../../domain/clamp.js';
import { InputError } from '../../domain/errors.js';
import { pixelCount } from '../../domain/tiles.js';
import { ChainKind, Layout, PrimaryLimit, PrimaryStream } from '../../runtime/layout.generated.js';
import type { JobOf } from '../schedule.js';
import { depthLimit } from '../transport.js';

export type ChainJob = JobOf<'pssmlt' | 'mmlt' | 'mlt'>;

/** How a picture divides into Markov chains. It follows from the job alone, never from the threads or the passes. */
export interface ChainPlan {
  readonly kind: number;
  /** There are none if the path tracer finds all the light that the depth limits allow. */
  readonly chains: number;
  /** The steps that each chain takes in a pass. */
  readonly steps: number;
  readonly chainBytes: number;
  readonly startupSamples: number;
  /** The path tracer takes paths of up to this many segments. */
  readonly directDepth: number;
  /** Bounds on the segments of a single path, not counting crossings. */
  readonly minSegments: number;
  readonly maxSegments: number;
}

/** A chain in path space holds its whole path. */
export const MAX_STORED_SEGMENTS = 64;
const MAX_MULTIPLEXED_SEGMENTS = 1024;
/** A chain finds its sample again at the start of each pass, so it should then take a fair number of steps. */
const PIXELS_PER_CHAIN = 64;
const MAX_STATE_BYTES = 2 ** 28;
const MAX_STARTUP_SAMPLES = 2 ** 24;

function kindOf({ integrator }: ChainJob): number {
  if (integrator.type === 'pssmlt')
    return integrator.bidirectional ? ChainKind.Bidirectional : ChainKind.Unidirectional;
  return integrator.type === 'mmlt' ? ChainKind.Multiplexed : ChainKind.PathSpace;
}

function sampleBytes(kind: number, maxSegments: number): number {
  if (kind === ChainKind.PathSpace) return Layout.StoredPath.size + maxSegments * Layout.StoredVertex.size;
  return PrimaryStream.End * (Layout.PrimaryPoint.size + 16 * PrimaryLimit.Dimensions);
}

function atMost(field: string, value: number, max: number): number {
  if (value <= max) return value;
  throw new InputError({ field: `integrator.${field}`, message: `${value} are too many to hold; the most is ${max}` });
}

export function planChains(job: ChainJob): ChainPlan {
  const { maxDepth, minDepth, countCrossings, separateDirect, chains, startupSamples } = job.integrator;
  const kind = kindOf(job);
  const pixels = pixelCount(job.film);
  const directDepth = separateDirect ? 2 : 1;
  const firstDepth = Math.max(minDepth, directDepth + 1);
  const maxSegments = clamp(
    depthLimit(maxDepth),
    1,
    kind === ChainKind.PathSpace ? MAX_STORED_SEGMENTS : MAX_MULTIPLEXED_SEGMENTS,
  );
  const chainBytes = 16 * Math.ceil((Layout.Chain.size + sampleBytes(kind, maxSegments)) / 16);
  const wanted = chains ?? clamp(Math.round(pixels / PIXELS_PER_CHAIN), 16, 2048);
  return {
    kind,
    chains: depthLimit(maxDepth) < firstDepth ? 0 : atMost('chains', wanted, Math.floor(MAX_STATE_BYTES / chainBytes)),
    steps: Math.ceil(pixels / wanted),
    chainBytes,
    startupSamples: atMost('startupSamples', startupSamples ?? clamp(pixels, 2 ** 14, 2 ** 20), MAX_STARTUP_SAMPLES),
    directDepth,
    minSegments: countCrossings ? 1 : Math.min(firstDepth, maxSegments),
    maxSegments,
  };
}
