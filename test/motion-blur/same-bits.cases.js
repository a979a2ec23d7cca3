import { join } from 'node:path';
import test from 'ava';
import { debugPixel, render } from 'lumenflow';
import { scratchFolder } from '../support/command.js';
import { bitsOf } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { renderHere } from '../support/render-here.js';
import { cornellBox, SHORT_PREPARATION } from '../support/scenes.js';
import { INTEGRATORS } from '../transport/integrators.js';

const still = cornellBox({ width: 8, height: 8 });
const zooming = { ...still, camera: { ...still.camera, motion: [{ time: 1, fov: 60 }] } };
const raised = (shape) => ({
  ...shape,
  motion: [{ time: 1, transform: [shape.transform ?? {}, { translate: [0.2, -0.05, 0] }] }],
});
const moving = {
  ...zooming,
  film: { width: 40, height: 12, shutter: 0.5, aovs: ['albedo', 'depth'] },
  shapes: still.shapes.map((shape) => (['lamp', 'gold'].includes(shape.name) ? raised(shape) : shape)),
  lights: [{ type: 'point', position: [0, 1.5, 0], motion: [{ time: 1, position: [0.5, 1, 0] }] }],
};

for (const { type } of INTEGRATORS) {
  const options = { integrator: type, set: SHORT_PREPARATION[type] };

  test.serial(`${type} gives the bits of a still picture if the shutter is shut or nothing moves`, async (t) => {
    const bits = async (scene, shutter) => bitsOf(await renderHere(scene, { ...options, spp: 3, shutter }));
    const wanted = await bits(still, 0);
    t.is(await bits(still, 1), wanted);
    t.is(await bits(zooming, 0), wanted);
    t.not(await bits(zooming, 1), wanted);
  });

  test.serial(`${type} blurs with the same bits whatever the threads, rounds and resumes`, async (t) => {
    const checkpoint = join(scratchFolder(t), 'state.ckpt');
    await render(moving, { ...options, spp: 3, roundSpp: 2, threads: 1, checkpoint });
    const resumed = await render(moving, { ...options, spp: 6, roundSpp: 1, threads: 2, checkpoint, resume: true });
    t.is(bitsOf(resumed), bitsOf(await renderHere(moving, { ...options, spp: 6 })));
  });
}

test.serial('debugPixel replays a pixel’s samples at their own times', async (t) => {
  const options = { spp: 8, filter: 'box' };
  const [paths, { color }] = [await debugPixel(moving, [15, 6], options), await renderHere(moving, options)];
  const means = [0, 1, 2].map((channel) => paths.reduce((sum, { radiance }) => sum + radiance[channel] / 8, 0));
  allNear(t, means, color.subarray(3 * (6 * 40 + 15), 3 * (6 * 40 + 16)));
});
