import { InputError } from '../domain/errors.js';
import { FilePlan } from '../pipeline/files/file-plan.js';
import { planImage, readImage, writeImage } from '../pipeline/files/images.js';
import { type Comparison, compareFrames, errorMap } from '../stages/compare.js';

/** Options of `diff`. */
export interface DiffOptions {
  /** Draw each pixel's error into this file, as `errorMap` does. */
  readonly output?: string;
}

/** Measures the image in one file against the reference in another. */
export async function diff(image: string, reference: string, { output }: DiffOptions = {}): Promise<Comparison> {
  const plan = new FilePlan();
  for (const file of [image, reference]) plan.reads(file);
  if (output !== undefined) await planImage(output, plan);
  const [a, b] = [await readImage(image), await readImage(reference)];
  if (a.width !== b.width || a.height !== b.height) {
    const message = `is ${a.width}x${a.height}, but ${reference} is ${b.width}x${b.height}`;
    throw new InputError({ file: image, message });
  }
  if (output !== undefined) await writeImage(output, errorMap(a, b));
  return compareFrames(a, b);
}
