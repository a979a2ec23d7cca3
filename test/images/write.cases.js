import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import test from 'ava';
import { InputError } from '../../dist/domain/errors.js';
import { halfValues, toHalf } from '../../dist/formats/images/exr/half.js';
import { decodeFrame } from '../../dist/formats/images/read-image.js';
import { checkOutputFormat, isLinearFormat } from '../../dist/formats/images/write-image.js';
import { needs } from '../support/needs.js';
import { dumpImages, printsAs } from './oracle.js';
import { frameWithAovs, imageBytes, noiseFrame, scratchFolder } from './support.js';

const withOracle = needs('oiiotool');
const SIZES = [1, 3, 33];

/** What `oiiotool` reads from each frame once we have written it. It is slow to start, so it gets them all at once. */
async function readBack(t, images) {
  const folder = await scratchFolder(t);
  const files = images.map(({ extension }, index) => join(folder, `${index}.${extension}`));
  for (const [index, { frame, half }] of images.entries()) {
    await writeFile(files[index], await imageBytes(frame, files[index], { half }));
  }
  return dumpImages(files);
}

function extremeFrames() {
  const frames = SIZES.map((side) => noiseFrame(side, side, side));
  for (const { color } of frames) color.set([-1, 1e6]);
  return frames;
}

const FLAT = { width: 300, height: 2, color: new Float32Array(1800).fill(0.9999, 900) };
const RAMP = {
  width: 33,
  height: 33,
  color: Float32Array.from({ length: 3 * 33 * 33 }, (_, i) => (i % 3) / 4 + i / 8000),
};
const isNearestLevel = (read, value) => Math.abs(read - 255 * Math.max(0, Math.min(value, 1))) <= 0.5;

/** `holds` tells whether what is read back stands for a value of that pixel. */
const FORMATS = [
  { extension: 'exr', holds: printsAs },
  { extension: 'pfm', holds: printsAs },
  // Within half a step, and it saturates.
  {
    extension: 'exr',
    half: true,
    holds: (read, value) => Math.abs(read - Math.min(value, 65_504)) <= Math.abs(value) / 2048 + 2 ** -25,
  },
  // Within half a step of the brightest channel.
  {
    extension: 'hdr',
    frames: [...extremeFrames(), noiseFrame(300, 2), FLAT],
    holds: (read, value, pixel) => Math.abs(read - Math.max(value, 0)) <= Math.max(...pixel) / 255,
  },
  { extension: 'png', holds: isNearestLevel },
  { extension: 'bmp', holds: isNearestLevel },
  { extension: 'jpg', frames: [RAMP], holds: (read, value) => Math.abs(read - 255 * value) < 4 },
];

withOracle('each format holds tiny and odd frames, with −1 and 1e6 in them, as closely as it can', async (t) => {
  const images = FORMATS.flatMap(({ frames = extremeFrames(), ...format }) =>
    frames.map((frame) => ({ ...format, frame })),
  );
  for (const [index, { width, height, values }] of (await readBack(t, images)).entries()) {
    const { extension, holds, frame } = images[index];
    const { color } = frame;
    t.deepEqual([width, height, values.length], [frame.width, frame.height, color.length], extension);
    const wrong = values.findIndex((value, i) => !holds(value, color[i], color.subarray(i - (i % 3), i - (i % 3) + 3)));
    t.is(wrong, -1, `${extension}: ${values[wrong]} is not ${color[wrong]}`);
  }
});

withOracle('AOVs are layers that oiiotool finds by name', async (t) => {
  const frame = frameWithAovs(5, 18);
  const [{ names, values }] = await readBack(t, [{ frame, extension: 'exr' }]);
  const last = (name) => values.at(names.indexOf(name) - names.length);
  t.true(printsAs(last('albedo.B'), frame.albedo.at(-1)));
  t.true(printsAs(last('normal.X'), frame.normal.at(-3)));
  t.true(printsAs(last('depth.Z'), frame.depth.at(-1)));
  t.true(printsAs(last('s1.t2.G'), frame.layers['s1.t2'].at(-2)));
});

test('a frame with every AOV and layers comes back from its EXR unchanged', async (t) => {
  for (const frame of [frameWithAovs(7, 150), { ...noiseFrame(2, 2), encoded: true }]) {
    t.deepEqual(await decodeFrame(await imageBytes(frame, 'a.exr'), 'a.exr'), frame);
  }
});

test('every half converts to itself, and a tie to the even neighbour', (t) => {
  const values = halfValues();
  t.true(values.every((value, bits) => Number.isNaN(value) || toHalf(value) === bits));
  const ties = values.subarray(0, 0x7bff);
  t.true(ties.every((value, bits) => toHalf((value + values[bits + 1]) / 2) === bits + (bits & 1)));
  t.deepEqual([65_519, 65_520, Number.NaN].map(toHalf), [0x7bff, 0x7c00, 0x7e00]);
});

test('the extension picks the format, in any case', (t) => {
  t.deepEqual(['a.EXR', 'a.hdr', 'a.pfm', 'a.png', 'a.JPEG'].map(isLinearFormat), [true, true, true, false, false]);
  t.throws(() => checkOutputFormat('a.tiff'), { instanceOf: InputError, message: /^a\.tiff: .*\.exr .*\.png/ });
});
