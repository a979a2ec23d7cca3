import { extname } from 'node:path';
import type { Frame } from '../domain/frame.js';

type Size = Pick<Frame, 'width' | 'height'>;

/** How ffmpeg makes one kind of file from 8-bit RGB frames. */
export interface Container {
  readonly muxer: string;
  readonly encoder: string;
  flags(size: Size, fps: number): string[];
  /** What the user should know about a video of this size and rate. */
  caveat?(size: Size, fps: number): string | undefined;
}

/** Left alone, ffmpeg converts with Rec. 601's matrix and tags nothing, and players then shift the colours. */
function bt709(pixelFormat: string): string[] {
  // Without the last flag, chroma is taken from pairs of pixels, and at an odd width from beyond the edge.
  const convert = 'scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int+full_chroma_inp';
  const tag = 'setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv';
  const tags = '-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv'.split(' ');
  return ['-vf', `${convert},format=${pixelFormat},${tag}`, ...tags];
}

const isOdd = ({ width, height }: Size): boolean => width % 2 === 1 || height % 2 === 1;

/** H.264 cannot halve the chroma of an odd size, so that keeps all of it, and its size. */
const h264 = (muxer: string, ...more: string[]): Container => ({
  muxer,
  encoder: 'libx264',
  flags: (size) => [...bt709(isOdd(size) ? 'yuv444p' : 'yuv420p'), '-crf', '16', ...more],
  caveat: (size) =>
    isOdd(size)
      ? 'an odd width or height needs 4:4:4 H.264, which some players lack; even sizes play anywhere'
      : undefined,
});

/** A GIF's delays are hundredths of a second, and players take a delay of one hundredth for ten. */
const GIF_MAX_FPS = 50;
/** A palette for each frame: one for all would keep every frame in memory until the last. */
const GIF_PALETTE = 'split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=bayer:bayer_scale=4';

const CONTAINERS: Readonly<Record<string, Container>> = {
  '.mp4': h264('mp4', '-movflags', '+faststart'),
  '.mov': h264('mov', '-movflags', '+faststart'),
  '.mkv': h264('matroska'),
  '.webm': { muxer: 'webm', encoder: 'libvpx-vp9', flags: () => [...bt709('yuv420p'), '-crf', '20', '-b:v', '0'] },
  '.gif': {
    muxer: 'gif',
    encoder: 'gif',
    flags: (_, fps) => ['-vf', fps > GIF_MAX_FPS ? `fps=${GIF_MAX_FPS}:eof_action=pass,${GIF_PALETTE}` : GIF_PALETTE],
    caveat: (_, fps) =>
      fps > GIF_MAX_FPS
        ? `a GIF plays at most ${GIF_MAX_FPS} frames a second, so some are left out to keep its speed`
        : undefined,
  },
};

export const VIDEO_EXTENSIONS = Object.keys(CONTAINERS);

export const containerOf = (file: string): Container | undefined => CONTAINERS[extname(file).toLowerCase()];
