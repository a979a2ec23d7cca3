import type { ByteStream, FrameSink } from './sink.js';

/**
 * A sink for `animate`, or for frames of your own: a video file that the system's ffmpeg encodes (MP4, MOV, MKV, WebM
 * or GIF), or Y4M on a stream.
 */
export function videoSink(target: string | ByteStream): Required<FrameSink> {
  let sink: FrameSink | undefined;
  return {
    async open(playback): Promise<void> {
      sink =
        typeof target === 'string'
          ? (await import('./ffmpeg.js')).ffmpegSink(target)
          : (await import('./y4m.js')).y4mSink(target);
      await sink.open?.(playback);
    },
    async write(frame, index): Promise<void> {
      if (!sink) throw new Error('a video sink must be opened before it is written to');
      await sink.write(frame, index);
    },
    close: async (failed) => sink?.close?.(failed),
  };
}
