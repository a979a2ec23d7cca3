// The bias of a shrinking radius. It hardly shows in the spread of the blocks, but early passes have more of it than
// late ones. Two such differences, from separate passes and neighbouring pixels, share the bias and none of their noise.
import { clamp } from '../../domain/clamp.js';
import type { Snapshot } from '../../domain/work.js';
import { cellsOf } from './cells.js';
import type { Evidence } from './evidence.js';
import { inFirstBlock, SLOT } from './snapshots.js';

/** A pass's bias goes with the square of its radius in smooth light, but with half that power across an edge. */
const DECAY_SHARE = 0.6;
/** In pixels. Those this near share photons, so their products are not independent. */
const CELL_SIDE = 4;
/** A bias is taken for noise up to this many standard errors, and counts in full from the second. */
const STANDARD_ERRORS = [2.4, 3];
/** With a longer first run of passes, too little of its bias has gone by the last. */
const MAX_FIRST_SHARE = 1 / 8;

/** A run of passes, between two pictures. The first run starts at none. */
type Run = readonly [start: Snapshot | undefined, end: Snapshot];

/** The mean bias of a run, if that of pass i is i to the power −decay. */
function meanBias([start, end]: Run, decay: number): number {
  const integral = (passes: number): number => (passes + 0.5) ** (1 - decay) / (1 - decay);
  const first = start?.passes ?? 0;
  return (integral(end.passes) - integral(first)) / (end.passes - first);
}

function meanOver([start, end]: Run, at: number): number {
  if (!start) return end.values[at];
  return (end.passes * end.values[at] - start.passes * start.values[at]) / (end.passes - start.passes);
}

/** The weighted products of two differences, summed over the picture, as far as they stand out from their noise. */
function sharedPart({ width, height, stride }: Evidence, first: Float32Array, second: Float32Array): number {
  let [sum, squares] = [0, 0];
  for (const pixels of cellsOf({ width, height }, CELL_SIDE)) {
    let cell = 0;
    for (const pixel of pixels) {
      const left = pixel % width > 0 ? pixel - 1 : pixel;
      const above = pixel >= width ? pixel - width : pixel;
      for (let slot: number = SLOT.color; slot < SLOT.alpha; slot++) {
        const at = stride * pixel + slot;
        for (const other of [left, above]) {
          const beside = stride * other + slot;
          if (other !== pixel) cell += (first[at] * second[beside] + first[beside] * second[at]) / 4;
        }
      }
    }
    sum += cell;
    squares += cell ** 2;
  }
  const [none, all] = STANDARD_ERRORS;
  return sum > 0 ? sum * clamp((sum / Math.sqrt(squares) - none) / (all - none), 0, 1) : 0;
}

/** Summed over the picture's values with their `weights`. It is 0 if the render has no snapshots of its early passes. */
export function squaredBias(
  evidence: Evidence,
  snapshots: readonly Snapshot[],
  weights: Float32Array,
  decay: number,
): number {
  const { blocks } = evidence;
  const now = blocks[blocks.length - 1];
  const early = inFirstBlock(snapshots, now.passes).filter(({ passes }) => passes < blocks[0].passes);
  if (early.length < 3 || early[0].passes > MAX_FIRST_SHARE * now.passes) return 0;
  const ends = [early[0], early[2], blocks[0], now];
  const runs = ends.map((end, at): Run => [ends[at - 1], end]);
  const [first, second] = [0, 1].map((run) =>
    weights.map((weight, at) => Math.sqrt(weight) * (meanOver(runs[run], at) - meanOver(runs[run + 2], at))),
  );
  const [a, b, c, d, whole] = [...runs, [undefined, now] as const].map((run) => meanBias(run, DECAY_SHARE * decay));
  return (sharedPart(evidence, first, second) * whole ** 2) / ((a - c) * (b - d));
}
