// The pipe of `render`, with two steps added: one prints each round, and one keeps the picture from before the denoiser.
// Kill it at any moment and run it again. It goes on from its checkpoint, and ends with the bits that `render` gives.
//   node examples/own-pipe.js [SCENE] [SAMPLES]
import { fileURLToPath } from 'node:url';
import {
  buildBvh,
  checkpoint,
  decodeScene,
  postProcess,
  reconstruct,
  rounds,
  sampleStreams,
  splat,
  trace,
  writeImages,
} from 'lumenflow/operators';
import { lastValueFrom, of, pipe, tap } from 'rxjs';

const [scene = fileURLToPath(new URL('../fixtures/cornell-box.json', import.meta.url)), spp = '256'] =
  process.argv.slice(2);

const onResume = (file, done) => console.log(`going on from ${done} samples a pixel in ${file}`);

const rendering = of(scene).pipe(
  decodeScene(),
  buildBvh(),
  rounds({
    stop: { spp: Number(spp) },
    batch: pipe(sampleStreams(), trace(), splat()),
    publish: [
      checkpoint('own.ckpt', { onResume }),
      tap(({ stats }) => console.log(`round ${stats.rounds}: ${stats.spp} samples a pixel`)),
      reconstruct(),
      writeImages(['own-raw.exr']),
      postProcess(['denoise']),
      writeImages(['own.exr', 'own.png']),
    ],
  }),
);

const { files } = await lastValueFrom(rendering);
console.log(`wrote ${files.join(', ')}`);
