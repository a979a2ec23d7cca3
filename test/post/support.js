import { postProcess, resolvePost } from '../../dist/stages/post-process/post-process.js';

/** A context that keeps what the steps save and warn of. */
export function recorder(threads) {
  const [saved, warnings] = [[], []];
  const save = async (name, frame, curve) => void saved.push({ name, frame, curve });
  return { saved, warnings, save, warn: (problem) => warnings.push(problem), threads };
}

export async function run(frame, specs, context = recorder()) {
  return postProcess(frame, await resolvePost([specs].flat(), context));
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
