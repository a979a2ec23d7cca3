import { InputError, messageOf, RenderError } from '../../domain/errors.js';
import { AOV_CHANNELS, type Aov, type Frame } from '../../domain/frame.js';
import type { ToneCurve } from '../../domain/scene/post.js';
import { diskFiles } from '../../formats/files/disk.js';
import { checkOutputFormat, encodeImage, isLinearFormat } from '../../formats/images/write-image.js';
import { checkWritable, writeAtomically } from '../../formats/write-atomically.js';
import { toDisplay } from '../../stages/post/display.js';
import { containerOf } from '../video/containers.js';

/** How `writeImage` stores a frame. Each is ignored by the formats that it does not concern. */
export interface WriteOptions {
  /** The curve for PNG and JPEG; by default `srgb`. */
  readonly tonemap?: ToneCurve;
  /** Write EXR files with 16-bit floats. */
  readonly half?: boolean;
}

/** Replaces the file atomically, in the format of its extension. EXR, PFM and HDR hold the frame's values as they are. */
export async function writeImage(
  file: string,
  frame: Frame,
  { tonemap = 'srgb', half }: WriteOptions = {},
): Promise<void> {
  const shown = isLinearFormat(file) ? frame : toDisplay(frame, tonemap);
  await writeAtomically(file, await encodeImage(shown, file, { half }));
}

/** Reads an image of any known format as linear RGB, with the layers of an EXR. */
export async function readImage(file: string): Promise<Frame> {
  const { decodeFrame } = await import('../../formats/images/read-image.js');
  return decodeFrame(await diskFiles().read(file), file);
}

/** A file that fails, such as on a full disk, is no reason to lose the others. */
export async function writeEach(files: readonly string[], write: (file: string) => Promise<void>): Promise<void> {
  const failures: unknown[] = [];
  for (const file of files) await write(file).catch((failure) => failures.push(failure));
  if (failures.length > 1) throw new RenderError(failures.map(messageOf).join('\n'), { cause: failures[0] });
  if (failures.length > 0) throw failures[0];
}

export async function checkImageFile(file: string): Promise<void> {
  if (containerOf(file)) throw new InputError({ file, message: 'is a video, which only animate writes' });
  checkOutputFormat(file);
  await checkWritable(file);
}

/** The frame with no AOVs but the `wanted`: the others were recorded only for a post-processor. */
export function withoutAovs(frame: Frame, wanted: readonly Aov[]): Frame {
  const kept = Object.entries(frame).filter(([key]) => !(key in AOV_CHANNELS) || wanted.includes(key as Aov));
  return Object.fromEntries(kept) as unknown as Frame;
}
