// The photon mappers against the path tracer, wherever that finds all of the light.

import test from 'ava';
import { mean, meanColor } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees } from '../support/over-seeds.js';
import { grey } from '../support/scenes.js';
import { ball, GLASS, lamp, level, PASSES, picture, RESOLUTION } from './levels.js';
import { litFromCenter, MAPPERS, room } from './scenes.js';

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
    agrees(t, await between({}), 1, RESOLUTION);
    near(t, mean(await picture(litFromCenter(0.5), { ...options, maxDepth: 2 })), 0.5, 1e-4);
    agrees(t, await between({ minDepth: 3, maxDepth: 4 }), 0.375, RESOLUTION);
    // The shell is crossed by the light once, and by later segments that pass near the centre.
    const shelled = litFromCenter(0.5, [ball(0.01, { type: 'invisible' })]);
    agrees(t, await level(shelled, { ...options, countCrossings: true, maxDepth: 4 }), 0.75, RESOLUTION);
  });

  test.serial(`${name} counts a small lamp inside glass once`, async (t) => {
    // Rays do find this lamp, and it is still small enough to be left to photons.
    const shapes = [lamp(0.03, [0, 0.6, 0.6], 1), ball(0.2, { ...GLASS, ior: 1.001 }, { center: [0, 0.6, 0.6] })];
    const expected = await level(room(grey(0.5), shapes.slice(0, 1)), { type: 'path' });
    agrees(t, await level(room(grey(0.5), shapes), options), expected, RESOLUTION);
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
    const expected = await level(foggy([]), { type: 'path', maxDepth: 2 });
    const more = options.type === 'sppm' ? { radius: 0.015, particles: 6000 } : { particles: 100_000 };
    const glazed = foggy([ball(0.005, { ...GLASS, ior: 1.001 })]);
    agrees(t, await level(glazed, { ...options, ...more, maxDepth: 3 }), expected, 0.07);
  });

  for (const [what, scene] of Object.entries(TRACEABLE)) {
    test.serial(`${name} agrees with the path tracer on ${what}`, async (t) => {
      const expected = await level(scene, { type: 'path' }, { statistic: meanColor });
      // A volume map is dim within an estimate's radius of the wall, which takes many photons to make small.
      const more = scene.media && options.finalGather === false ? { photons: 200_000 } : {};
      agrees(
        t,
        await level(
          scene,
          { ...options, ...more },
          { passes: 2 * PASSES[options.type], ...(more.photons && { bias: 0.005 }), statistic: meanColor },
        ),
        expected,
        RESOLUTION,
      );
    });
  }
}
