import { promisify } from 'node:util';
import { deflate, deflateSync } from 'node:zlib';
import type { Bitmap } from '../../domain/assets.js';
import type { Frame } from '../../domain/frame.js';
import { bufferOf } from './byte-reader.js';
import { quantise } from './quantise.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
/** By the number of channels: grey, grey and alpha, RGB, RGBA. */
const COLOR_TYPES = { 1: 0, 2: 4, 3: 2, 4: 6 } as const;
const FILTER_AVERAGE = 3;
const PERCEPTUAL_INTENT = 0;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

const bigEndian = (value: number): Uint8Array => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);

function chunk(type: string, ...parts: Uint8Array[]): Uint8Array[] {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return [bigEndian(body.length - type.length), body, bigEndian(crc32(body))];
}

/** Each byte less the mean of its left and upper neighbours: of PNG's predictors, the one least misled by noise. */
function filterRows(rgb: Uint8Array, row: number, pixel = 3): Uint8Array {
  const filtered = new Uint8Array(rgb.length + rgb.length / row);
  for (let from = 0, to = 0; from < rgb.length; ) {
    filtered[to++] = FILTER_AVERAGE;
    for (let i = 0; i < row; i++, from++) {
      filtered[to++] = rgb[from] - (((i < pixel ? 0 : rgb[from - pixel]) + (from < row ? 0 : rgb[from - row])) >> 1);
    }
  }
  return filtered;
}

/** 8-bit RGB, tagged as sRGB. Written here, since importing sharp would take longer than the writing does. */
export async function encodePng({ width, height, color }: Frame): Promise<Uint8Array> {
  const pixels = await promisify(deflate)(filterRows(quantise(color), 3 * width), { level: 3, chunkSize: 1 << 20 });
  return Buffer.concat([
    SIGNATURE,
    ...chunk('IHDR', bigEndian(width), bigEndian(height), Uint8Array.of(8, COLOR_TYPES[3], 0, 0, 0)),
    ...chunk('sRGB', Uint8Array.of(PERCEPTUAL_INTENT)),
    ...chunk('IDAT', pixels),
    ...chunk('IEND'),
  ]);
}

/** A texture's integers, exactly as they are. */
export function encodePngSamples({ width, height, channels, data }: Bitmap): Uint8Array {
  const size = data.BYTES_PER_ELEMENT;
  const bytes = size === 2 ? Buffer.from(bufferOf(data)).swap16() : bufferOf(data);
  return Buffer.concat([
    SIGNATURE,
    ...chunk('IHDR', bigEndian(width), bigEndian(height), Uint8Array.of(8 * size, COLOR_TYPES[channels], 0, 0, 0)),
    ...chunk('IDAT', deflateSync(filterRows(bytes, width * channels * size, channels * size))),
    ...chunk('IEND'),
  ]);
}
