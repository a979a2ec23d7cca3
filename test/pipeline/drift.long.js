import test from 'ava';
import { render } from 'lumenflow';
import { mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';

test.serial('a pixel does not drift over 2e7 samples', async (t) => {
  // Sums in 32 bits stop growing at 2²⁴ times the value.
  const scene = overPlane(grey(0.5), [{ type: 'environment', radiance: 0.3 }], {
    film: { width: 1, height: 1 },
    shapes: [],
  });
  near(t, mean(await render(scene, { spp: 2e7, threads: 1 })), 0.3, 1e-7);
  agrees(
    t,
    await overSeeds(overPlane(grey(0.5), WHITE_SKY, { film: scene.film }), { spp: 2 ** 18, seeds: 16 }),
    0.5,
    2e-4,
  );
});
