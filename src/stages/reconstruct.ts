import { AOV_CHANNELS, type Aov, type Frame } from '../domain/frame.js';
import { tilesOf, windowOf } from '../domain/tiles.js';
import type { Job, RenderState, TileSums } from '../domain/work.js';
import { scheduleOf } from '../integrators/table.js';
import { Layout } from '../runtime/layout.generated.js';
import { indicesOf } from '../runtime/record.js';

const PIXEL = indicesOf(Layout.PixelSums, Float64Array);
const GUIDE = indicesOf(Layout.FeatureSums, Float64Array);

/** Writes one pixel of a layer, at `to`, from the sums that start at `from`. */
type Resolve = (sums: Float64Array, from: number, layer: Float32Array, to: number) => void;

/** The filter's weights have a mean of 1. Where negative lobes have all but cancelled them, the count is safer. */
function divisor(sums: Float64Array, from: number): number {
  const [weight, count] = [sums[from + PIXEL.weight], sums[from + PIXEL.count]];
  return Math.abs(weight) > count / 4 ? weight : Math.max(count, 1);
}

const color: Resolve = (sums, from, layer, to) => {
  const weight = divisor(sums, from);
  for (let channel = 0; channel < 3; channel++) layer[to + channel] = sums[from + PIXEL.red + channel] / weight;
};

/** One sample says nothing of the spread, so its own square stands in. */
const variance: Resolve = (sums, from, layer, to) => {
  const count = sums[from + PIXEL.count];
  for (let channel = 0; channel < 3; channel++) {
    const squares = sums[from + PIXEL.redSquared + channel];
    const spread = squares - sums[from + PIXEL.red + channel] ** 2 / count;
    layer[to + channel] = count > 1 ? Math.max(0, spread) / (count * (count - 1)) : squares;
  }
};

function meanOf(first: number, channels: number, counter: number): Resolve {
  return (sums, from, layer, to) => {
    const count = Math.max(1, sums[from + counter]);
    for (let channel = 0; channel < channels; channel++) layer[to + channel] = sums[from + first + channel] / count;
  };
}

const AOVS: Record<Aov, readonly [keyof TileSums, Resolve]> = {
  variance: ['pixels', variance],
  samples: ['pixels', (sums, from, layer, to) => layer.fill(sums[from + PIXEL.count], to, to + 1)],
  albedo: ['guides', meanOf(GUIDE.red, 3, GUIDE.count)],
  normal: ['guides', meanOf(GUIDE.normalX, 3, GUIDE.count)],
  depth: ['guides', meanOf(GUIDE.depth, 1, GUIDE.hits)],
  keep: ['guides', meanOf(GUIDE.keep, 1, GUIDE.count)],
};

/** Whether recording this layer takes rays of its own. */
export const needsFeatures = (aov: Aov): boolean => AOVS[aov][0] === 'guides';

function layerOf(
  job: Job,
  state: RenderState,
  channels: number,
  source: keyof TileSums,
  resolve: Resolve,
): Float32Array {
  const window = windowOf(job.film);
  const layer = new Float32Array(channels * window.width * window.height);
  const { stride } = source === 'pixels' ? PIXEL : GUIDE;
  for (const [index, { x, y, width, height }] of tilesOf(job.film).entries()) {
    const sums = state.tiles[index]?.[source];
    for (let row = 0; sums && row < height; row++) {
      const rowStart = (y - window.y + row) * window.width + x - window.x;
      for (let column = 0; column < width; column++) {
        resolve(sums, (row * width + column) * stride, layer, (rowStart + column) * channels);
      }
    }
  }
  return layer;
}

/** The picture that a state holds, with the layers that the film or `aovs` ask for. */
export function reconstruct(job: Job, state: RenderState, aovs: readonly Aov[] = job.film.aovs): Frame {
  const { width, height } = windowOf(job.film);
  const picture = layerOf(job, state, 3, 'pixels', color);
  const recorded = aovs.filter((aov) => job.guides || !needsFeatures(aov));
  const extras = Object.fromEntries(recorded.map((aov) => [aov, layerOf(job, state, AOV_CHANNELS[aov], ...AOVS[aov])]));
  const frame: Frame = { width, height, color: picture, ...extras };
  const { splats } = state;
  if (!splats || state.passes === 0) return frame;

  const schedule = scheduleOf(job);
  const scale = schedule.splatScale?.(job, state) ?? 1 / state.passes;
  for (let at = 0; at < picture.length; at++) picture[at] += splats[at] * scale;
  const layers = (schedule.layers?.(job) ?? []).map((name, index): [string, Float32Array] => {
    const sums = splats.subarray((index + 1) * picture.length, (index + 2) * picture.length);
    return [name, Float32Array.from(sums, (sum) => sum * scale)];
  });
  return layers.length > 0 ? { ...frame, layers: Object.fromEntries(layers) } : frame;
}
