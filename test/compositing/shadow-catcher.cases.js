import test from 'ava';
import { decodeScene, InputError } from 'lumenflow';
import { mean, meanColor, regionMeans } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { grey, WHITE_SKY } from '../support/scenes.js';
import { INTEGRATORS, meanOf, panel, rowView, slab } from './support.js';

const CATCHER = { type: 'shadow-catcher' };
const [RADIUS, HEIGHT] = [1, 0.8];
const disk = { type: 'disk', radius: RADIUS, material: grey(0.8), transform: { translate: [0, HEIGHT, 0] } };

/** Looks at one point of a catcher, from below the disk. */
const underDisk = (lights, offset = 0, material = CATCHER) => ({
  camera: { type: 'orthographic', position: [offset, 0.1, 0], target: [offset, 0, 0], up: [0, 0, -1], width: 1e-3 },
  film: { width: 4, height: 4, transparent: true },
  shapes: [{ type: 'quad', material, transform: { scale: 20 } }, disk],
  lights,
});

/** The form factor from a point to a parallel disk whose axis is `offset` away. */
function formFactor(offset, radius = RADIUS, height = HEIGHT) {
  const [a, r, h] = [offset ** 2, radius ** 2, height ** 2];
  return (1 - (h + a - r) / Math.sqrt((h + a + r) ** 2 - 4 * r * a)) / 2;
}

const alphaOf = (scene, options) =>
  overSeeds(scene, { spp: 2048, statistic: ({ alpha }) => meanOf(alpha), ...options });

for (const offset of [0, 0.9, 2]) {
  test(`under an even sky, a catcher’s alpha ${offset} from the axis of a disk is the disk’s form factor`, async (t) => {
    agrees(t, await alphaOf(underDisk(WHITE_SKY, offset)), formFactor(offset), 0.03);
  });
}

test('each light counts by the irradiance that it gives', async (t) => {
  // The sun misses the disk and gives 2, the lamp is behind it and gives 3, and the sky gives π.
  const sun = { type: 'directional', direction: [Math.sqrt(3), -1, 0], irradiance: 4 };
  const lamp = { type: 'point', position: [0, 2, 0], intensity: 12 };
  const expected = (3 + Math.PI * formFactor(0)) / (2 + 3 + Math.PI);
  agrees(t, await alphaOf(underDisk([...WHITE_SKY, sun, lamp])), expected, 0.02);
});

test('an emitting shape casts a soft shadow', async (t) => {
  const scene = underDisk([]);
  const lamp = { type: 'disk', radius: 5, flipNormals: true, emission: {}, transform: { translate: [0, 2, 0] } };
  const expected = formFactor(0) / formFactor(0, 5, 2);
  agrees(t, await alphaOf({ ...scene, shapes: [...scene.shapes, lamp] }), expected, 0.02);
});

test('an emitter that is never sampled casts the same shadow', async (t) => {
  const scene = underDisk([]);
  const lamp = {
    type: 'disk',
    radius: 5,
    flipNormals: true,
    emission: { weight: 0 },
    transform: { translate: [0, 2, 0] },
  };
  agrees(t, await alphaOf({ ...scene, shapes: [...scene.shapes, lamp] }), formFactor(0) / formFactor(0, 5, 2), 0.02);
});

test('a lamp casts a shadow only as far as it is dimmer than the sky', async (t) => {
  const scene = underDisk(WHITE_SKY);
  const glowing = (radiance) => ({
    ...scene,
    shapes: [scene.shapes[0], { ...disk, flipNormals: true, emission: { radiance } }],
  });
  allNear(t, (await renderHere(glowing(3), { spp: 16 })).alpha, 0, 0);
  agrees(t, await alphaOf(glowing(0.25)), 0.75 * formFactor(0), 0.03);
});

test('glass that stands on a catcher does not darken it', async (t) => {
  const scene = underDisk(WHITE_SKY);
  const glass = {
    type: 'cube',
    material: { type: 'dielectric' },
    transform: { scale: [1, 0.05, 1], translate: [0, 0.025, 0] },
  };
  allNear(t, (await renderHere({ ...scene, shapes: [scene.shapes[0], glass] }, { spp: 4 })).alpha, 0.04, 1e-4);
});

test('a shadow darkens the tint of coloured glass before it', async (t) => {
  const scene = underDisk(WHITE_SKY);
  const pane = {
    type: 'quad',
    material: { type: 'thin-glass', transmittance: [1, 0.2, 0.2] },
    transform: { scale: 0.01, translate: [0, 0.09, 0] },
  };
  const tinted = { ...scene, shapes: [...scene.shapes, pane] };
  const redOverWhite = (frame) => meanColor(frame)[0] + (frame.alpha ? 1 - meanOf(frame.alpha) : 0);
  const [cutOut, opaque] = [true, false].map((transparent) =>
    overSeeds(tinted, { spp: 512, transparent, statistic: redOverWhite }),
  );
  agrees(t, await cutOut, await opaque, 0.05);
});

test('the sky on a catcher is in that sky’s group', async (t) => {
  const scene = underDisk([{ ...WHITE_SKY[0], group: 'sky' }]);
  const { color, layers } = await renderHere(scene, { spp: 4, transparent: false, aovs: ['lights'] });
  t.deepEqual(layers, { light_sky: color });
});

test('opacity fades the shadow', async (t) => {
  agrees(t, await alphaOf(underDisk(WHITE_SKY, 0, { ...CATCHER, opacity: 0.5 })), formFactor(0) / 2, 0.02);
});

test('a catcher’s shadow on itself is none', async (t) => {
  const scene = underDisk(WHITE_SKY);
  const frame = await renderHere({ ...scene, shapes: [scene.shapes[0], { ...disk, material: CATCHER }] }, { spp: 16 });
  allNear(t, frame.alpha, 0, 0);
});

test('clear glass casts a faint shadow', async (t) => {
  const scene = underDisk([{ type: 'directional', direction: [0, -1, 0] }]);
  const glass = { type: 'cube', material: { type: 'dielectric' }, transform: { translate: [0, 1, 0] } };
  allNear(t, (await renderHere({ ...scene, shapes: [scene.shapes[0], glass] }, { spp: 1 })).alpha, 1 - 0.96 ** 2, 1e-4);
});

test('in an opaque picture the shadow darkens the sky behind the catcher', async (t) => {
  const scene = underDisk([{ type: 'environment', radiance: 0.6 }]);
  const picture = await overSeeds(scene, { spp: 1024, transparent: false });
  agrees(t, picture, 0.6 * (1 - formFactor(0)), 0.03);
});

test('the ground is a catcher if the film is transparent, unless it says otherwise', async (t) => {
  const scene = (more) => ({
    ...underDisk(WHITE_SKY),
    shapes: [disk],
    ground: { center: [0, 0, 0], radius: 10, edgeFade: 0, ...more },
  });
  agrees(t, await alphaOf(scene()), formFactor(0), 0.03);
  const plain = await renderHere(scene({ shadowOnly: false }), { spp: 4 });
  allNear(t, plain.alpha, 1, 1e-6);
  t.true(mean(plain) > 0.05);
});

test('the ground’s shadow fades out before the picture’s edges, whatever the crop', async (t) => {
  const sun = { type: 'directional', direction: [0, -1, 0] };
  const scene = { ...underDisk([sun]), shapes: [disk], ground: { center: [0, 0, 0], radius: 10 } };
  const { alpha } = await renderHere(scene, { spp: 4, size: [40, 40] });
  const middleRow = alpha.slice(20 * 40, 21 * 40);
  allNear(t, [alpha.slice(0, 40), middleRow[0], middleRow[39]], 0, 0);
  allNear(t, middleRow.slice(9, 31), 1, 1e-6);
  t.deepEqual(
    (await renderHere(scene, { spp: 4, size: [40, 40], crop: [0, 20, 20, 1] })).alpha,
    middleRow.slice(0, 20),
  );
});

test('adaptive sampling and the estimate of noise count the noise of a shadow', async (t) => {
  const options = { spp: 96, adaptive: 0.02, noise: 1e-9, aovs: ['samples'] };
  const [penumbra, lit] = [
    await renderHere(underDisk(WHITE_SKY), options),
    await renderHere(underDisk(WHITE_SKY, 9), options),
  ];
  t.deepEqual([meanOf(penumbra.samples), meanOf(lit.samples)], [96, 32]);
  t.true(penumbra.noise() > 5 * lit.noise());
});

test('a catcher cannot be a part of another material', async (t) => {
  const scene = { materials: { floor: CATCHER }, shapes: [panel({ type: 'mix', first: 'floor', second: grey(0.5) })] };
  await t.throwsAsync(decodeScene(scene), { instanceOf: InputError, message: /shapes\[0\]\.material.*whole material/ });
});

/** A wall, seen bare, through clear glass and through satin glass, and a leaf that the wall lights from behind. */
const beforeWall = (material) => ({
  ...rowView(4, 4, { transparent: true }),
  shapes: [
    { type: 'quad', material, transform: { scale: [4.4, 1, 1.6], rotate: [90, 0, 0], translate: [1.5, 0, -0.6] } },
    slab({ type: 'dielectric' }, 1),
    slab({ type: 'dielectric', roughness: 0.1 }, 2.01),
    panel({ type: 'translucent', albedo: 0.8 }, 3.02),
  ],
  lights: [
    { type: 'environment', radiance: 0.5 },
    { type: 'point', position: [4.5, 1, -0.1], intensity: 3 },
  ],
});
const panels = (frame) => regionMeans(frame, 4, 1).slice(1);
const byPath = overSeeds(beforeWall(CATCHER), { spp: 2048, statistic: panels });

test('a catcher lights other shapes as a diffuse surface does', async (t) => {
  // The leaf's first column of pixels also shows a sliver of the wall itself.
  const statistic = (frame) => mean(frame, [13, 0, 16, 4]);
  const lit = (material) => overSeeds(beforeWall(material), { spp: 1024, statistic });
  agrees(t, await lit({ ...CATCHER, albedo: 0.9 }), await lit(grey(0.9)), 0.03);
});

for (const { options, biased, effort } of INTEGRATORS) {
  test(`${JSON.stringify(options)} shows no light on a catcher, directly or through glass`, async (t) => {
    const scene = { ...beforeWall(CATCHER), integrator: options };
    t.is(mean(await renderHere(scene, { spp: 4 }), [0, 0, 4, 4]), 0);
    agrees(
      t,
      await overSeeds(scene, { spp: 256 * effort, statistic: panels, bias: biased ? 0.1 : 0 }),
      await byPath,
      0.4,
    );
  });
}
