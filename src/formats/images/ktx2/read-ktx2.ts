// Written from the "KTX File Format Specification", version 2.0. The picture is the largest mip level.
import { inflateSync } from 'node:zlib';
import * as ktx from 'ktx-parse';
import { type Bitmap, whiteOf } from '../../../domain/assets.js';
import type { Reserve } from '../../../domain/files.js';
import { check, checkUnpackedSize, ImageFault } from '../byte-reader.js';
import { halfValues } from '../exr/half.js';
import { transcode, unpackZstandard } from './decoders.js';
import { type PixelFormat, pixelFormatOf, SAMPLE_BYTES, type SampleType } from './pixel-formats.js';

const HEADER_AT = { levelCount: 40, scheme: 44, levelOffset: 80, levelLength: 88 };
const UASTC_BLOCK = { side: 4, bytes: 16 };

/** Transcoding a pixel takes about as long as reading this many bytes. */
const WORK_PER_PIXEL = 8;

function containerOf(bytes: Uint8Array): ktx.KTX2Container {
  try {
    // ktx-parse checks offsets against the whole buffer, of which an image in a GLB is only a part.
    return ktx.read(new Uint8Array(bytes));
  } catch {
    throw new ImageFault('it is cut off, or its header is damaged');
  }
}

async function unpack({ supercompressionScheme: scheme, levels }: ktx.KTX2Container, length: number) {
  const [{ levelData }] = levels;
  if (scheme === ktx.KHR_SUPERCOMPRESSION_ZSTD) return unpackZstandard(levelData, length);
  if (scheme === ktx.KHR_SUPERCOMPRESSION_ZLIB)
    return new Uint8Array(inflateSync(levelData, { maxOutputLength: length }));
  check(scheme === ktx.KHR_SUPERCOMPRESSION_NONE, `its supercompression scheme ${scheme} is not supported`);
  return levelData;
}

/** The file with its largest level unpacked, for the transcoder knows no supercompression of UASTC but Zstandard. */
function withLevel(bytes: Uint8Array, level: Uint8Array): Uint8Array {
  const file = Buffer.concat([bytes, level]);
  file.writeUInt32LE(1, HEADER_AT.levelCount);
  file.writeUInt32LE(ktx.KHR_SUPERCOMPRESSION_NONE, HEADER_AT.scheme);
  file.writeBigUInt64LE(BigInt(bytes.length), HEADER_AT.levelOffset);
  file.writeBigUInt64LE(BigInt(level.length), HEADER_AT.levelLength);
  return file;
}

/** The bytes of the pixels, in the order of the file. */
async function pixelsOf(bytes: Uint8Array, container: ktx.KTX2Container, height: number, format: PixelFormat) {
  const { pixelWidth: width, supercompressionScheme: scheme, levels } = container;
  if (format.codec === 'ETC1S') return transcode(bytes, 'byte');
  const length = format.codec
    ? Math.ceil(width / UASTC_BLOCK.side) * Math.ceil(height / UASTC_BLOCK.side) * UASTC_BLOCK.bytes
    : width * height * format.samples.length * SAMPLE_BYTES[format.type];
  const checkLength = (found: number): void =>
    check(found === length, `it is damaged: ${width}x${height} pixels take ${length} bytes, and it has ${found}`);
  const isPacked = scheme !== ktx.KHR_SUPERCOMPRESSION_NONE;
  checkLength(isPacked ? levels[0].uncompressedByteLength : levels[0].levelData.length);

  const target = format.type === 'half' ? 'half' : 'byte';
  if (format.codec && (!isPacked || scheme === ktx.KHR_SUPERCOMPRESSION_ZSTD)) return transcode(bytes, target);
  const levelData = await unpack(container, length);
  checkLength(levelData.length);
  return format.codec ? transcode(withLevel(bytes, levelData), target) : levelData;
}

function samplesOf(pixels: Uint8Array, type: SampleType): Bitmap['data'] {
  if (type === 'byte') return pixels;
  const { buffer } = new Uint8Array(pixels);
  if (type === 'float') return new Float32Array(buffer);
  const shorts = new Uint16Array(buffer);
  if (type === 'short') return shorts;
  const [floats, values] = [new Float32Array(shorts.length), halfValues()];
  for (let i = 0; i < shorts.length; i++) floats[i] = values[shorts[i]];
  return floats;
}

/**
 * For each channel of the bitmap, the letter of the sample that it takes, or `0` or `1`. Red alone is grey, unless the
 * file has a swizzle of its own.
 */
function channelsOf({ samples }: PixelFormat, swizzle: unknown): string[] {
  const isSwizzled = typeof swizzle === 'string' && /^[rgba01]{4}$/.test(swizzle);
  const letters = [...(isSwizzled ? swizzle : samples.includes('g') ? 'rgba' : 'rrra')];
  const orDefault = (letter: string): string => (samples.includes(letter) ? letter : 'a1'.includes(letter) ? '1' : '0');
  const [red, green, blue, alpha] = letters.map(orDefault);
  return [...(red === green && red === blue ? [red] : [red, green, blue]), ...(alpha === '1' ? [] : [alpha])];
}

export async function decodeKtx2(bytes: Uint8Array, reserve: Reserve): Promise<Bitmap> {
  const container = containerOf(bytes);
  const { pixelWidth: width, keyValue } = container;
  // A texture of one dimension has a height of 0.
  const height = container.pixelHeight || 1;
  const kinds = {
    'a cube map': container.faceCount,
    'a 3D texture': container.pixelDepth,
    'an array': container.layerCount,
  };
  for (const [kind, images] of Object.entries(kinds))
    check(images <= 1, `it is ${kind}; only single images are supported`);
  const format = pixelFormatOf(container);
  const stride = format.samples.length;
  checkUnpackedSize(width, height, stride * SAMPLE_BYTES[format.type], bytes);
  reserve(WORK_PER_PIXEL * width * height);

  const samples = samplesOf(await pixelsOf(bytes, container, height, format), format.type);
  const channels = channelsOf(format, keyValue.KTXswizzle);
  const count = channels.length;
  const data = new (samples.constructor as new (length: number) => Bitmap['data'])(count * width * height);
  // The two letters say where x and y point: right or left, and down or up.
  const [alongX, alongY] = String(keyValue.KTXorientation ?? 'rd');
  const step = alongX === 'l' ? -stride : stride;
  for (const [channel, letter] of channels.entries()) {
    const sample = format.samples.indexOf(letter);
    const constant = letter === '1' ? whiteOf(data) : 0;
    for (let y = 0, to = channel; y < height; y++) {
      let from = stride * (width * (alongY === 'u' ? height - 1 - y : y) + (step < 0 ? width - 1 : 0)) + sample;
      for (let x = 0; x < width; x++, from += step, to += count) data[to] = sample < 0 ? constant : samples[from];
    }
  }
  return { width, height, channels: count as Bitmap['channels'], data };
}
