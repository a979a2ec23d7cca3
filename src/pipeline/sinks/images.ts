import { AOV_CHANNELS, type Aov, type Frame } from '../../domain/frame.js';
import type { ToneCurve } from '../../domain/scene/post.js';
import { diskFiles } from '../../formats/files/disk.js';
import { checkOutputFormat, encodeImage, isLinearFormat } from '../../formats/images/write-image.js';
import { checkWritable, writeAtomically } from '../../formats/write-atomically.js';
import { toDisplay } from '../../stages/post/display.js';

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

export async function checkImageFile(file: string): Promise<void> {
  checkOutputFormat(file);
  await checkWritable(file);
}

/** The frame with no AOVs but the `wanted`: the others were recorded only for a post-processor. */
export function withoutAovs(frame: Frame, wanted: readonly Aov[]): Frame {
  const kept = Object.entries(frame).filter(([key]) => !(key in AOV_CHANNELS) || wanted.includes(key as Aov));
  return Object.fromEntries(kept) as unknown as Frame;
}
