// For tests of scene importers. A scene is an object of files by name, of which the first is the scene file.

import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { decodeScene } from 'lumenflow';
import sharp from 'sharp';
import { describeProblem } from '../../dist/domain/errors.js';
import { passLimit } from '../../dist/pipeline/stop-rules.js';
import { attemptFiles, png } from '../loading/support.js';
import { meanColor } from './frames.js';
import { allNear } from './near.js';
import { renderHere } from './render-here.js';

const contentOf = (value) =>
  typeof value === 'string' || ArrayBuffer.isView(value) ? value : JSON.stringify(value, null, 1);

/** The loaded scene or its `problems`, and its `warnings`, as lines. Rejects if the loader itself went wrong. */
export async function load(files) {
  const { error, ...loaded } = await attemptFiles(files);
  return { ...loaded, problems: error?.problems.map(describeProblem) ?? [] };
}

/** Renders on this thread, for as many samples as the scene asks for unless `spp` is given. */
export async function renderFiles(files, options = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'lumenflow-'));
  try {
    for (const [name, value] of Object.entries(files)) await writeFile(join(folder, name), contentOf(value));
    const file = join(folder, Object.keys(files)[0]);
    const spp = options.spp ?? passLimit((await decodeScene(file, options)).scene.stop);
    return await renderHere(file, { ...options, spp });
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** For a colour that was read from a picture, the scene and the options that render its pixels again. */
const origins = new WeakMap();

/** The frame, with `at(x, y)` for a pixel's colour and `mean()` for that of all. */
export async function picture(files, options = {}) {
  const frame = await renderFiles(files, options);
  const read = (color, crop) => {
    origins.set(color, [files, { ...options, crop }]);
    return color;
  };
  return {
    ...frame,
    at: (x, y) => read(meanColor(frame, [x, y, x + 1, y + 1]), [x, y, 1, 1]),
    mean: () => read(meanColor(frame), options.crop),
  };
}

/** Figures are written to three places, and a pixel is not quite uniform. */
const SYSTEMATIC_ERROR = 1e-3;

/**
 * Asserts that a noisy `color` of a `picture` is within four standard errors of `expected`. Its pixels are rendered
 * again, with as many samples as their variance calls for to keep that tolerance below `resolution`.
 */
export async function agrees(t, color, expected, resolution) {
  const [files, options] = origins.get(color);
  for (let spp = 256; ; ) {
    const frame = await renderFiles(files, { ...options, spp, filter: 'box', adaptive: false, aovs: ['variance'] });
    const variances = meanColor({ ...frame, color: frame.variance });
    const noise = variances.map((variance) => 4 * Math.sqrt(variance / (frame.width * frame.height)));
    const excess = Math.max(...noise) / (resolution - SYSTEMATIC_ERROR);
    if (!(excess > 1)) {
      for (const [channel, mean] of meanColor(frame).entries()) {
        allNear(t, mean, expected[channel] ?? expected, noise[channel] + SYSTEMATIC_ERROR, `channel ${channel}`);
      }
      return;
    }
    spp = Math.ceil(1.2 * spp * excess ** 2);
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

/** An image that is red at the top left, green at the top right, blue at the bottom left and 128 grey elsewhere. A JPEG is promised. */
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
  if (format === 'png') return png(side, 3, pixels.flat());
  const image = sharp(Uint8Array.from(pixels.flat()), { raw: { width: side, height: side, channels: 3 } });
  return image.jpeg({ quality: 100, chromaSubsampling: '4:4:4' }).toBuffer();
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
