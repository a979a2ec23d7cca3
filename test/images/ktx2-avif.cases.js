import { deflateSync } from 'node:zlib';
import test from 'ava';
import * as ktx from 'ktx-parse';
import sharp from 'sharp';
import { decodeImage } from '../../dist/formats/images/read-image.js';
import { run } from '../loading/support.js';
import { BLOCKS, ETC1S, ktx2File, uastcFile, zstandardFrame } from './ktx2-files.js';

const decoded = (bytes) => run(decodeImage(bytes, 'map'));
const valuesOf = async (bytes) => [...(await decoded(bytes)).data];
const refused = (t, bytes, message) => t.throwsAsync(decoded(bytes), { name: 'InputError', message });

const pictureOf = (colorAt) => Array.from({ length: 35 }, (_, i) => colorAt(i % 7, Math.floor(i / 7))).flat();
const blockAt = (x, y) => BLOCKS[(x >> 2) + 2 * (y >> 2)];
const RGBA = pictureOf(blockAt);

const plainFile = (fields) => ktx2File(Uint8Array.from(RGBA), { vkFormat: ktx.VK_FORMAT_R8G8B8A8_SRGB, ...fields });

const PACKINGS = {
  'no supercompression': {},
  Zstandard: { supercompressionScheme: ktx.KHR_SUPERCOMPRESSION_ZSTD, pack: zstandardFrame },
  zlib: { supercompressionScheme: ktx.KHR_SUPERCOMPRESSION_ZLIB, pack: deflateSync },
};

for (const [name, packing] of Object.entries(PACKINGS)) {
  test(`UASTC and plain KTX2 with ${name} are read exactly, at a size that is no multiple of 4`, async (t) => {
    for (const file of [uastcFile(packing), plainFile(packing)]) {
      t.deepEqual(await decoded(file), { width: 7, height: 5, channels: 4, data: Uint8Array.from(RGBA) });
    }
  });
}

test('ETC1S is read with its alpha, to the precision of its five bits', async (t) => {
  const { data, ...shape } = await decoded(ETC1S);
  t.deepEqual(shape, { width: 7, height: 5, channels: 4 });
  t.true(RGBA.every((value, i) => Math.abs(value - data[i]) <= 8));
});

test('a KTX2 file has the channels that its descriptor or its swizzle names', async (t) => {
  const pixel = (fields) => valuesOf(uastcFile({ pixelWidth: 1, pixelHeight: 1, ...fields }, [[10, 20, 30, 40]]));
  t.deepEqual(await pixel({ channel: 0 }), [10, 20, 30]);
  t.deepEqual(await pixel({ channel: 4 }), [10]);
  t.deepEqual(await pixel({ channel: 5 }), [10, 40, 0]);
  t.deepEqual(await pixel({ channel: 6 }), [10, 20, 0]);
  t.deepEqual(await pixel({ keyValue: { KTXswizzle: 'b10r' } }), [30, 255, 0, 10]);
  t.deepEqual(await pixel({ channel: 6, keyValue: { KTXswizzle: 'rrrg' } }), [10, 20]);
});

test('plain KTX2 keeps the order, the precision and the range of its samples', async (t) => {
  const pixel = (vkFormat, samples) => valuesOf(ktx2File(samples, { vkFormat, pixelWidth: 1, pixelHeight: 0 }));
  t.deepEqual(await pixel(ktx.VK_FORMAT_B8G8R8_UNORM, Uint8Array.of(1, 2, 3)), [3, 2, 1]);
  t.deepEqual(await pixel(ktx.VK_FORMAT_R16_UNORM, Uint16Array.of(40_001)), [40_001]);
  t.deepEqual(await pixel(ktx.VK_FORMAT_R16G16_SFLOAT, Uint16Array.of(0x4500, 0x3400)), [5, 0.25, 0]);
  t.deepEqual(await pixel(ktx.VK_FORMAT_R32G32B32_SFLOAT, Float32Array.of(1e6, 0.5, 2)), [1e6, 0.5, 2]);
});

test('UASTC HDR is read as floats', async (t) => {
  // An ASTC block of one colour, in half floats.
  const block = Uint16Array.of(0xfffc, 0xffff, 0xffff, 0xffff, 0x4500, 0x3400, 0x5640, 0x3c00);
  const fields = { vkFormat: ktx.VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK_EXT, colorModel: 167, pixelWidth: 1, pixelHeight: 1 };
  t.deepEqual(await valuesOf(ktx2File(block, fields)), [5, 0.25, 100]);
});

test('a KTX2 file stored from the bottom or from the right is turned', async (t) => {
  const places = { ru: (x, y) => blockAt(x, 4 - y), ld: (x, y) => blockAt(6 - x, y) };
  for (const [KTXorientation, colorAt] of Object.entries(places)) {
    t.deepEqual(await valuesOf(uastcFile({ keyValue: { KTXorientation } })), pictureOf(colorAt));
  }
});

test('a KTX2 file that cannot be read is refused with its name and the cause', async (t) => {
  await refused(t, plainFile({ faceCount: 6 }), /^map: cannot be read as KTX2: it is a cube map/);
  await refused(t, plainFile({ vkFormat: ktx.VK_FORMAT_BC7_SRGB_BLOCK }), /VK_FORMAT_BC7_SRGB_BLOCK is not supported/);
  await refused(t, plainFile({ supercompressionScheme: 9 }), /scheme 9 is not supported/);
  await refused(t, uastcFile({ pixelWidth: 9 }), /9x5 pixels take 96 bytes, and it has 64/);
  await refused(t, uastcFile({ pixelWidth: 70_000 }), /the limits are 65536 a side/);
  await refused(t, uastcFile({ pixelWidth: 20_000, pixelHeight: 20_000 }), /would unpack to 1600000000 bytes/);
  const broken = { ...PACKINGS.Zstandard, pack: (bytes) => zstandardFrame(bytes).subarray(0, -1) };
  for (const file of [uastcFile(broken), plainFile(broken)]) await refused(t, file, /damaged/);
  // What follows the image in the same buffer, as in a GLB, must not stand in for what is missing.
  await refused(t, plainFile().subarray(0, -1), /cut off/);
});

for (const bitdepth of [8, 10, 12]) {
  test(`an AVIF of ${bitdepth} bits keeps its precision and its alpha, and its white is white`, async (t) => {
    const samples = Uint16Array.of(65_535, 0, 30_000, 65_535, 1000, 65_535, 0, 20_000);
    const image = sharp(samples, { raw: { width: 2, height: 1, channels: 4 } }).toColourspace('rgb16');
    const file = await image.avif({ bitdepth, lossless: true, effort: 0 }).toBuffer();
    const { channels, data } = await decoded(file);
    const white = bitdepth === 8 ? 255 : 65_535;
    t.deepEqual([channels, data[0], data[3]], [4, white, white]);
    t.true(samples.every((value, i) => Math.abs(data[i] / white - value / 65_535) <= 2 ** -bitdepth));
    await refused(t, file.subarray(0, -20), /^map: cannot be read as AVIF/);
  });
}
