import { render } from 'lumenflow';
import { farmFor } from '../farm/support.js';
import { bitsOf } from '../support/frames.js';
import { needs } from '../support/needs.js';
import { renderHere } from '../support/render-here.js';
import { MIRRORED } from './scenes.js';

const test = needs('redis-server');

test('on a farm, auto makes the same choice and the same bits as on this machine', async (t) => {
  const { redis } = await farmFor(t, 1);
  const farmed = await render(MIRRORED, { spp: 4, threads: 1, farm: redis.url });
  t.is(bitsOf(farmed), bitsOf(await renderHere(MIRRORED, { spp: 4, threads: 2 })));
});
