import { RenderError } from '../../domain/errors.js';
import type { ByteStream, Size } from './sink.js';

/** Resolves once the stream has passed the bytes on, so that a slow reader holds the writer back. */
export function send(stream: ByteStream, bytes: Uint8Array | string): Promise<void> {
  return new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve())));
}

export function checkSameSize(name: string, first: Size, { width, height }: Size, index: number): void {
  if (width === first.width && height === first.height) return;
  throw new RenderError(
    `${name}: frame ${index} is ${width}x${height}, but the video is ${first.width}x${first.height}`,
  );
}

/** A frame rate as a fraction. 23.976, 29.97 and 59.94 stand for television's rates over 1001. */
export function rateFraction(fps: number): readonly [numerator: number, denominator: number] {
  if (Number.isInteger(fps)) return [fps, 1];
  const nominal = Math.round(fps);
  return Math.abs(nominal / 1.001 - fps) < 5e-4 ? [1000 * nominal, 1001] : [Math.round(1000 * fps), 1000];
}
