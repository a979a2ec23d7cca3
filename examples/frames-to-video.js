// An observable of cameras becomes a video: a dolly zoom, which keeps its subject's size. It needs ffmpeg.
//   node examples/frames-to-video.js [SCENE] [FRAMES]
import { fileURLToPath } from 'node:url';
import { animate } from 'lumenflow';
import { map, range } from 'rxjs';

const [scene = fileURLToPath(new URL('../fixtures/cornell-box.json', import.meta.url)), frames = '48'] =
  process.argv.slice(2);

const cameras = range(Number(frames)).pipe(
  map((index) => 2 + (6 * index) / Number(frames)),
  map((distance) => ({
    position: [0, 1, distance],
    target: [0, 1, 0],
    fov: (360 / Math.PI) * Math.atan(1 / distance),
  })),
);

// The scene is loaded and built once, and no frame is rendered before ffmpeg has taken the one before.
for await (const { index, stats } of animate(scene, {
  cameras,
  fps: 24,
  spp: 8,
  post: ['denoise'],
  outputs: ['zoom.mp4'],
})) {
  console.log(`frame ${index}: ${stats.renderSeconds.toFixed(2)} s`);
}
console.log('wrote zoom.mp4');
