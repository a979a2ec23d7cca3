import { extname } from 'node:path';
import { InputError } from '../../domain/errors.js';
import type { Frame } from '../../domain/frame.js';
import { encodeBmp } from './bmp.js';
import { encodeExr } from './exr/write-exr.js';
import { encodeHdr } from './hdr.js';
import { encodePfm } from './pfm.js';
import { encodePng } from './png.js';
import { encodeJpeg } from './web-formats.js';

export interface ImageOptions {
  /** Store an EXR's colours, albedo and normals in 16 bits. */
  readonly half?: boolean;
}

interface OutputFormat {
  readonly linear: boolean;
  encode(frame: Frame, options: ImageOptions): Uint8Array | Promise<Uint8Array>;
}

const FORMATS: Readonly<Record<string, OutputFormat>> = {
  '.exr': { linear: true, encode: encodeExr },
  '.pfm': { linear: true, encode: encodePfm },
  '.hdr': { linear: true, encode: encodeHdr },
  '.png': { linear: false, encode: encodePng },
  '.jpg': { linear: false, encode: encodeJpeg },
  '.jpeg': { linear: false, encode: encodeJpeg },
  '.bmp': { linear: false, encode: encodeBmp },
};

const formatOf = (file: string): OutputFormat | undefined => FORMATS[extname(file).toLowerCase()];

function requireFormat(file: string): OutputFormat {
  const format = formatOf(file);
  if (format) return format;
  throw new InputError({ file, message: `an image's name must end in one of ${Object.keys(FORMATS).join(' ')}` });
}

/** Throws an `InputError` unless the extension names a format that can be written. */
export function checkOutputFormat(file: string): void {
  requireFormat(file);
}

/** Whether the file holds radiance as it is, and not 8-bit values for a display. */
export function isLinearFormat(file: string): boolean {
  return formatOf(file)?.linear ?? false;
}

/** The bytes of `file`, in the format of its extension. 8-bit formats expect a frame already encoded for display. */
export async function encodeImage(frame: Frame, file: string, options: ImageOptions = {}): Promise<Uint8Array> {
  return requireFormat(file).encode(frame, options);
}
