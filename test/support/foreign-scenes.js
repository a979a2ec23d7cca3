// For tests of scene importers. A scene is an object of files by name, of which the first is the scene file.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { render } from 'lumenflow';
import sharp from 'sharp';
import { describeProblem } from '../../dist/domain/errors.js';
import { attemptFiles } from '../loading/support.js';
import { allNear } from './near.js';

const contentOf = (value) =>
  typeof value === 'string' || ArrayBuffer.isView(value) ? value : JSON.stringify(value, null, 1);

/** The loaded scene or its `problems`, and its `warnings`, as lines. Throws if the loader itself went wrong. */
export async function load(files) {
  const { error, ...loaded } = await attemptFiles(files);
  if (error?.cause) throw error.cause;
  return { ...loaded, problems: error?.problems.map(describeProblem) ?? [] };
}

/** The frame, with `at(x, y)` for a pixel's colour. */
export async function picture(files, options = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'lumenflow-'));
  try {
    for (const [name, value] of Object.entries(files)) await writeFile(join(folder, name), contentOf(value));
    const frame = await render(join(folder, Object.keys(files)[0]), { threads: 1, ...options });
    const at = (x, y) => [...frame.color.subarray(3 * (y * frame.width + x), 3 * (y * frame.width + x + 1))];
    return { ...frame, at };
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** [x, y, width, height] of the pixels with more than half the brightest red. */
export function litWindow({ width, color }) {
  const reds = [...color.filter((_, index) => index % 3 === 0)];
  const peak = Math.max(...reds);
  const lit = reds.flatMap((red, pixel) => (red > peak / 2 ? [pixel] : []));
  const [xs, ys] = [lit.map((pixel) => pixel % width), lit.map((pixel) => Math.floor(pixel / width))];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return [x, y, Math.max(...xs) + 1 - x, Math.max(...ys) + 1 - y];
}

/** `allNear`, with the tolerance of a figure that is written to three places. */
export const near = (t, actual, expected, tolerance = 1e-3) => allNear(t, actual, expected, tolerance);

/** An image that is red at the top left, green at the top right, blue at the bottom left and 128 grey elsewhere. */
export function quadrants(format = 'png') {
  const side = 32;
  const colors = [
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [128, 128, 128],
  ];
  const quadrantOf = (pixel) => Number(pixel % side >= side / 2) + 2 * Number(pixel / side >= side / 2);
  const pixels = Array.from({ length: side * side }, (_, pixel) => colors[quadrantOf(pixel)]);
  const image = sharp(Uint8Array.from(pixels.flat()), { raw: { width: side, height: side, channels: 3 } });
  return image.toFormat(format, format === 'jpeg' ? { quality: 100, chromaSubsampling: '4:4:4' } : {}).toBuffer();
}

/** Which of those four colours a pixel has, at any brightness. */
export function hueOf(color) {
  const strong = color.map((channel) => Number(channel > Math.max(...color) / 2)).join('');
  return { 100: 'red', '010': 'green', '001': 'blue', 111: 'grey' }[strong] ?? 'other';
}

/** The hues at the middle of each quarter of a frame, in reading order. */
export function quarterHues({ width, height, at }) {
  return [1, 3].flatMap((row) => [1, 3].map((column) => hueOf(at((column * width) >> 2, (row * height) >> 2))));
}

const ODD_WORDS = [
  '',
  '0',
  '-1',
  '1e999',
  '1e30',
  '0.5',
  'null',
  '[]',
  '{}',
  '[[1]]',
  '"x"',
  '"__proto__"',
  'constructor',
  '\n',
];

/** The text with a few of its words and numbers replaced by odd ones or by one another, and sometimes cut off. */
export function mutationsOf(text) {
  const pieces = text.split(/("[^"]*"|\[[^[\]{}]*\]|[\w./+-]+)/);
  const word = fc.noBias(fc.nat((pieces.length >> 1) - 1)).map((index) => 2 * index + 1);
  const edit = fc.tuple(
    word,
    fc.oneof(
      fc.constantFrom(...ODD_WORDS),
      word.map((index) => pieces[index]),
    ),
  );
  const end = fc.option(fc.nat(text.length), { freq: 2, nil: undefined });
  return fc.tuple(fc.array(edit, { minLength: 1, maxLength: 3 }), end, fc.boolean()).map(([edits, cut, cuts]) =>
    Object.assign([...pieces], Object.fromEntries(edits))
      .join('')
      .slice(0, cuts ? cut : undefined),
  );
}

/** Every mutation of the scene file gives a scene, or problems that name a file. Both must happen. */
export async function checkMutations(t, files, numRuns = 250) {
  const [[name, value]] = Object.entries(files);
  const outcomes = new Set();
  const property = fc.asyncProperty(mutationsOf(contentOf(value)), async (text) => {
    const { problems } = await load({ ...files, [name]: text });
    outcomes.add(problems.length > 0);
    return problems.every((problem) => /^[\w.]+\.\w+:/.test(problem));
  });
  await fc.assert(property, { seed: 1, numRuns });
  t.is(outcomes.size, 2);
}
