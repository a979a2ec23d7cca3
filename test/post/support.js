import { applyPost } from '../../dist/stages/post-process/apply.js';
import { DenoiseThreads } from '../../dist/stages/post-process/denoise/threads.js';
import { resolvePost } from '../../dist/stages/post-process/resolve.js';

/** A context that keeps what the steps warn of, and in which `run` keeps what they would have saved. */
export function recorder(threads = 1) {
  const [saved, warnings] = [[], []];
  return { saved, warnings, warn: (problem) => warnings.push(problem), threads: new DenoiseThreads(threads) };
}

export async function run(input, specs, context = recorder()) {
  const { frame, images } = applyPost(await resolvePost([specs].flat(), context), async () => input);
  for (const image of images) context.saved.push({ name: image.file, frame: await image.frame(), curve: image.curve });
  return frame();
}

/** A frame whose pixel at (x, y) is `paint(x, y)`: a grey value or three colours. */
export function painted(width, height, paint) {
  const pixel = (i) => [paint(i % width, Math.floor(i / width))].flat();
  const color = Float32Array.from({ length: 3 * width * height }, (_, i) => {
    const values = pixel(Math.floor(i / 3));
    return values[i % values.length];
  });
  return { width, height, color };
}

export const greys = (...values) => painted(values.length, 1, (x) => values[x]);
export const reds = ({ color }) => [...color.filter((_, i) => i % 3 === 0)];
export const sum = (values) => values.reduce((total, value) => total + value, 0);
