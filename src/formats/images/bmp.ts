import type { Bitmap } from '../../domain/assets.js';
import type { Reserve } from '../../domain/files.js';
import type { Frame } from '../../domain/frame.js';
import { LIMITS } from '../../domain/limits.js';
import { bufferOf } from '../bytes.js';
import { ByteReader, check, checkSize } from './byte-reader.js';
import { quantise, widen } from './quantise.js';

const GREEN_MASK_AT = 58;
const HEADER_SIZE_AT = 14;
const WIDTH_AT = 18;
const HEIGHT_AT = 22;
/** The oldest header, whose width and height have 16 bits. */
const CORE_HEADER_BYTES = 12;
const COMPRESSION = { none: 0, rle8: 1, rle4: 2, bitFields: 3 };
const ESCAPES = { endOfRow: 0, endOfImage: 1, jump: 2 };
const MASK_565 = 0x07e0;

/** Plain 32-bit pixels are BGRA whatever masks the header has; bmp-ts would apply those and lose the alpha. */
function plainRgba(file: Buffer, start: number, width: number, height: number): Uint8Array {
  const bottomUp = file.readInt32LE(HEIGHT_AT) > 0;
  const rgba = new Uint8Array(4 * width * height);
  for (let y = 0, from = start; y < height; y++) {
    for (let x = 0, to = 4 * width * (bottomUp ? height - 1 - y : y); x < width; x++, from += 4, to += 4) {
      for (let c = 0; c < 4; c++) rgba[to + c] = file[from + (c < 3 ? 2 - c : c)];
    }
  }
  return rgba;
}

/** bmp-ts stops at the end of the file without a word, and fills what is missing with the palette's first colour. */
function checkRuns(runs: ByteReader, width: number, height: number, bitsPerPixel: number): void {
  for (let x = 0, y = 0; y < height && !(y === height - 1 && x >= width); ) {
    check(runs.remaining >= 2, `it is cut off after ${y} of its ${height} rows`);
    const [count, code] = [runs.u8(), runs.u8()];
    if (count > 0) x += count;
    else if (code === ESCAPES.endOfImage) return;
    else if (code === ESCAPES.endOfRow) [x, y] = [0, y + 1];
    else if (code === ESCAPES.jump) [x, y] = [x + runs.u8(), y + runs.u8()];
    else {
      runs.skip(2 * Math.ceil((code * bitsPerPixel) / 16));
      x += code;
    }
  }
}

function claimedPixels(file: Buffer): number {
  if (file.length < HEIGHT_AT + 4) return 0;
  const size = file.readUInt32LE(HEADER_SIZE_AT) === CORE_HEADER_BYTES ? 2 : 4;
  return Math.abs(file.readIntLE(WIDTH_AT, size) * file.readIntLE(WIDTH_AT + size, size));
}

export async function decodeBmp(bytes: Uint8Array, reserve: Reserve): Promise<Bitmap> {
  const { decode } = await import('bmp-ts');
  const file = bufferOf(bytes);
  reserve(4 * claimedPixels(file));
  const image = decode(file, { toRGBA: true, maxResolutionInMP: LIMITS.texturePixels / 1e6 });
  const { width, height, bitPP } = image;
  checkSize(width, height);
  if ([COMPRESSION.rle8, COMPRESSION.rle4].includes(image.compression ?? COMPRESSION.none)) {
    checkRuns(new ByteReader(bytes, image.offset), width, height, bitPP);
  }
  const plain = bitPP === 32 && image.compression === COMPRESSION.none;
  const rgba = plain ? plainRgba(file, image.offset, width, height) : image.data;

  // bmp-ts pads short channels with zeros, which would make white 248. An alpha of 0 throughout is padding.
  const is565 =
    bitPP === 16 && image.compression === COMPRESSION.bitFields && file.readUInt32LE(GREEN_MASK_AT) === MASK_565;
  const bits = bitPP === 16 ? [5, is565 ? 6 : 5, 5, 8] : [8, 8, 8, 8];
  const hasAlpha = bitPP === 32 && [0, 255].every((level) => rgba.some((value, i) => i % 4 === 3 && value !== level));
  const channels = hasAlpha ? 4 : 3;
  const data = new Uint8Array(width * height * channels);
  for (let from = 0, to = 0; from < rgba.length; from += 4) {
    for (let c = 0; c < channels; c++) data[to++] = widen(rgba[from + c] >> (8 - bits[c]), bits[c]);
  }
  return { width, height, channels, data };
}

export async function encodeBmp({ width, height, color }: Frame): Promise<Uint8Array> {
  const { encode } = await import('bmp-ts');
  const rgb = quantise(color);
  const abgr = Buffer.alloc(4 * width * height, 255);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let c = 0; c < 3; c++) abgr[4 * pixel + 3 - c] = rgb[3 * pixel + c];
  }
  return encode({ width, height, bitPP: 24, data: abgr }).data;
}
