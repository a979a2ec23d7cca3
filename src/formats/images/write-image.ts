import { extname } from 'node:path';
import { InputError } from '../../domain/errors.js';
import type { Frame } from '../../domain/frame.js';
import { encodeBmp } from './bmp.js';
import { encodeExr, exrStamp } from './exr/write-exr.js';
import { encodeHdr } from './hdr.js';
import { encodePfm } from './pfm.js';
import { encodePng, pngStamp } from './png.js';
import type { ImageOptions, Stamp } from './stamp.js';
import { encodeJpeg } from './web-formats.js';

type Encoded = Uint8Array | readonly Uint8Array[];

interface OutputFormat {
  readonly linear: boolean;
  /** How it holds colours beside alpha, if it has alpha. */
  readonly alpha?: 'premultiplied' | 'straight';
  encode(frame: Frame, options: ImageOptions): Encoded | Promise<Encoded>;
  /** For a format that has room for a stamp. */
  stampOf?(start: Buffer): Stamp | undefined;
}

const FORMATS: Readonly<Record<string, OutputFormat>> = {
  '.exr': { linear: true, alpha: 'premultiplied', encode: encodeExr, stampOf: exrStamp },
  '.pfm': { linear: true, encode: encodePfm },
  '.hdr': { linear: true, encode: encodeHdr },
  '.png': { linear: false, alpha: 'straight', encode: encodePng, stampOf: pngStamp },
  '.jpg': { linear: false, encode: encodeJpeg },
  '.jpeg': { linear: false, encode: encodeJpeg },
  '.bmp': { linear: false, encode: encodeBmp },
};

const formatOf = (file: string): OutputFormat | undefined => FORMATS[extname(file).toLowerCase()];

/** Throws an `InputError` unless the extension names a format that can be written. */
export function checkOutputFormat(file: string): OutputFormat {
  const format = formatOf(file);
  if (format) return format;
  throw new InputError({ file, message: `an image's name must end in one of ${Object.keys(FORMATS).join(' ')}` });
}

/** Whether the file holds radiance as it is, and not 8-bit values for a display. */
export const isLinearFormat = (file: string): boolean => formatOf(file)?.linear ?? false;

export const alphaOfFormat = (file: string): OutputFormat['alpha'] => formatOf(file)?.alpha;

export const hasRoomForStamp = (file: string): boolean => formatOf(file)?.stampOf !== undefined;

/** The stamp in the first bytes of `file`. */
export const stampIn = (start: Buffer, file: string): Stamp | undefined => formatOf(file)?.stampOf?.(start);

/**
 * The bytes of `file`, in pieces, in the format of its extension. The frame must have that format's kind of alpha, and
 * for 8 bits be encoded for display.
 */
export async function encodeImage(frame: Frame, file: string, options: ImageOptions = {}): Promise<Uint8Array[]> {
  return [await checkOutputFormat(file).encode(frame, options)].flat();
}
