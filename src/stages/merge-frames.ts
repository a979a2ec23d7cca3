import { AOV_CHANNELS, type Aov, type Frame } from '../domain/frame.js';

export interface Estimate {
  readonly frame: Frame;
  /** Samples a pixel. */
  readonly passes: number;
}

function weightedSum(arrays: readonly Float32Array[], weights: readonly number[]): Float32Array {
  return arrays[0].map((_, at) => arrays.reduce((sum, array, index) => sum + array[at] * weights[index], 0));
}

/** The mean of independent pictures of one scene, each weighted by its samples. It has the layers that all have. */
export function mergeFrames(estimates: readonly Estimate[]): Frame {
  const frames = estimates.map(({ frame }) => frame);
  const total = estimates.reduce((sum, { passes }) => sum + passes, 0);
  const shares = estimates.map(({ passes }) => passes / total);
  const special: Partial<Record<Aov, number[]>> = {
    variance: shares.map((share) => share ** 2),
    samples: shares.map(() => 1),
  };
  const merged = <K extends string>(names: readonly K[], pick: (frame: Frame, name: K) => Float32Array | undefined) =>
    names.flatMap((name) => {
      const arrays = frames.flatMap((frame) => pick(frame, name) ?? []);
      return arrays.length === frames.length ? [[name, weightedSum(arrays, special[name as Aov] ?? shares)]] : [];
    });
  const [{ width, height, layers }] = frames;
  return {
    width,
    height,
    ...Object.fromEntries(merged(['color', ...(Object.keys(AOV_CHANNELS) as Aov[])], (frame, name) => frame[name])),
    ...(layers && { layers: Object.fromEntries(merged(Object.keys(layers), (frame, name) => frame.layers?.[name])) }),
  };
}
