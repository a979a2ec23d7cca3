import test from 'ava';
import { InputError } from 'lumenflow';
import { mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { grey, overPlane } from '../support/scenes.js';
import { checkRangeInRoom, rangeFor } from './range.js';

for (const type of ['path', 'whitted', 'light', 'bdpt']) {
  test.serial(`a lamp’s range dims the first segment of its light under ${type}`, (t) => checkRangeInRoom(t, type));
}

test('a spot fades out at its range', async (t) => {
  const spot = { type: 'spot', position: [0, 20, 0], direction: [0, -1, 0] };
  const level = async (range) => mean(await renderHere(overPlane(grey(0.5), [{ ...spot, range }]), { spp: 1 }));
  const whole = await level(undefined);
  near(t, [(await level(rangeFor(0.7, 20))) / whole, await level(19.9)], [0.7, 0], 1e-3);
});

test.serial('paths from the camera and from a lamp agree on the glow of fog within its range', async (t) => {
  const glow = (type, range) => {
    const scene = {
      camera: { position: [0, 0, 3], target: [0, 0, 0], fov: 30, medium: { scattering: 0.3, absorption: 0.1 } },
      film: { width: 6, height: 6 },
      shapes: [{ type: 'sphere', radius: 4, flipNormals: true, material: { type: 'black' } }],
      lights: [{ type: 'point', position: [0, 1.2, 0], range }],
      integrator: { type, maxDepth: 2 },
    };
    return overSeeds(scene, { spp: type === 'light' ? 2048 : 128 });
  };
  agrees(t, await glow('light', 1.3), await glow('path', 1.3), 0.15);
});

test('a point light with both a radius and a range is refused', async (t) => {
  const ball = { type: 'point', position: [0, 2, 0], radius: 0.1, range: 5 };
  await t.throwsAsync(renderHere(overPlane(grey(0.5), [ball]), { spp: 1 }), {
    instanceOf: InputError,
    message: /lights\[0\]\.range: .*radius/,
  });
});
