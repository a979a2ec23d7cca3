// A scene without a camera is framed whatever fields of the camera the caller sets.
import test from 'ava';
import { animate, decodeScene, render } from 'lumenflow';
import { bitsOf, mean } from '../support/frames.js';
import { allNear } from '../support/near.js';

const CENTER = [30, 5, -20];
const cube = { name: 'cube', type: 'cube', material: { type: 'black' }, emission: { radiance: 1 } };
const SCENE = {
  film: { width: 48, height: 32, filter: { type: 'box' } },
  shapes: [{ ...cube, transform: { scale: 4, translate: CENTER } }],
};

function assertFramed(t, frame, label) {
  const { width, height } = frame;
  const rims = [
    [0, 0, width, 1],
    [0, height - 1, width, height],
    [0, 0, 1, height],
    [width - 1, 0, width, height],
  ];
  t.deepEqual(
    rims.map((rim) => mean(frame, rim)),
    [0, 0, 0, 0],
    `${label}: it is cut off`,
  );
  t.true(mean(frame) > 0.15, `${label}: it fills only ${mean(frame)}`);
}

const SETTINGS = [
  { 'camera.fov': 20 },
  { 'camera.fov': 70, 'camera.fovAxis': 'horizontal' },
  { camera: { fov: 5 } },
  { 'camera.up': [0, 0, 1] },
  { 'camera.up': [0, -1, 0] },
  { 'camera.target': [30.5, 5, -20] },
  { 'camera.position': [30, 5, -8] },
  { 'camera.apertureRadius': 0.01 },
  { 'camera.type': 'orthographic' },
  { camera: { type: 'opencv', focal: [90, 90], principal: [23.5, 15.5] } },
];

for (const set of SETTINGS) {
  test.serial(`${JSON.stringify(set)} keeps all of the model in view`, async (t) => {
    assertFramed(t, await render(SCENE, { set, spp: 4, threads: 1 }), 'the picture');
  });
}

test.serial('a field at its default changes no bit, and a camera that is placed stays where it is', async (t) => {
  const bits = async (set) => bitsOf(await render(SCENE, { set, spp: 1, threads: 1 }));
  t.is(await bits({ 'camera.near': 0 }), await bits({}));
  const own = await decodeScene({ ...SCENE, camera: {} }, { set: { 'camera.fov': 20 } });
  allNear(t, own.scene.camera.position, 0, 0);
  await t.throwsAsync(decodeScene(SCENE, { set: { 'camera.target': 'x' } }), { message: /camera\.target: expected/ });
});

test.serial('an animation frames all of its motion with those fields', async (t) => {
  const keys = [0, 1].map((time) => ({ time, translate: [2 * time, 0, 0] }));
  const moving = { ...SCENE, animation: { fps: 2, shapes: [{ name: 'cube', keys }] } };
  for await (const { frame, index } of animate(moving, { set: { 'camera.fov': 10 }, spp: 4, threads: 1 })) {
    assertFramed(t, await frame(), `frame ${index}`);
  }
});
