// The batch of a survey, and the allocation of samples that follows from it.
import { DARK_FLOOR, encodeSampleCount, isUnsettled } from '../../domain/adaptive.js';
import { clamp } from '../../domain/clamp.js';
import { pixelCount, tilesOf, windowOf } from '../../domain/tiles.js';
import type { Allocation, Batch, Delta, Job, RenderState, WorkUnit } from '../../domain/work.js';
import { rangesOf } from '../../integrators/schedule.js';
import { TaskKind } from '../../runtime/layout.generated.js';
import {
  addShadows,
  BLOCK_BYTES,
  blocksIn,
  blurred,
  type Rule,
  rectangleOf,
  relativeVariances,
  SIDE,
  SURVEYED,
  type SurveyedBlock,
  sampledBlocks,
} from './blocks.js';
import { splittingRule } from './splitting.js';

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

/** Each pixel needs the samples that bring it, and its neighbourhood, under the threshold. */
const adaptiveRule =
  (threshold: number): Rule =>
  (block) => {
    const own = relativeVariances(block, SURVEYED.deviation, DARK_FLOOR);
    addShadows(block, own);
    const around = blurred(block, own, NEIGHBORHOOD);
    return (pixel) => encodeSampleCount(Math.max(around[pixel], own[pixel]) / threshold ** 2);
  };

/** The state's next `allocation`, from one delta for each of the batch's units. */
export function allocate(job: Job, state: RenderState, batch: Batch, deltas: readonly Delta[]): Allocation {
  const { film } = job;
  const surveyed = surveyedBlocks(job, batch, deltas);
  const rule = film.adaptive
    ? adaptiveRule(film.adaptive.threshold)
    : splittingRule(
        sampledBlocks(film).flatMap((block) => surveyed.get(block) ?? []),
        !state.allocation,
      );
  const window = windowOf(film);
  const pixels = state.allocation?.pixels.slice() ?? new Uint8Array(pixelCount(film));
  if (!rule) return { pass: state.passes, pixels, isEven: true };
  for (const block of surveyed.values()) {
    const byteOf = rule(block);
    const [left, top] = [block.x - window.x, block.y - window.y];
    for (let y = Math.max(0, -top); y < Math.min(SIDE, window.height - top); y++) {
      for (let x = Math.max(0, -left); x < Math.min(SIDE, window.width - left); x++) {
        const at = (top + y) * window.width + left + x;
        pixels[at] = byteOf(y * SIDE + x, pixels[at]);
      }
    }
  }
  return { pass: state.passes, pixels };
}
