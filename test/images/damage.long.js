import { readFile } from 'node:fs/promises';
import test from 'ava';
import fc from 'fast-check';
import sharp from 'sharp';
import { InputError } from '../../dist/domain/errors.js';
import { decodeFrame, decodeImage } from '../../dist/formats/images/read-image.js';
import { run } from '../loading/support.js';
import { needs } from '../support/needs.js';
import { ETC1S, ktx2File, uastcFile, zstandardFrame } from './ktx2-files.js';
import { frameWithAovs, imageBytes, scratchFolder } from './support.js';
import { EXR_COMPRESSIONS, makeVariants, picture } from './variants.js';

function damaged(original) {
  const anywhere = fc.nat(original.length - 1);
  const place = fc.oneof(anywhere, fc.nat(Math.min(original.length - 1, 600)));
  const edits = fc.array(fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 128, 255))), { maxLength: 5 });
  return fc.tuple(fc.noBias(edits), fc.option(anywhere, { freq: 2 })).map(([changes, cut]) => {
    const bytes = Uint8Array.from(original);
    for (const [at, value] of changes) bytes[at] = value;
    return changes.length % 2 ? bytes : bytes.subarray(0, cut ?? bytes.length);
  });
}

/** The engine's own complaints, which would mean that a check is missing. */
const INTERNAL = /undefined|not iterable|is not a function|typed array|DataView|offset is out of bounds|allocation/;

async function survivesDamage(t, original, name) {
  const wholeOrRefused = async (bytes) => {
    try {
      const { width, height, channels, data } = await run(decodeImage(bytes, name));
      const { color } = await decodeFrame(bytes, name);
      return data.length === width * height * channels && color.length === 3 * width * height;
    } catch (error) {
      if (error instanceof InputError && error.message.startsWith(name) && !INTERNAL.test(error.message)) return true;
      throw error;
    }
  };
  const numRuns = Number(process.env.MUTATIONS ?? 100);
  await t.notThrowsAsync(fc.assert(fc.asyncProperty(damaged(original), wholeOrRefused), { seed: 25, numRuns }), name);
}

for (const name of ['a.exr', 'a.pfm', 'a.hdr', 'a.bmp', 'a.png', 'a.jpg']) {
  test(`a damaged ${name} gives a picture or an InputError`, async (t) => {
    await survivesDamage(t, await imageBytes(frameWithAovs(9, 5), name), name);
  });
}

test('so does a damaged KTX2 or AVIF', async (t) => {
  const zstandard = { supercompressionScheme: 2, pack: zstandardFrame };
  const files = {
    'etc1s.ktx2': ETC1S,
    'uastc.ktx2': uastcFile(zstandard),
    'plain.ktx2': ktx2File(new Uint8Array(35), { vkFormat: 9, ...zstandard }),
    'a.avif': await sharp(await imageBytes(frameWithAovs(9, 5), 'a.png'))
      .avif()
      .toBuffer(),
  };
  for (const [name, bytes] of Object.entries(files)) await survivesDamage(t, bytes, name);
});

needs('oiiotool')('so does a damaged TGA, and an EXR in any compression', async (t) => {
  const variants = [
    ...EXR_COMPRESSIONS.map((name) => [`${name}.exr`, '--compression', name]),
    ['tiled.exr', '--tile', '16', '16', '--compression', 'piz'],
    ['a.tga', '--scanline', '-d', 'uint8', '--compression', 'rle'],
  ];
  for (const file of await makeVariants(await scratchFolder(t), [...picture(24, 34, 4), '-d', 'half'], variants)) {
    await survivesDamage(t, await readFile(file), file);
  }
});
