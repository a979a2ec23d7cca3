// However the light is shared between photons and paths, all of it must arrive, and only once.

import test from 'ava';
import { mean } from '../support/frames.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { grey } from '../support/scenes.js';
import { ball, GLASS, level, picture, RESOLUTION } from './levels.js';
import { FILM, litFromCenter, MAPPERS } from './scenes.js';

for (const [name, options] of Object.entries(MAPPERS)) {
  test.serial(`${name} finds a point light inside glass, which no path from the camera can`, async (t) => {
    agrees(t, await level(litFromCenter(0.5, [ball(0.02, GLASS)]), options), 1, RESOLUTION);
  });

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
  agrees(t, await limited(litFromCenter(0.5), { lightDepth: 2 }), 0.75, RESOLUTION);
  agrees(t, await limited(litFromCenter(0.5), { cameraDepth: 1 }), 1, RESOLUTION);
  const pane = { type: 'sphere', center: [0, 0, 0.9], radius: 0.01, material: { ...GLASS, ior: 1.001 } };
  agrees(t, await limited(litFromCenter(0.5, [pane]), { cameraDepth: 1 }), 0, RESOLUTION);
  agrees(t, await limited(litFromCenter(0.5, [pane]), { cameraDepth: 2 }), 1, RESOLUTION);
});

test.serial('the blur of sppm falls as its radius shrinks, unless alpha is 1', async (t) => {
  // Under glass, a spot's disc of light is made of photons, and the camera looks just beside it.
  const scene = {
    camera: { position: [0.25, 0.3, 0], target: [0.25, 0, 0], up: [0, 0, 1], fov: 2 },
    film: { ...FILM, width: 2, height: 2 },
    shapes: [{ type: 'quad', material: grey(0.5), transform: { scale: 4 } }, ball(0.01, GLASS, { center: [0, 1, 0] })],
    lights: [{ type: 'spot', position: [0, 1, 0], direction: [0, -1, 0], angle: 10 }],
  };
  const spill = (alpha, spp) =>
    overSeeds({ ...scene, integrator: { type: 'sppm', radius: 0.15, alpha } }, { spp: 16 * spp, seeds: 16 });
  const first = await spill(1, 1);
  agrees(t, await spill(1, 16), first, 0.15);
  const shrunk = mean(await picture(scene, { type: 'sppm', radius: 0.15, alpha: 0.5 }, 64));
  t.true(shrunk < 0.15 * mean(await picture(scene, { type: 'sppm', radius: 0.15, alpha: 0.5 }, 1)));
});
