// Light through smooth glass, against closed forms and against light tracing.

import test from 'ava';
import { render } from 'lumenflow';
import { CORRECTIONS } from '../../dist/pipeline/checkpoint/corrections.js';
import { Layout } from '../../dist/runtime/layout.generated.js';
import { packView } from '../../dist/stages/build-bvh/pack-view.js';
import { firstJob } from '../../dist/tools/replay.js';
import { bitsOf, mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { rendererHere, renderHere } from '../support/render-here.js';
import { room } from '../support/rooms.js';
import { CAUSTICS, GLASS, slab, underGlass } from './glass-scenes.js';

const ETA = 1.5;
/** So dark that no light which it reflects comes back. */
const ALBEDO = 1e-4;

const refracted = (angle) => Math.asin(Math.sin(angle) / ETA);

function transmittance(angle) {
  const inside = refracted(angle);
  const across = Math.sin(angle - inside) / Math.sin(angle + inside);
  const along = Math.tan(angle - inside) / Math.tan(angle + inside);
  return 1 - (across ** 2 + along ** 2) / 2;
}

/** The camera sees one point of the floor, and this turns its picture into the irradiance there. */
const atOrigin = (shapes, lights, integrator) =>
  underGlass(shapes, lights, { width: 1e-3, floor: 40, albedo: ALBEDO, integrator });
const irradiance = (frame) => (mean(frame) * Math.PI) / ALBEDO;
const sunAt = (angle, size = 0) => [
  { type: 'directional', direction: [Math.sin(angle), -Math.cos(angle), 0], angle: size },
];

/** A lamp 2 above the floor, whose light comes down at this angle through the slab, which is 0.5 thick. */
function lampBehindSlab(angle, lamp, absorption = 0) {
  const reach = (at) => 1.5 * Math.tan(at) + 0.5 * Math.tan(refracted(at));
  const rate = (reach(angle + 1e-5) - reach(angle - 1e-5)) / 2e-5;
  const passed = transmittance(angle) ** 2 * Math.exp((-0.5 * absorption) / Math.cos(refracted(angle)));
  const interior = absorption > 0 ? { type: 'homogeneous', absorption, scattering: 0 } : undefined;
  return {
    scene: (integrator) =>
      atOrigin([slab(GLASS, { interior })], [{ position: [reach(angle), 2, 0], intensity: 1, ...lamp }], integrator),
    expected: (passed * Math.sin(angle)) / (reach(angle) * rate),
  };
}

const POINT = { type: 'point' };

for (const type of ['path', 'guided']) {
  test.serial(`${type} shines a point light through a slab that absorbs, without noise`, async (t) => {
    for (const angle of [0.1, 0.9]) {
      const { scene, expected } = lampBehindSlab(angle, POINT, 0.7);
      near(t, irradiance(await renderHere(scene({ type, maxDepth: 4 }), { spp: 2 })), expected, 2e-3 * expected);
    }
  });
}

test.serial('a spot counts by the direction in which its light leaves, and not by the straight one', async (t) => {
  const direction = [-Math.sin(0.9), -Math.cos(0.9), 0];
  const { scene, expected } = lampBehindSlab(0.9, { type: 'spot', direction, angle: 1, innerAngle: 0.9 });
  near(t, irradiance(await renderHere(scene({ maxDepth: 4 }), { spp: 2 })), expected, 2e-3 * expected);
});

test.serial('a connection keeps to the limits on depth', async (t) => {
  const { scene, expected } = lampBehindSlab(0.5, POINT);
  for (const [integrator, share] of [
    [{ maxDepth: 3 }, 0],
    [{ maxDepth: 2, specularDepth: 1 }, 0],
    [{ maxDepth: 2, specularDepth: 2 }, 1],
    [{ maxDepth: 1, specularDepth: 9 }, 0],
    [{ maxDepth: 4, minDepth: 4 }, 1],
    [{ maxDepth: 5, minDepth: 5 }, 0],
    [{ lightSampling: false }, 0],
  ]) {
    const measured = irradiance(await renderHere(scene(integrator), { spp: 2 }));
    near(t, measured, share * expected, 2e-3 * expected, JSON.stringify(integrator));
  }
});

test.serial('the sun comes through a pane with the reflections inside it', async (t) => {
  const angle = 1.3;
  const passed = transmittance(angle);
  for (const size of [0, 0.27]) {
    const measured = await overSeeds(atOrigin([slab()], sunAt(angle, size)), {
      spp: 64,
      bias: 2e-3,
      statistic: irradiance,
    });
    agrees(t, measured, (Math.cos(angle) * passed) / (2 - passed), 0.02);
  }
});

test.serial('a low sun reaches the floor of a pool, although the straight ray reflects totally', async (t) => {
  const water = { type: 'quad', material: GLASS, transform: { scale: 20, translate: [0, 1, 0] } };
  const frame = await renderHere(atOrigin([water], sunAt(1.2), { maxDepth: 3 }), { spp: 2 });
  near(t, irradiance(frame), Math.cos(1.2) * transmittance(1.2), 1e-3);
});

/** The middle of the picture, which lies in the glass's shadow. */
const MIDDLE = { size: [12, 12], statistic: (frame) => mean(frame, [2, 2, 10, 10]) };
const byLightTracing = (scene) => overSeeds(scene, { ...MIDDLE, integrator: 'light', seeds: 16, spp: 2048 });

const connects = async (scene) => (await renderHere(scene, { spp: 4 })).counters.specularRays > 0;

for (const [name, sceneWith] of Object.entries(CAUSTICS)) {
  test.serial(`${name}: connections and bounces share the light of a small lamp`, async (t) => {
    const scene = sceneWith(0.3);
    t.true(await connects(scene));
    agrees(t, await overSeeds(scene, { ...MIDDLE, seeds: 16, spp: 256 }), await byLightTracing(scene), 0.1);
  });
}

for (const name of ['a ball', 'a lamp in a bulb', 'rippling water']) {
  test.serial(`${name}: the seeds find nearly all the light of a point`, async (t) => {
    const scene = CAUSTICS[name](0);
    const measured = await overSeeds(scene, { ...MIDDLE, seeds: 16, spp: 256, bias: 0.02 });
    agrees(t, measured, await byLightTracing(scene), 0.08);
  });
}

test.serial('glass with a bump map is left to the bounces', async (t) => {
  const bump = { height: { type: 'checker' }, scale: 0.02 };
  const scene = underGlass([slab({ ...GLASS, bump })], [{ type: 'point', position: [0, 3, 0], radius: 0.5 }]);
  agrees(t, await overSeeds(scene, { ...MIDDLE, seeds: 16, spp: 256 }), await byLightTracing(scene), 0.1);
});

test.serial('a lamp that bounces find easily costs no further ray', async (t) => {
  const scene = underGlass([slab()], [{ type: 'directional', direction: [0, -1, 0], angle: 60 }]);
  const [smooth, rough] = await Promise.all(
    [0, 0.002].map(async (roughness) => {
      scene.shapes[1] = slab({ ...GLASS, roughness });
      return (await rendererHere(structuredClone(scene), { set: { 'integrator.maxDepth': 4 } }))(16).counters.rays;
    }),
  );
  t.true(smooth <= rough);
});

test.serial('a light that bounces can find is connected only in a picture that shows its caustic', async (t) => {
  const lookingAt = (scene, x) => ({ ...scene, camera: { ...scene.camera, position: [x, 0.4, 0], target: [x, 0, 0] } });
  const scene = CAUSTICS['a ball under a panel'](0.5);
  scene.shapes[0].transform.scale = 20;
  // From x = 4, this wall hides the ball and only part of the panel.
  scene.shapes.push({ type: 'cube', transform: { scale: [0.1, 1.7, 20], translate: [2, 0.85, 0] } });
  t.true(await connects(lookingAt(scene, 0)));
  t.false(await connects(lookingAt(scene, 4)));
});

test.serial('threads and a crop change no bit of a caustic', async (t) => {
  const scene = CAUSTICS['a ball'](0);
  const whole = await renderHere(scene, { spp: 4 });
  t.deepEqual(bitsOf(await render(scene, { spp: 4, threads: 2 })), bitsOf(whole));
  const crop = await renderHere(scene, { spp: 4, crop: [0, 2, 8, 3] });
  t.deepEqual(crop.color, whole.color.slice(3 * 8 * 2, 3 * 8 * 5));
});

test.serial('the seeds do not depend on the view that was used before', async (t) => {
  const scene = room({
    film: { width: 8, height: 8 },
    lights: [
      { type: 'environment', radiance: 3 },
      { type: 'directional', direction: [1, -0.7, 0.1], irradiance: 30 },
    ],
    shapes: [{ type: 'sphere', center: [-1.3, 0.6, -0.1], radius: 0.3, material: GLASS }],
  });
  const { world, job } = await firstJob(scene, {});
  const { heap } = world.packing;
  const view = packView(world, job);
  const photons = 4096;
  const seedsAfter = (room) => {
    heap.write(Layout.View, view, { room });
    heap.kernel.surveyView(view);
    const seeds = heap.allocate(photons * Layout.Seed.size);
    const shooter = heap.create(Layout.SeedShooter, { seeds, capacity: photons });
    heap.kernel.shootSeeds(world.address, shooter);
    const { count } = heap.read(Layout.SeedShooter, shooter);
    return Buffer.from(heap.view(Uint8Array, seeds, count * Layout.Seed.size));
  };
  const { room: portals } = heap.read(Layout.View, view);
  t.not(portals, 0);
  const seeds = seedsAfter(portals);
  t.true(seeds.length > 0);
  t.true(seedsAfter(0).equals(seeds));
});

/** The origin lies far from the middle of each of these, under glass that is level. */
const PANE = { scale: [4, 0.02, 4], translate: [1.5, 1, 0] };
const sheetAt = (x) => [x - 2, 1, 2, x + 2, 1, 2, x + 2, 1, -2, x - 2, 1, -2];
const glassCube = { type: 'cube', material: GLASS };
const copyOf = (of, transform) => ({ type: 'instance', of, transform });
const rowOf = (of, step) => Array.from({ length: 182 }, (_, at) => copyOf(of, { translate: step(at) }));
const OFF_CENTRE = {
  'a stretched instance': { shapes: [copyOf('cube', PANE)], prototypes: { cube: [glassCube] } },
  'a moving pane': {
    shapes: [{ ...glassCube, transform: PANE, motion: [{ time: 1, transform: { ...PANE, translate: [1.6, 1, 0] } }] }],
  },
  'a turned ellipsoid': {
    shapes: [
      {
        type: 'sphere',
        material: GLASS,
        transform: { scale: [3, 0.002, 0.5], rotate: [0, 45, 0], translate: [1.9, 1, -1.9] },
      },
    ],
  },
  'a mesh that deforms': {
    shapes: [
      {
        type: 'mesh',
        material: GLASS,
        positions: sheetAt(9),
        indices: [0, 1, 2, 0, 2, 3],
        motion: [{ time: 1e-6, positions: sheetAt(0) }],
      },
    ],
    surfaces: 1,
  },
  'one of very many instances': {
    shapes: [
      copyOf('cube', { translate: [50, 1, 0] }),
      copyOf('cube', { translate: [0, 1, 0] }),
      ...rowOf('row', (at) => [50, 1, 2 + 2 * at]),
    ],
    prototypes: { cube: [glassCube], row: rowOf('cube', (at) => [2 * at, 0, 0]) },
  },
};

for (const [name, { shapes, prototypes = {}, surfaces = 2 }] of Object.entries(OFF_CENTRE)) {
  test.serial(`parallel light passes ${name}`, async (t) => {
    const scene = atOrigin(shapes, sunAt(0.01), { maxDepth: 2 + surfaces });
    const frame = await renderHere({ ...scene, prototypes, film: { ...scene.film, shutter: 1 } }, { spp: 2 });
    near(t, irradiance(frame), transmittance(0.01) ** surfaces, 0.02);
  });
}

test.serial('a pane keeps the soft terminator of a parallel light', async (t) => {
  const corner = (row, column) => {
    const [down, around] = [(Math.PI * row) / 8, (Math.PI * column) / 4];
    return [Math.sin(down) * Math.cos(around), Math.cos(down), Math.sin(down) * Math.sin(around)];
  };
  const positions = Array.from({ length: 64 }, (_, at) =>
    [0, 1, 3, 0, 3, 2].flatMap((step) => corner((at >> 3) + (step >> 1), (at & 7) + (step & 1))),
  ).flat();
  const pane = {
    type: 'cube',
    material: { ...GLASS, ior: 1.0001 },
    transform: { scale: [0.02, 20, 20], translate: [4, 0, 0] },
  };
  const brightness = async (shapes, softenTerminator) => {
    const scene = {
      softenTerminator,
      camera: { position: [0, 0, 4] },
      film: { width: 24, height: 24 },
      lights: [{ type: 'directional', direction: [-1, 0, 0.5] }],
      shapes: [{ type: 'mesh', positions, normals: positions }, ...shapes],
    };
    return mean(await renderHere(scene, { spp: 16 }));
  };
  for (const softens of [true, false]) {
    const expected = await brightness([], softens);
    near(t, await brightness([pane], softens), expected, 0.05 * expected);
  }
});

test.serial('old checkpoints are refused just where a light without area now passes glass', async (t) => {
  const { applies } = CORRECTIONS.find(({ key }) => key === 'correction:specular-connections');
  const appliesTo = async (scene, integrator) => {
    const { world, job } = await firstJob(scene, { integrator });
    return applies(world.loaded, job);
  };
  t.true(await appliesTo(CAUSTICS['a ball'](0), 'path'));
  t.true(await appliesTo(CAUSTICS['a ball under the sun'](0), 'guided'));
  t.false(await appliesTo(CAUSTICS['a ball'](0), 'bdpt'));
  t.false(await appliesTo(CAUSTICS['a ball'](0.1), 'path'));
  t.false(await appliesTo(underGlass([slab({ ...GLASS, roughness: 0.2 })], sunAt(0)), 'path'));
});
