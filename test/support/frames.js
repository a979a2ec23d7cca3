import { createHash } from 'node:crypto';

/** The mean RGB of a rectangle of a frame; by default of all of it. */
export function meanColor({ width, height, color }, [left, top, right, bottom] = [0, 0, width, height]) {
  const sum = [0, 0, 0];
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) for (let c = 0; c < 3; c++) sum[c] += color[3 * (y * width + x) + c];
  }
  return sum.map((value) => value / ((right - left) * (bottom - top)));
}

export const mean = (frame, rectangle) => meanColor(frame, rectangle).reduce((a, b) => a + b) / 3;

/** The means of a grid of regions, row by row. */
export function regionMeans(frame, columns, rows) {
  const edge = (index, parts, size) => Math.floor((index * size) / parts);
  return Array.from({ length: columns * rows }, (_, index) => {
    const [x, y] = [index % columns, Math.floor(index / columns)];
    const { width, height } = frame;
    return mean(frame, [
      edge(x, columns, width),
      edge(y, rows, height),
      edge(x + 1, columns, width),
      edge(y + 1, rows, height),
    ]);
  });
}

/** A digest of every array of a frame: equal for equal bits, and short in a failure's message. */
export function bitsOf(frame) {
  const hash = createHash('sha256');
  for (const key of Object.keys(frame).sort()) if (ArrayBuffer.isView(frame[key])) hash.update(key).update(frame[key]);
  return hash.digest('hex');
}
