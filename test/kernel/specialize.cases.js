// Kernels that are specialised to a scene, against the general one.
import test from 'ava';
import { buildBvh, decodeScene, EMPTY_STATE, localPool, sampleStreams } from 'lumenflow';
import { lastValueFrom, toArray } from 'rxjs';
import { channelsOf } from '../../dist/domain/channels.js';
import { jobOf } from '../../dist/pipeline/job.js';
import { kernelModule } from '../../dist/runtime/module.js';
import { Variants } from '../../dist/runtime/specialize.js';
import { updateWorld } from '../../dist/stages/build-bvh/update-world.js';
import { Tracer } from '../../dist/stages/trace.js';
import { firstJob, loggingContext } from '../../dist/tools/replay.js';
import { grey } from '../support/scenes.js';
import { STILL_LIFES } from '../transport/still-lifes.js';

const PASSES = 4;
const plain = STILL_LIFES['area light'];
const foggy = STILL_LIFES['fog around the camera'];
const withShape = (shape, more) => ({ ...plain, shapes: [...plain.shapes, shape], ...more });
const cube = { type: 'cube', material: grey(0.5), transform: { scale: 0.4, translate: [0.8, 0.3, 0.5] } };
const moving = { ...cube, motion: [{ time: 1, transform: { scale: 0.4, translate: [0.2, 0.3, 1] } }] };

const SCENES = {
  ...STILL_LIFES,
  motion: withShape(moving, { film: { ...plain.film, shutter: 1 } }),
  dispersion: withShape({ ...cube, material: { type: 'dielectric', dispersion: 1 } }),
  'light layers': { ...STILL_LIFES['two skies'], film: { ...plain.film, transparent: true, aovs: ['diffuse'] } },
};

/** A function that gives the deltas of the job's first passes, by a given kernel. */
function firstPasses(world, job) {
  const context = { ...loggingContext(world, job), channels: channelsOf(job), logging: false };
  const { units } = sampleStreams(job, EMPTY_STATE, PASSES);
  return (module) => {
    const tracer = new Tracer({ memory: world.packing.heap.memory, module });
    return units.map((unit) => tracer.trace(unit, context));
  };
}

const memoryOf = async (scene) => buildBvh(await decodeScene(scene)).packing.heap.memory;

test('a specialised kernel gives the bits of the general one', async (t) => {
  for (const [index, [name, scene]] of Object.entries(SCENES).entries()) {
    const { world, job } = await firstJob(scene, { integrator: index % 4 === 3 ? 'bdpt' : 'path' });
    const deltasBy = firstPasses(world, job);
    const { module } = new Variants().for(world.packing.heap.memory);
    t.not(module, kernelModule(), name);
    t.deepEqual(deltasBy(module), deltasBy(kernelModule()), name);
  }
});

test('a kernel for a scene without media has no code for them', async (t) => {
  const { module } = new Variants().for(await memoryOf(plain));
  const { world, job } = await firstJob({ ...plain, camera: foggy.camera }, {});
  const deltasBy = firstPasses(world, job);
  t.notDeepEqual(deltasBy(module), deltasBy(kernelModule()));
});

test('a series of scenes keeps its variant until one needs more, and ends with the general kernel', async (t) => {
  const variants = new Variants();
  const variantFor = async (scene) => variants.for(await memoryOf(scene));
  const first = await variantFor(plain);
  t.is(await variantFor(withShape(cube)), first);
  const second = await variantFor(foggy);
  t.not(second, first);
  t.is(await variantFor(plain), second);
  t.not((await variantFor(SCENES.motion)).module, kernelModule());
  t.is((await variantFor(STILL_LIFES['two skies'])).module, kernelModule());
});

test('the threads of a pool follow a world that is edited to need more', async (t) => {
  const pool = localPool(1);
  t.teardown(() => pool.close());
  let world = buildBvh(await decodeScene(plain));
  for (const scene of [plain, foggy, STILL_LIFES.alpha]) {
    world = updateWorld(world, await decodeScene(scene));
    const job = jobOf(world, world.loaded.scene);
    const executor = await pool.executorFor(world, job);
    const deltas = await lastValueFrom(executor(sampleStreams(job, EMPTY_STATE, PASSES)).pipe(toArray()));
    t.deepEqual(deltas, firstPasses(world, job)(kernelModule()));
  }
});
