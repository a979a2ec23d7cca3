// OpenImageIO's `oiiotool`, as the independent judge of our decoders and encoders.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { decodeImage } from '../../dist/formats/images/read-image.js';
import { run } from '../loading/support.js';

export async function oiiotool(...args) {
  const { stdout } = await promisify(execFile)('oiiotool', args, { maxBuffer: 2 ** 30, timeout: 120_000 });
  return stdout;
}

const NUMBER = /-?(?:nan|inf|[\d.]+(?:e[-+]?\d+)?)/g;
const SPECIAL = { nan: Number.NaN, '-nan': Number.NaN, inf: Infinity, '-inf': -Infinity };

/** The stored samples of each file as `oiiotool` prints them: whole numbers for an integer format. */
export async function dumpImages(files) {
  const flags = ['--iconfig', 'oiio:UnassociatedAlpha', '1', '--no-autopremult', '--info', '-v', '--dumpdata'];
  const dumps = (await oiiotool(...flags, ...files)).split(/^Reading /m).slice(1);
  assert.equal(dumps.length, files.length);
  return dumps.map((dump) => {
    const [, width, height] = /: +(\d+) x +(\d+),/.exec(dump).map(Number);
    const names = /channel list: (.*)/
      .exec(dump)[1]
      .replace(/ \(\w+\)/g, '')
      .split(', ');
    const pixels = [...dump.matchAll(/Pixel \(.*?\): ([^(\n]*)/g)].slice(0, width * height);
    const values = pixels.flatMap(([, text]) => text.match(NUMBER).map((word) => SPECIAL[word] ?? Number(word)));
    return { width, height, names, values };
  });
}

/** The dump has nine decimals, and does not show the sign of an infinity. */
export const printsAs = (value, printed) =>
  Object.is(value, printed) || (printed === Infinity && value === -Infinity) || Math.abs(value - printed) <= 1e-9;

/** A bitmap's sample, with grey standing for each colour and a missing alpha for opaque. */
function sampleOf({ channels, data }, pixel, isAlpha, color) {
  if (!isAlpha) return data[pixel * channels + (channels < 3 ? 0 : color)];
  if (channels % 2 === 0) return data[pixel * channels + channels - 1];
  return data instanceof Float32Array ? 1 : 256 ** data.BYTES_PER_ELEMENT - 1;
}

/**
 * Throws unless we decode each file as `oiiotool` does. DWA leaves the rounding of its cosine transform to the
 * decoder, so there one value in fifty may land on the next half, which is at most 1% away.
 */
export async function assertDecodedAlike(files) {
  for (const [index, { width, height, names, values }] of (await dumpImages(files)).entries()) {
    const file = files[index];
    const bytes = await readFile(file);
    const bitmap = await run(decodeImage(bytes, file));
    assert.deepEqual([bitmap.width, bitmap.height], [width, height], file);
    assert.equal(values.length, width * height * names.length, file);
    const isDwa = ['\x08', '\x09'].some((code) => bytes.includes(`compression\0\x01\0\0\0${code}`));
    let rounded = 0;
    for (const [i, expected] of values.entries()) {
      const [pixel, channel] = [Math.floor(i / names.length), i % names.length];
      const isAlpha = /^(A|alpha)$/i.test(names[channel]) || (names.length === 2 && channel === 1);
      if (channel > 2 && !isAlpha) continue;
      const actual = sampleOf(bitmap, pixel, isAlpha, channel);
      if (printsAs(actual, expected)) continue;
      const near = isDwa && Math.abs(actual - expected) <= 0.01 * Math.abs(expected) + 2e-7;
      assert.ok(near, `${file}: ${names[channel]} of pixel ${pixel} is ${actual}, not ${expected}`);
      rounded++;
    }
    assert.ok(rounded <= values.length / 50, `${file}: ${rounded} of ${values.length} values are rounded differently`);
  }
}
