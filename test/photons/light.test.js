// However the light is shared between photons and paths, all of it must arrive, and only once.
import test from 'ava';
import { mean, meanColor } from '../support/frames.js';
import { near } from '../support/near.js';
import { renderHere } from '../support/render-here.js';
import { grey } from '../support/scenes.js';
import { agrees, estimateMean } from '../transport/estimates.js';
import { FILM, litFromCenter, MAPPERS, room } from './scenes.js';

const picture = (scene, integrator, spp = 24) => renderHere({ ...scene, integrator }, { spp });
const level = (scene, integrator, spp = 32) => estimateMean({ ...scene, integrator }, { spp });
/** What batches of passes do not show: the blur of the radius, and the noise of a map that they all share. */
const PHOTONS = { bias: 0.015 };
const ball = (radius, material, more = {}) => ({ type: 'sphere', radius, material, ...more });
const GLASS = { type: 'dielectric' };
const lamp = (radius, center, power) =>
  ball(radius, { type: 'black' }, { center, emission: { radiance: power / radius ** 2 } });

/** Scenes in which the path tracer finds all of the light. */
const TRACEABLE = {
  'glossy walls': room({ type: 'conductor', metal: 'Al', roughness: 0.25 }, [lamp(0.2, [0, 0.7, 0.5], 0.3)]),
  'plastic, glass and a large lamp': room({ type: 'plastic', albedo: [0.7, 0.5, 0.3] }, [
    lamp(0.25, [0, 0.65, 0.3], 1),
    ball(0.4, GLASS, { center: [0, -0.2, -0.2] }),
  ]),
  fog: {
    ...room(grey(0.5), [lamp(0.2, [0, 0.7, 0.5], 1)]),
    media: { fog: { scattering: [0.4, 0.6, 0.8], absorption: 0.1, g: 0.5 } },
    camera: { ...room().camera, medium: 'fog' },
  },
};

for (const [name, options] of Object.entries(MAPPERS)) {
  test.serial(`${name} counts depths as the path tracer does`, async (t) => {
    const between = (depths) => level(litFromCenter(0.5), { ...options, ...depths });
    agrees(t, await between({}), 1, PHOTONS);
    near(t, (await between({ maxDepth: 2 })).value, 0.5, 1e-4);
    agrees(t, await between({ minDepth: 3, maxDepth: 4 }), 0.375, PHOTONS);
    // The shell is crossed by the light once, and by later segments that pass near the centre.
    const shelled = litFromCenter(0.5, [ball(0.01, { type: 'invisible' })]);
    agrees(t, await level(shelled, { ...options, countCrossings: true, maxDepth: 4 }), 0.75, PHOTONS);
  });

  test.serial(`${name} finds a point light inside glass, which no path from the camera can`, async (t) => {
    agrees(t, await level(litFromCenter(0.5, [ball(0.02, GLASS)]), options), 1, PHOTONS);
  });

  test.serial(`${name} counts a small lamp inside glass once`, async (t) => {
    // Rays do find this lamp, and it is still small enough to be left to photons.
    const shapes = [lamp(0.03, [0, 0.6, 0.6], 1), ball(0.2, { ...GLASS, ior: 1.001 }, { center: [0, 0.6, 0.6] })];
    const expected = await level(room(grey(0.5), shapes.slice(0, 1)), { type: 'path' });
    agrees(t, await level(room(grey(0.5), shapes), options), expected, PHOTONS);
  });

  test.serial(`${name} lights fog through glass`, async (t) => {
    const fog = { scattering: 0.7 };
    const foggy = (shapes) => ({
      ...room({ type: 'black' }, shapes),
      lights: [{ type: 'point', position: [0, 0, 0] }],
      media: { fog },
      camera: { position: [0.2, 0, 0], target: [1, 0, 0], fov: 120, medium: 'fog' },
    });
    // One scattering only: with more, paths that pass close to the light make both pictures noisy.
    const expected = await level(foggy([]), { type: 'path', maxDepth: 2 }, 64);
    const more = options.type === 'sppm' ? { radius: 0.015, particles: 6000 } : { particles: 1_600_000 };
    const glazed = foggy([ball(0.005, { ...GLASS, ior: 1.001 })]);
    agrees(t, await level(glazed, { ...options, ...more, maxDepth: 3 }, 64), expected, PHOTONS);
  });

  for (const [what, scene] of Object.entries(TRACEABLE)) {
    test.serial(`${name} agrees with the path tracer on ${what}`, async (t) => {
      const expected = meanColor(await picture(scene, { type: 'path' }, 128));
      // A volume map is dim within an estimate's radius of the wall, which takes many photons to make small.
      const more = scene.media && options.finalGather === false ? { photons: 200_000 } : {};
      const found = meanColor(await picture(scene, { ...options, ...more }, 48));
      // The bound is on that bias. Four standard errors of batch means would be wider, as they overstate Sobol's noise.
      for (const channel of [0, 1, 2]) near(t, found[channel] / expected[channel], 1, 0.04);
    });
  }

  test.serial(`${name} leaves a sealed room black, though its floor runs on into a lit one`, async (t) => {
    const sheet = { type: 'quad', material: grey(0.7), transform: { scale: 3, rotate: [0, 0, 70] } };
    const rooms = (side) => ({
      camera: { position: [0.8 * side, 0, 0], target: [0, -0.3, 0], fov: 110 },
      film: FILM,
      shapes: [{ type: 'cube', material: grey(0.7), flipNormals: true, transform: { scale: 2 } }, sheet],
      lights: [{ type: 'point', position: [-0.5, 0, 0] }],
    });
    const wide = { ...options, radius: 0.3 };
    t.is(Math.max(...(await picture(rooms(1), wide, 4)).color), 0);
    t.true(mean(await picture(rooms(-1), wide, 1)) > 0.3);
  });
}

test.serial('sppm limits each end of the path', async (t) => {
  const limited = (scene, depths) => level(scene, { ...MAPPERS.sppm, ...depths });
  agrees(t, await limited(litFromCenter(0.5), { lightDepth: 2 }), 0.75, PHOTONS);
  agrees(t, await limited(litFromCenter(0.5), { cameraDepth: 1 }), 1, PHOTONS);
  const pane = { type: 'sphere', center: [0, 0, 0.9], radius: 0.01, material: { ...GLASS, ior: 1.001 } };
  t.is((await limited(litFromCenter(0.5, [pane]), { cameraDepth: 1 })).value, 0);
  agrees(t, await limited(litFromCenter(0.5, [pane]), { cameraDepth: 2 }), 1, PHOTONS);
});

test.serial('the blur of sppm falls as its radius shrinks, unless alpha is 1', async (t) => {
  // Under glass, a spot's disc of light is made of photons, and the camera looks just beside it.
  const scene = {
    camera: { position: [0.25, 0.3, 0], target: [0.25, 0, 0], up: [0, 0, 1], fov: 2 },
    film: { ...FILM, width: 2, height: 2 },
    shapes: [{ type: 'quad', material: grey(0.5), transform: { scale: 4 } }, ball(0.01, GLASS, { center: [0, 1, 0] })],
    lights: [{ type: 'spot', position: [0, 1, 0], direction: [0, -1, 0], angle: 10 }],
  };
  const spill = async (alpha, spp) => mean(await picture(scene, { type: 'sppm', radius: 0.15, alpha }, spp));
  const first = await spill(1, 1);
  t.true(first > 0);
  near(t, (await spill(1, 64)) / first, 1, 0.15);
  t.true((await spill(0.5, 64)) < 0.15 * first);
});
