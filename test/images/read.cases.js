import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import test from 'ava';
import sharp from 'sharp';
import { InputError } from '../../dist/domain/errors.js';
import { decodeFrame, decodeImage } from '../../dist/formats/images/read-image.js';
import { run } from '../loading/support.js';
import { needs } from '../support/needs.js';
import { assertDecodedAlike, oiiotool } from './oracle.js';
import { imageBytes, noiseFrame, scratchFolder } from './support.js';
import { EXR_COMPRESSIONS, makeVariants, picture } from './variants.js';

const withOracle = needs('oiiotool');

const EXR_LAYOUTS = {
  'half RGBA': [...picture(45, 37, 4), '-d', 'half'],
  'float RGB in tiles': [...picture(45, 37, 3), '-d', 'float', '--tile', '16', '20'],
  'mixed types in a shifted window': [
    ...picture(35, 41, 4),
    ...['--origin', '-7+5', '-d', 'half', '-d', 'G=float', '-d', 'A=float'],
  ],
  'luminance alone': [...picture(33, 270, 1), '--chnames', 'Y', '-d', 'half'],
  'luminance and alpha': [...picture(33, 40, 2), '--chnames', 'Y,A', '-d', 'half'],
  'one pixel': [...picture(1, 1, 3), '-d', 'half'],
  'a layer among others': [...picture(21, 18, 7), '--chnames', 'R,G,B,Z,a.R,a.G,a.B', '-d', 'half', '-d', 'Z=uint32'],
};

// oiiotool is slow to start, so it is shown all the files at once.
withOracle('EXRs of every layout decode as in oiiotool, in every compression', async (t) => {
  const folder = await scratchFolder(t);
  const made = Object.entries(EXR_LAYOUTS).map(([layout, recipe]) =>
    makeVariants(
      folder,
      recipe,
      EXR_COMPRESSIONS.map((name) => [`${layout}, ${name}.exr`, '--compression', name]),
    ),
  );
  await t.notThrowsAsync(assertDecodedAlike((await Promise.all(made)).flat()));
});

withOracle('PIZ with more than 16,384 distinct words, which takes the other wavelet', async (t) => {
  const recipe = [...picture(300, 33, 3), '-d', 'float'];
  const files = await makeVariants(await scratchFolder(t), recipe, [['wide.exr', '--compression', 'piz']]);
  t.true((await readFile(files[0])).length < 300 * 33 * 12);
  await t.notThrowsAsync(assertDecodedAlike(files));
});

withOracle('B44 and DWA treat a channel that is marked as perceptual as oiiotool does', async (t) => {
  const recipe = [...picture(40, 33, 2), '--chnames', 'Y,A', '-d', 'half'];
  const variants = ['b44a', 'dwaa'].map((name) => [`${name}.exr`, '--compression', name]);
  const files = await makeVariants(await scratchFolder(t), recipe, variants);
  for (const file of files) {
    const bytes = await readFile(file);
    const entry = 'Y\0\x01\0\0\0';
    const flipped = Buffer.from(bytes);
    flipped[bytes.indexOf(entry) + entry.length] ^= 1;
    t.notDeepEqual(await run(decodeImage(flipped, file)), await run(decodeImage(bytes, file)));
    await writeFile(file, flipped);
  }
  await t.notThrowsAsync(assertDecodedAlike(files));
});

test('luminance with chroma at half the resolution becomes RGB', async (t) => {
  const ints = (...values) => Buffer.from(Int32Array.from(values).buffer);
  const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);
  const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  const attribute = (name, value) => joined(`${name}\0type\0`, ints(value.length), value);
  const header = joined(
    'v/1\x01\x02\0\0\0',
    attribute('channels', joined('BY\0', ints(2, 0, 2, 2), 'RY\0', ints(2, 0, 2, 2), 'Y\0', ints(2, 0, 1, 1), '\0')),
    attribute('compression', joined('\0')),
    attribute('dataWindow', ints(0, 0, 1, 1)),
    '\0',
  );
  const [r, g, b] = [0.8, 0.4, 0.1];
  const y = 0.2126 * r + 0.7152 * g + 0.0722 * b;
  const first = joined(ints(0, 16), floats(b / y - 1, r / y - 1, y, 2 * y));
  const table = ints(header.length + 16, 0, header.length + 16 + first.length, 0);
  const { color } = await decodeFrame(joined(header, table, first, ints(1, 8), floats(3 * y, 4 * y)), 'a.exr');
  const expected = [1, 2, 3, 4].flatMap((times) => [r, g, b].map((value) => times * value));
  t.deepEqual(
    [...color].map((value) => value.toFixed(5)),
    expected.map((value) => value.toFixed(5)),
  );
});

withOracle('whole numbers in an EXR are read as they are', async (t) => {
  const recipe = ['--pattern', 'constant:color=0,1,1', '40x20', '3', '-d', 'uint32'];
  const variants = EXR_COMPRESSIONS.map((name) => [`${name}.exr`, '--compression', name]);
  for (const file of await makeVariants(await scratchFolder(t), recipe, variants)) {
    const { data } = await run(decodeImage(await readFile(file), file));
    t.deepEqual([...data.subarray(-3)], [0, 2 ** 32, 2 ** 32], file);
  }
});

withOracle('of several parts or resolutions the first is read', async (t) => {
  const [parts, levels] = ['parts.exr', 'levels.exr'];
  const folder = await scratchFolder(t);
  const grey = (level) => ['--pattern', `constant:color=${level}`, '70x66', '3'];
  await oiiotool(...grey(0.5), '-otex', join(folder, levels), ...grey(2), '--siappend', '-o', join(folder, parts));
  const decode = async (name) => decodeFrame(await readFile(join(folder, name)), name);
  for (const name of [parts, levels]) t.deepEqual((await decode(name)).color, new Float32Array(70 * 66 * 3).fill(0.5));
});

withOracle('integer and HDR formats with 1 to 4 channels decode as in oiiotool', async (t) => {
  const made = [];
  for (const channels of [1, 2, 3, 4]) {
    const variants = [
      ['8.png', '-d', 'uint8'],
      ['16.png', '-d', 'uint16'],
      ['rle.tga', '-d', 'uint8', '--compression', 'rle'],
      ['plain.tga', '--compression', 'none'],
      ...(channels === 2 ? [] : [['a.bmp']]),
      ...(channels % 2 ? [['a.jpg']] : []),
      ...(channels === 3 ? [['a.hdr'], ['a.gif']] : []),
    ];
    const files = await makeVariants(await scratchFolder(t), picture(19, 11, channels), variants);
    made.push(...files);
    const depths = await Promise.all(
      files.slice(0, 3).map(async (file) => run(decodeImage(await readFile(file), file))),
    );
    t.deepEqual(
      depths.map((bitmap) => [bitmap.channels, bitmap.data.BYTES_PER_ELEMENT]),
      [1, 2, 1].map((bytes) => [channels, bytes]),
    );
  }
  await t.notThrowsAsync(assertDecodedAlike(made));
});

test('a colour profile is not applied, and WebP is told by content', async (t) => {
  const image = sharp(Uint8Array.of(200, 30, 60), { raw: { width: 1, height: 1, channels: 3 } });
  t.deepEqual(
    [...(await run(decodeImage(await image.clone().webp({ lossless: true }).toBuffer(), 'a.png'))).data],
    [200, 30, 60],
  );
  const converted = await image.withIccProfile('p3').png().toBuffer();
  const { data } = await run(decodeImage(converted, 'p3.png'));
  t.true(data[0] < 190 && data[1] > 45, 'the stored Display P3 values are less saturated than the sRGB ones');
});

test('a frame from an integer image is linear', async (t) => {
  const png = await imageBytes({ width: 1, height: 1, color: Float32Array.of(0, 188 / 255, 1) }, 'a.png');
  const [black, grey, white] = (await decodeFrame(png, 'a.png')).color;
  t.deepEqual([black, grey.toFixed(4), white], [0, '0.5029', 1]);
});

const bytesOf = (text, ...bytes) => Buffer.concat([Buffer.from(text), Uint8Array.from(bytes)]);

test('PFM in either byte order, with a scale and Windows line endings', async (t) => {
  const decode = async (...parts) => [...(await run(decodeImage(bytesOf(...parts), 'a.pfm'))).data];
  t.deepEqual(await decode('Pf\n1 2\n2.0\n', 0x3f, 0x80, 0, 0, 0x40, 0x40, 0, 0), [6, 2]);
  t.deepEqual(await decode('Pf\r\n# note\r\n1 1\r\n-1 \r\n', 0, 0, 0x80, 0x3f), [1]);
});

test('HDR in every orientation, and with the older runs', async (t) => {
  const reds = async (size, ...bytes) => {
    const { data } = await run(decodeImage(bytesOf(`#?RGBE\r\n\r\n${size}\r\n`, ...bytes), 'a.hdr'));
    return [...data.filter((_, i) => i % 3 === 0)].join('');
  };
  const pixels = [1, 2, 3, 4, 5, 6].flatMap((red) => [red, 0, 0, 136]);
  t.is(await reds('-Y 2 +X 3', ...pixels), '123456');
  t.is(await reds('+Y 2 -X 3', ...pixels), '654321');
  t.is(await reds('+X 3 -Y 2', ...pixels), '135246');
  t.is(await reds('-X 3 +Y 2', ...pixels), '642531');
  t.is(await reds('-Y 1 +X 4', 7, 0, 0, 136, 1, 1, 1, 3), '7777');
});

test('TGA with 16-bit pixels from the right, and with a padding byte', async (t) => {
  const header = (depth, descriptor) => [0, 0, 2, ...Array(9).fill(0), 2, 0, 1, 0, depth, descriptor];
  const decode = async (...bytes) => [...(await run(decodeImage(Uint8Array.from(bytes), 'a.tga'))).data];
  t.deepEqual(await decode(...header(16, 0x10), 0x1f, 0, 0, 0x7c), [255, 0, 0, 0, 0, 255]);
  t.deepEqual(await decode(...header(32, 0), 1, 2, 3, 0, 4, 5, 6, 0), [3, 2, 1, 6, 5, 4]);
});

test('what is no image, is cut off or claims a huge size is named with the cause', async (t) => {
  const refused = (bytes, message) => t.throwsAsync(run(decodeImage(bytes, 'x')), { instanceOf: InputError, message });
  await refused(new Uint8Array(0), 'x: is empty');
  await refused(bytesOf('<!DOCTYPE html><html></html>'), /^x: is not an image .*PNG/);
  await refused(bytesOf('PF\n100000 100000\n-1\n'), /100000x100000; the limits are/);
  await refused(bytesOf('PF\n20000 20000\n-1\n'), /cut off.*4800000000 bytes/);
  const exr = await imageBytes(noiseFrame(2, 2), 'a.exr');
  const flagsAt = 5;
  await refused(exr.with(flagsAt, 0x08), /deep data/);
  await refused(exr.with(exr.indexOf('compression\0\x01') + 16, 10), /compression \(code 10\) is none of/);
  for (const extension of ['exr', 'pfm', 'hdr', 'png', 'jpg', 'bmp']) {
    const bytes = await imageBytes(noiseFrame(40, 40), `a.${extension}`);
    await refused(bytes.subarray(0, bytes.length >> 1), /^x: cannot be read as \w+: \S/);
  }
});
