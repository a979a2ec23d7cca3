import { messageOf, RenderError } from '../../domain/errors.js';
import {
  type ByteStream,
  checkSameSize,
  displayBytes,
  type FrameSink,
  type Playback,
  rateFraction,
  type Size,
  send,
} from './sink.js';

/** Y4M has no field for the matrix, and its readers assume Rec. 601's. */
const [RED_SHARE, BLUE_SHARE] = [0.299, 0.114];

/** The planes Y, Cb and Cr at full resolution, in the limited range: 16 to 235, and 128 ± 112. */
function planesOf(rgb: Uint8Array): Uint8Array {
  const pixels = rgb.length / 3;
  const planes = new Uint8ClampedArray(rgb.length);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const red = rgb[3 * pixel] / 255;
    const green = rgb[3 * pixel + 1] / 255;
    const blue = rgb[3 * pixel + 2] / 255;
    const luma = RED_SHARE * red + (1 - RED_SHARE - BLUE_SHARE) * green + BLUE_SHARE * blue;
    planes[pixel] = 16 + 219 * luma;
    planes[pixels + pixel] = 128 + (112 * (blue - luma)) / (1 - BLUE_SHARE);
    planes[2 * pixels + pixel] = 128 + (112 * (red - luma)) / (1 - RED_SHARE);
  }
  return new Uint8Array(planes.buffer);
}

/** Writes uncompressed YUV4MPEG2 to a stream, and leaves the stream open. */
export function y4mSink(stream: ByteStream): FrameSink {
  let playback: Playback;
  let size: Size | undefined;
  // A failed write also reports to its callback.
  const ignore = (): void => {};
  const put = (bytes: Uint8Array | string): Promise<void> =>
    send(stream, bytes).catch((cause) => {
      const why = cause.code === 'EPIPE' ? 'its reader has closed the pipe' : messageOf(cause);
      throw new RenderError(`the Y4M stream cannot be written: ${why}`, { cause });
    });
  return {
    open(settings): void {
      playback = settings;
      size = undefined;
      stream.on('error', ignore);
    },
    async write(frame, index): Promise<void> {
      if (!size) {
        size = { width: frame.width, height: frame.height };
        const rate = rateFraction(playback.fps).join(':');
        await put(`YUV4MPEG2 W${size.width} H${size.height} F${rate} Ip A1:1 C444 XCOLORRANGE=LIMITED\n`);
      }
      checkSameSize('the Y4M stream', size, frame, index);
      await put('FRAME\n');
      await put(planesOf(displayBytes(frame, playback.tonemap)));
    },
    close(failed): void {
      if (!failed) stream.off('error', ignore);
    },
  };
}
