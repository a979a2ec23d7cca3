// What a header claims is checked against the file's size and the stated limit, before memory is taken for it.

import { crc32 } from 'node:zlib';
import test from 'ava';
import sharp from 'sharp';
import { encodePngSamples } from '../../dist/formats/images/png.js';
import { decodeImage } from '../../dist/formats/images/read-image.js';
import { run } from '../loading/support.js';

const refused = (t, bytes, message) => t.throwsAsync(run(decodeImage(bytes, 'a')), { name: 'InputError', message });
const flat = (width, height) => sharp({ create: { width, height, channels: 3, background: '#888' } });

test('a JPEG too short for its size is refused, and a blank one that is whole is not', async (t) => {
  for (const side of [4000, 23_000]) {
    const bytes = await flat(16, 16).jpeg().toBuffer();
    const frameHeader = bytes.indexOf(Buffer.of(0xff, 0xc0));
    for (const offset of [5, 7]) bytes.writeUInt16BE(side, frameHeader + offset);
    await refused(t, bytes, new RegExp(`^a: .*cannot hold ${side}x${side} pixels`));
  }
  const blank = await flat(2000, 2000).toColourspace('b-w').jpeg({ progressive: true, quality: 1 }).toBuffer();
  t.is((await run(decodeImage(blank, 'a'))).width, 2000);
});

test('a small PNG or HDR that claims gigabytes is refused, with the limit', async (t) => {
  const png = Buffer.from(encodePngSamples({ width: 1, height: 1, channels: 3, data: new Uint8Array(3) }));
  for (const offset of [16, 20]) png.writeUInt32BE(23_000, offset);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  const hdr = Buffer.concat([Buffer.from('#?RADIANCE\n\n-Y 8000 +X 60000\n'), Buffer.alloc(96_000, 1)]);
  for (const bytes of [png, hdr])
    await refused(t, bytes, /would unpack to \d+ bytes; the limit for a file of \d+ bytes is/);
});

/** 4x3 pixels in 8 bits, run-length encoded, with a palette of two greys. */
function runLengthBmp(runs) {
  const header = Buffer.alloc(62);
  header.write('BM');
  for (const [at, value] of Object.entries({
    10: 62,
    14: 40,
    18: 4,
    22: 3,
    26: 0x08_0001,
    30: 1,
    46: 2,
    58: 0xff_ffff,
  })) {
    header.writeUInt32LE(value, Number(at));
  }
  return Buffer.concat([header, Buffer.from(runs)]);
}

test('a run-length BMP that is cut short anywhere is refused', async (t) => {
  const runs = [4, 1, 0, 0, 0, 3, 1, 1, 1, 0, 1, 1, 0, 0, 4, 1];
  for (const ending of [[], [0, 1], [0, 0, 0, 1]]) {
    t.true((await run(decodeImage(runLengthBmp([...runs, ...ending]), 'a'))).data.every((value) => value === 255));
  }
  for (let length = 0; length < runs.length; length++)
    await refused(t, runLengthBmp(runs.slice(0, length)), /cut off|too short/);
});
