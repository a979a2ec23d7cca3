// The batch of a survey, and the allocation of samples that follows from it.
import { DARK_FLOOR, encodeSampleCount, isUnsettled } from '../../domain/adaptive.js';
import { clamp } from '../../domain/clamp.js';
import { pixelCount, tilesOf, windowOf } from '../../domain/tiles.js';
import type { Allocation, Batch, Delta, Job, RenderState, WorkUnit } from '../../domain/work.js';
import { rangesOf } from '../../integrators/schedule.js';
import { TaskKind } from '../../runtime/layout.generated.js';
import {
  BLOCK_BYTES,
  blocksIn,
  blurred,
  rectangleOf,
  relativeVariances,
  SURVEYED,
  type SurveyedBlock,
  sampledBlocks,
  withShadows,
} from './blocks.js';
import { followSplit, splittingRule } from './splitting.js';

/** A survey is cut into about this many units. */
const UNITS = 256;
const MIN_BLOCKS_PER_UNIT = 8;
const NOTHING = new Uint8Array(0);
/** A pixel that has yet to meet a rare, bright path looks converged, so its 5×5 neighbourhood must agree. */
const NEIGHBORHOOD = [1, 1, 1];

/** A pixel's paths in the survey before this pass. Stopping a pixel for good takes more care than splitting it. */
function pathsAt({ film }: Job, pass: number): number {
  const paths = film.adaptive ? Math.max(16, pass / 8) : clamp(Math.sqrt(pass), 4, 64);
  return 2 ** Math.floor(Math.log2(paths));
}

function blocksToSurvey({ film }: Job, { tiles, passes }: RenderState): number[] {
  if (!film.adaptive) return [...sampledBlocks(film), ...blocksIn(film, windowOf(film))];
  return tilesOf(film).flatMap((tile, index) => (isUnsettled(tiles[index], passes) ? blocksIn(film, tile) : []));
}

export function surveyBatch(job: Job, state: RenderState, shared: Batch['shared']): Batch {
  const blocks = Int32Array.from(new Set(blocksToSurvey(job, state))).sort();
  const task = job.film.adaptive ? TaskKind.Survey : TaskKind.SplitSurvey;
  const passCount = pathsAt(job, state.passes);
  const size = Math.max(MIN_BLOCKS_PER_UNIT, Math.ceil(blocks.length / UNITS));
  const units = rangesOf(blocks.length, size).map(({ first, count }, index) => {
    const input = new Uint8Array(blocks.slice(first, first + count).buffer);
    return { index, task, firstPass: 0, passCount, input };
  });
  return { units, passes: 0, shared };
}

export const isSurvey = (unit: WorkUnit | undefined): boolean =>
  unit?.task === TaskKind.Survey || unit?.task === TaskKind.SplitSurvey;

const blocksOf = ({ input = NOTHING }: WorkUnit): Int32Array => new Int32Array(new Uint8Array(input).buffer);

/** The length of the unit's payload. */
export const surveyBytes = (unit: WorkUnit): number => blocksOf(unit).length * BLOCK_BYTES;

function surveyedBlocks({ film }: Job, { units }: Batch, deltas: readonly Delta[]): Map<number, SurveyedBlock> {
  const surveyed = new Map<number, SurveyedBlock>();
  for (const { index, payload = NOTHING } of deltas) {
    const { buffer, byteOffset } = payload.byteOffset % 4 === 0 ? payload : new Uint8Array(payload);
    for (const [at, block] of blocksOf(units[index]).entries()) {
      const values = new Float32Array(
        buffer,
        byteOffset + at * BLOCK_BYTES,
        BLOCK_BYTES / Float32Array.BYTES_PER_ELEMENT,
      );
      surveyed.set(block, { ...rectangleOf(film, block), values });
    }
  }
  return surveyed;
}

/** How many samples bring each of a block's pixels, and its neighbourhood, under the threshold. */
function neededSamples(block: SurveyedBlock, threshold: number): number[] {
  const own = withShadows(block, relativeVariances(block, SURVEYED.deviation, DARK_FLOOR));
  return blurred(block, own, NEIGHBORHOOD).map((around, pixel) => Math.max(around, own[pixel]) / threshold ** 2);
}

/** The state's next `allocation`, from one delta for each of the batch's units. */
export function allocate(job: Job, state: RenderState, batch: Batch, deltas: readonly Delta[]): Allocation {
  const { film } = job;
  const { adaptive } = film;
  const surveyed = surveyedBlocks(job, batch, deltas);
  const rule = adaptive
    ? (block: SurveyedBlock) => neededSamples(block, adaptive.threshold)
    : splittingRule(sampledBlocks(film).flatMap((block) => surveyed.get(block) ?? []));
  const encode = adaptive ? encodeSampleCount : followSplit;
  const window = windowOf(film);
  const pixels = state.allocation?.pixels.slice() ?? new Uint8Array(pixelCount(film));
  for (const block of surveyed.values()) {
    rule(block).forEach((value, at) => {
      const x = block.x + (at % block.width) - window.x;
      const y = block.y + Math.floor(at / block.width) - window.y;
      if (x < 0 || y < 0 || x >= window.width || y >= window.height) return;
      pixels[y * window.width + x] = encode(value, pixels[y * window.width + x]);
    });
  }
  return { pass: state.passes, pixels };
}
