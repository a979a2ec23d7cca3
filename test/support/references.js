// What it means to match one of Tungsten's converged images, as the README beside them defines it.
import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareFrames, readImage, render } from 'lumenflow';
import { mean, meanColor, regionMeans } from './frames.js';

const TINY_LAMP = ['volumetric-caustic', 'water-caustic'];

/** Both frames, black wherever the reference is above 100 or next to such a pixel. */
function withoutLamp(frames) {
  const { width, height, color } = frames[1];
  const copies = frames.map((frame) => ({ ...frame, color: frame.color.slice() }));
  for (const [at, value] of color.entries()) {
    if (value <= 100) continue;
    const [x, y] = [Math.floor(at / 3) % width, Math.floor(at / 3 / width)];
    for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
      for (const copy of copies)
        copy.color.fill(0, 3 * (row * width + Math.max(0, x - 1)), 3 * (row * width + Math.min(width, x + 2)));
    }
  }
  return copies;
}

export async function referenceOf(shared, name) {
  const folder = join(shared, 'references', name);
  const reference = await readImage(join(folder, 'reference.exr'));
  const paired = (frame) => (TINY_LAMP.includes(name) ? withoutLamp([frame, reference]) : [frame, reference]);
  return { scene: join(folder, 'scene.json'), facts: JSON.parse(readFileSync(join(folder, 'tungsten.json'))), paired };
}

const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** A conformance check that the integrator's picture of the scene matches. */
export function matchCheck(shared, name, options) {
  const run = async () => {
    const { scene, facts, paired } = await referenceOf(shared, name);
    const [frame, reference] = paired(await render(scene, { spp: 256, ...options }));
    const channels = meanColor(reference);
    const channelError = Math.max(...meanColor(frame).map((value, channel) => Math.abs(value / channels[channel] - 1)));
    const regions = regionMeans(reference, 4, 3);
    const floor = 0.1 * mean(reference);
    const regionError = Math.max(
      ...regionMeans(frame, 4, 3).map((value, at) => Math.abs(value - regions[at]) / (regions[at] + floor)),
    );
    const { trimmedRelMse } = compareFrames(frame, reference);
    const allowed = facts.path_tracer_64spp.uniform.relmse;
    const note = `channels ${percent(channelError)}, regions ${percent(regionError)}, relMSE ${(trimmedRelMse / allowed).toFixed(3)} of Tungsten's at 64 spp`;
    assert(
      channelError <= 0.025 && regionError <= 0.06 && (options.integrator !== 'path' || trimmedRelMse <= allowed),
      note,
    );
    return note;
  };
  return { name: `${name} matches with ${[options.integrator, ...Object.values(options.set ?? {})].join(' ')}`, run };
}
