import { left, tryCatch } from 'fp-ts/lib/TaskEither.js';
import type { Bitmap } from '../../domain/assets.js';
import { whiteOf } from '../../domain/assets.js';
import { type CheckedTask, catching, orThrow } from '../../domain/checked.js';
import { messageOf } from '../../domain/errors.js';
import type { FileSource, Reserve } from '../../domain/files.js';
import type { Frame } from '../../domain/frame.js';
import { decodeSrgb } from '../../domain/srgb.js';
import { bufferOf } from '../bytes.js';
import { decodeBmp } from './bmp.js';
import { decodeExr, decodeExrFrame } from './exr/read-exr.js';
import { decodeHdr } from './hdr.js';
import { decodePfm } from './pfm.js';
import { decodeTga, isTga } from './tga.js';
import { decodeWebImage } from './web-formats.js';

interface ImageFormat {
  readonly name: string;
  matches(bytes: Uint8Array): boolean;
  decode(bytes: Uint8Array, reserve: Reserve): Bitmap | Promise<Bitmap>;
  /** For a format that can hold more of a frame than its colours. */
  decodeFrame?(bytes: Uint8Array, leaveOut: (what: string) => void): Frame;
}

const opening = (bytes: Uint8Array, length: number): string => bufferOf(bytes).toString('latin1', 0, length);
const signed = (signature: string) => (bytes: Uint8Array) => opening(bytes, signature.length) === signature;

/** The first box of an AVIF lists the brands of the file, in groups of four letters. */
const AVIF_BRAND = /^.{4}ftyp(.{4})*?avi[fs]/s;

const FORMATS: readonly ImageFormat[] = [
  { name: 'PNG', matches: signed('\x89PNG'), decode: decodeWebImage },
  { name: 'JPEG', matches: signed('\xff\xd8\xff'), decode: decodeWebImage },
  { name: 'GIF', matches: signed('GIF8'), decode: decodeWebImage },
  { name: 'WebP', matches: (bytes) => /^RIFF.{4}WEBP/s.test(opening(bytes, 12)), decode: decodeWebImage },
  { name: 'AVIF', matches: (bytes) => AVIF_BRAND.test(opening(bytes, 64)), decode: decodeWebImage },
  {
    name: 'KTX2',
    matches: signed('\xabKTX 20\xbb'),
    decode: async (bytes, reserve) => (await import('./ktx2/read-ktx2.js')).decodeKtx2(bytes, reserve),
  },
  { name: 'BMP', matches: signed('BM'), decode: decodeBmp },
  { name: 'OpenEXR', matches: signed('v/1\x01'), decode: decodeExr, decodeFrame: decodeExrFrame },
  { name: 'HDR', matches: signed('#?'), decode: decodeHdr },
  { name: 'PFM', matches: (bytes) => /^P[Ff]\s/.test(opening(bytes, 3)), decode: decodePfm },
  { name: 'TGA', matches: isTga, decode: decodeTga },
];

/** Whether a file that starts with these bytes is in a format that `decodeImage` reads. */
export const isKnownImage = (start: Uint8Array): boolean => FORMATS.some(({ matches }) => matches(start));

const UNLIMITED: Reserve = () => {};

function reading<T>(bytes: Uint8Array, file: string, read: (format: ImageFormat) => T | Promise<T>): CheckedTask<T> {
  const format = FORMATS.find(({ matches }) => matches(bytes));
  if (!format) {
    const unknown = `is not an image in a known format (${FORMATS.map(({ name }) => name).join(', ')})`;
    return left([{ file, message: bytes.length === 0 ? 'is empty' : unknown }]);
  }
  // The decoders and their libraries report damage with plain errors, some of several lines.
  return tryCatch(
    async () => read(format),
    (thrown) => [{ file, message: `cannot be read as ${format.name}: ${messageOf(thrown).split('\n')[0]}` }],
  );
}

/** The samples of an image, whose format is told by its content. `file` names it in problems. */
export const decodeImage = (bytes: Uint8Array, file: string, reserve = UNLIMITED): CheckedTask<Bitmap> =>
  reading(bytes, file, (format) => format.decode(bytes, reserve));

/** The samples of the image at a located `path`. */
export const readBitmap = (files: FileSource, path: string): CheckedTask<Bitmap> =>
  catching(async () => decodeImage(await files.read(path), path, files.reserve)());

function toLinear({ width, height, channels, data }: Bitmap): Frame {
  const levels = data instanceof Float32Array ? 0 : 256 ** data.BYTES_PER_ELEMENT;
  const linear = Float32Array.from({ length: levels }, (_, level) => decodeSrgb(level / (levels - 1)));
  const color = new Float32Array(3 * width * height);
  for (let from = 0, to = 0; to < color.length; from += channels) {
    for (let c = 0; c < 3; c++) {
      const value = data[channels < 3 ? from : from + c];
      color[to++] = levels ? linear[value] : value;
    }
  }
  if (channels % 2 === 1) return { width, height, color };
  const opaque = whiteOf(data);
  const alpha = new Float32Array(width * height).map((_, pixel) => data[(pixel + 1) * channels - 1] / opaque);
  return { width, height, color, alpha, straight: true };
}

/**
 * An image as linear RGB, with its alpha and all the channels of an EXR. Integers are taken for sRGB. `leaveOut` hears
 * of what the file holds and a frame cannot. It serves the public `readImage`, and so rejects with an `InputError`.
 */
export function decodeFrame(
  bytes: Uint8Array,
  file: string,
  leaveOut: (what: string) => void = () => {},
): Promise<Frame> {
  const read = async (format: ImageFormat): Promise<Frame> =>
    format.decodeFrame?.(bytes, leaveOut) ?? toLinear(await format.decode(bytes, UNLIMITED));
  return reading(bytes, file, read)().then(orThrow);
}
