import test from 'ava';
import { meanColor } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';

/** The expected values are written to four places. */
const near = (t, actual, expected) => allNear(t, actual, expected, 1e-3);
const flat = (ambient) => ({ type: 'blinn-phong', albedo: 0, ambient });
const sheet = (y, material, more = {}) => ({
  type: 'quad',
  material,
  transform: { scale: 100, translate: [0, y, 0] },
  ...more,
});
const WHITE = { type: 'blinn-phong', albedo: 1 };

/** A picture of one ray, which comes down to the origin at `angle` degrees from the vertical. */
function oneRay({ angle = 0, integrator, ...world }) {
  const radians = (angle * Math.PI) / 180;
  return {
    camera: { position: [Math.sin(radians), Math.cos(radians), 0], target: [0, 0, 0], up: [0, 0, 1], fov: 0.01 },
    film: { width: 1, height: 1, filter: { type: 'box', radius: 0 } },
    integrator: { type: 'whitted', ...integrator },
    ...world,
  };
}

const seen = async (world) => [...(await renderHere(oneRay(world), { spp: 1 })).color];
const measure = (world, spp) => overSeeds(oneRay(world), { spp, statistic: meanColor });

test.serial('a highlight is Ks (n·h)^Ns, with no cosine, beside Kd cos, ambient and glow', async (t) => {
  const material = {
    type: 'blinn-phong',
    albedo: [0.5, 0, 0],
    specular: [0, 0.5, 0],
    exponent: 10,
    ambient: [0, 0, 0.1],
    glow: [0, 0, 0.2],
  };
  const lights = [{ type: 'directional', direction: [1, -1, 0], irradiance: Math.PI }];
  near(t, await seen({ shapes: [sheet(0, material)], lights }), [
    0.5 * Math.SQRT1_2,
    0.5 * Math.cos(Math.PI / 8) ** 10,
    0.3,
  ]);
});

test.serial('facing mirrors give a geometric series, cut by maxDepth, and end even without one', async (t) => {
  const hall = (specular) => [0, 2].map((y) => sheet(y, { ...flat(0.1), specular }));
  near(t, await seen({ shapes: hall(0.9) }), 1 - 0.9 ** 5);
  near(t, await seen({ shapes: hall(0.9), integrator: { maxDepth: 2 } }), 0.1);
  t.true((await seen({ shapes: hall(1), integrator: { maxDepth: -1 } })).every((value) => value > 50 && value < 100));
});

test.serial('glass shares the picture by Fresnel’s equations, and reflects totally from inside', async (t) => {
  const glass = { ...flat([0, 0, 1]), dissolve: 0, ior: 1.5 };
  const below = sheet(-1, flat([1, 0, 0]));
  near(t, await seen({ shapes: [sheet(0, glass), below] }), [0.96, 0, 0.04]);
  near(t, await seen({ shapes: [sheet(0, glass), below], angle: 60 }), [0.9108, 0, 0.0892]);
  near(t, await seen({ shapes: [sheet(0, glass, { flipNormals: true }), below], angle: 60 }), [0, 0, 1]);
});

test.serial('a refracted ray obeys Snell’s law', async (t) => {
  const landing = -Math.tan(Math.asin(Math.sin(Math.PI / 3) / 1.5));
  const target = { type: 'sphere', center: [landing, -1, 0], radius: 0.01, material: flat(1) };
  near(t, await seen({ shapes: [sheet(0, { ...flat(0), dissolve: 0, ior: 1.5 }), target], angle: 60 }), 0.9108);
});

test.serial('a dissolve blends and lightens its shadow, and glass casts none', async (t) => {
  near(
    t,
    await seen({ shapes: [sheet(0, { ...flat([0, 0, 1]), dissolve: 0.4 }), sheet(-1, flat([1, 0, 0]))] }),
    [0.6, 0, 0.4],
  );
  const lights = [{ type: 'directional', direction: [0, -1, 0], irradiance: Math.PI }];
  const under = (roof) => seen({ shapes: [sheet(0, WHITE), sheet(2, { ...WHITE, ...roof })], lights });
  near(t, await under({}), 0);
  near(t, await under({ dissolve: 0.4 }), 0.6);
  near(t, await under({ dissolve: 0, ior: 1.5 }), 1);
});

test.serial('a soft lamp gives the share of its square that is in view', async (t) => {
  // The lamp's square spans x from −1 to 1 at height 4. An edge at x = 0.25 and height 2 hides a quarter of it.
  const blind = { type: 'quad', transform: { scale: 10, translate: [5.25, 2, 0] } };
  const lights = [{ type: 'point', position: [0, 4, 0], intensity: Math.PI, attenuation: [1, 0, 0], softness: 2 }];
  agrees(
    t,
    await measure({ shapes: [sheet(0, WHITE), blind], lights, integrator: { shadowSamples: 64 } }, 32),
    0.75,
    0.025,
  );
});

test.serial('other materials under skies and emitting shapes get the path tracer’s direct light', async (t) => {
  const lights = [
    { type: 'gradient', top: [1, 0.5, 0.2], bottom: 0.1 },
    { type: 'spot', position: [1, 3, 1], direction: [-1, -3, -1], intensity: 5 },
  ];
  const lamp = {
    type: 'sphere',
    center: [-1, 2, 0],
    radius: 0.5,
    material: { type: 'black' },
    emission: { radiance: 3 },
  };
  const materials = [
    { type: 'lambert' },
    { type: 'plastic' },
    { type: 'conductor', roughness: 0.3 },
    { type: 'dielectric' },
  ];
  for (const material of materials) {
    const world = { shapes: [sheet(0, material), lamp], lights, angle: 30 };
    const direct = await measure({ ...world, integrator: { type: 'path', maxDepth: 2 } }, 16_384);
    agrees(t, await measure({ ...world, integrator: { shadowSamples: 3 } }, 8192), direct, 0.02, material.type);
  }
});
