// Light that one candidate has found and another has not, such as the caustic of a point light. No noise shows it.
import type { Frame } from '../../domain/frame.js';
import { forEachAround } from '../../domain/neighbours.js';
import { total } from '../../domain/total.js';
import type { Pair, Scale } from './noise.js';

/** In pixels. Light is compared in blocks, which are wider than the blur of photons. */
const BLOCK_SIDE = 8;
/** A block lacks light only if it is darker by this many standard errors, and by this share of its brightness more. */
const SIGNIFICANCE = 3.5;
const TOLERANCE = 0.03;
/** A pixel that is brighter by this factor is taken for a tiny lamp in view, which every integrator finds in the end. */
const LAMP_CONTRAST = 50;

const brightnessOf = ({ color }: Pick<Frame, 'color'>): Float64Array =>
  Float64Array.from(
    { length: color.length / 3 },
    (_, at) => (color[3 * at] + color[3 * at + 1] + color[3 * at + 2]) / 3,
  );

/** The pixels of each block. */
function blocksOf({ width, height }: Frame): number[][] {
  const [columns, rows] = [width, height].map((side) => Math.max(1, Math.round(side / BLOCK_SIDE)));
  const blocks = Array.from({ length: columns * rows }, (): number[] => []);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      blocks[Math.floor((y * rows) / height) * columns + Math.floor((x * columns) / width)].push(y * width + x);
    }
  }
  return blocks;
}

/** A candidate's brightness from each seed, with its sum over each block and the variance of that sum. */
interface Estimate {
  readonly seeds: readonly Float64Array[];
  readonly blocks: readonly { readonly sum: number; readonly variance: number }[];
}

function estimateOf(pair: Pair, blocks: readonly number[][]): Estimate {
  const [a, b] = pair.map(brightnessOf);
  const summarise = (pixels: readonly number[]): Estimate['blocks'][number] => {
    const errors = pixels.map((at) => (a[at] - b[at]) / 2);
    // The pixels of Markov chains and photons err together, which shows only in the error of the whole block.
    const variance = Math.max(total(errors.map((error) => error ** 2)), total(errors) ** 2);
    return { sum: total(pixels.map((at) => (a[at] + b[at]) / 2)), variance };
  };
  return { seeds: [a, b], blocks: blocks.map(summarise) };
}

/** For each pair, the relMSE of the light that another has found and that it lacks by more than noise explains. */
export function lostLightOf(pairs: readonly Pair[], scale: Scale): number[] {
  const blocks = blocksOf(pairs[0][0]);
  const estimates = pairs.map((pair) => estimateOf(pair, blocks));
  const brightness = brightnessOf(scale);

  function lossOf(own: Estimate, other: Estimate): number {
    const lacksLight = (_: unknown, block: number): boolean => {
      const [dark, bright] = [own.blocks[block], other.blocks[block]];
      return (1 - TOLERANCE) * bright.sum - dark.sum > SIGNIFICANCE * Math.sqrt(dark.variance + bright.variance);
    };
    // Only what both seeds agree on counts. Pixels that are brighter count against it, so that noise and blur cancel.
    const lossAt = (at: number): number => {
      const gaps = other.seeds.map((values, seed) => values[at] - own.seeds[seed][at]);
      const squares = Math.max(0, Math.min(...gaps)) ** 2 - Math.min(0, Math.max(...gaps)) ** 2;
      return squares / (brightness[at] ** 2 + scale.floor);
    };
    const pixels = new Set(blocks.filter(lacksLight).flat());
    const isLamp = (at: number): boolean =>
      other.seeds[0][at] > LAMP_CONTRAST * (own.seeds[0][at] + Math.sqrt(scale.floor));
    for (const lamp of [...pixels].filter(isLamp)) forEachAround(pairs[0][0], lamp, 1, (at) => pixels.delete(at));
    return total(Array.from(pixels, lossAt)) / brightness.length;
  }

  return estimates.map((own) => Math.max(0, ...estimates.map((other) => lossOf(own, other))));
}
