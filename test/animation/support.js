import { execFileSync } from 'node:child_process';
import { animate } from 'lumenflow';
import { cornellBox } from '../support/scenes.js';

export async function framesOf(source, options) {
  const frames = [];
  for await (const { frame } of animate(source, { spp: 2, threads: 1, ...options })) frames.push(await frame());
  return frames;
}

export const slide = (name, translate) => ({
  name,
  keys: [
    { time: 0, translate: [0, 0, 0] },
    { time: 1, translate },
  ],
});

/** Eight frames in which a ball and the lamp move. */
export const movingBox = (film = { width: 16, height: 16 }) => ({
  ...cornellBox(film),
  animation: { fps: 7, shapes: [slide('glass', [-0.3, 0.5, 0]), slide('lamp', [0.4, 0, 0])] },
});

export function probe(file) {
  const flags = '-v error -count_frames -show_streams -of json'.split(' ');
  return JSON.parse(execFileSync('ffprobe', [...flags, file])).streams[0];
}

/** All of a video's frames as 8-bit RGB, as a player that heeds its tags shows them. */
export const decoded = (file) =>
  execFileSync('ffmpeg', ['-i', file, ...'-v error -f rawvideo -pix_fmt rgb24 -'.split(' ')]);
