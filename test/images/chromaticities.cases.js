import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { decodeScene, render, writeScene } from 'lumenflow';
import { decodeFrame } from '../../dist/formats/images/read-image.js';
import { allNear } from '../support/near.js';
import { scratchFolder } from './support.js';
import { ACES_CG, REC_709, taggedExr } from './tagged-exr.js';

const frameOf = (pixel, space) => decodeFrame(taggedExr(pixel, space), 'a.exr');
const colorOf = async (pixel, space) => [...(await frameOf(pixel, space)).color];
const rgb = ([R, G, B], layer = '') => ({ [`${layer}R`]: R, [`${layer}G`]: G, [`${layer}B`]: B });

const CIE_XYZ = [1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3];
const ACES_RED = [1.70505, -0.13026, -0.024];

/** Published matrices to linear Rec. 709, column by column: those of ACES, ITU-R BT.2407 and IEC 61966-2-1. */
const SPACES = {
  ACEScg: [ACES_CG, [ACES_RED, [-0.62179, 1.1408, -0.12897], [-0.08326, -0.01055, 1.15297]], 2e-5],
  'ACES2065-1': [
    [0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767],
    [
      [2.52169, -0.27648, -0.01538],
      [-1.13413, 1.37272, -0.15298],
      [-0.38756, -0.09624, 1.16835],
    ],
    2e-5,
  ],
  'Rec. 2020': [
    [0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329],
    [
      [1.6605, -0.1246, -0.0182],
      [-0.5876, 1.1329, -0.1006],
      [-0.0728, -0.0083, 1.1187],
    ],
    1e-4,
  ],
  // The standard inverts a matrix that it has already rounded.
  'CIE XYZ': [
    CIE_XYZ,
    [
      [3.2406, -0.9689, 0.0557],
      [-1.5372, 1.8758, -0.204],
      [-0.4986, 0.0415, 1.057],
    ],
    5e-4,
  ],
};

for (const [name, [space, columns, tolerance]] of Object.entries(SPACES)) {
  test(`an EXR in ${name} is converted by the published matrix`, async (t) => {
    for (const [index, column] of columns.entries()) {
      allNear(t, await colorOf(rgb([0, 0, 0].with(index, 1)), space), column, tolerance);
    }
  });
}

test('chromaticities of Rec. 709, and those that are no gamut, change no bit', async (t) => {
  const spaces = [
    REC_709,
    REC_709.with(6, 0.313),
    Array(8).fill(0),
    ACES_CG.with(0, Number.NaN),
    ACES_CG.with(6, Infinity),
    ACES_CG.with(7, 0),
    ACES_CG.with(6, 0.9),
    [0.1, 0.1, 0.2, 0.2, 0.4, 0.4, 0.3, 0.3],
    ACES_CG.slice(0, 6),
  ];
  for (const space of spaces) t.deepEqual(await colorOf(rgb([0.5, 0.25, 3]), space), [0.5, 0.25, 3], String(space));
});

test('luminance and chroma follow the chromaticities of their file', async (t) => {
  // This is the luminance of the red primary of ACEScg.
  const Y = 0.2722287;
  allNear(t, await colorOf({ Y, RY: 1 / Y - 1, BY: -1 }, ACES_CG), ACES_RED, 2e-5);
  t.deepEqual(await colorOf({ Y: 0.5 }, ACES_CG), [0.5, 0.5, 0.5]);
});

test('channels X, Y and Z are converted only under the chromaticities of XYZ', async (t) => {
  allNear(t, await colorOf({ X: 0.95046, Y: 1, Z: 1.08906 }, CIE_XYZ), 1, 2e-5);
  t.deepEqual(await colorOf({ X: 1, Y: 0, Z: 0 }, ACES_CG), [1, 0, 0]);
});

test('chromaticities apply to the layers that are colours, and not to alpha or data', async (t) => {
  const reds = ['', 'albedo.', 'diffuse.', 'crypto00.', 'N.'].map((layer) => rgb([1, 0, 0], layer));
  const { albedo, layers, alpha } = await frameOf(Object.assign({ A: 0.5 }, ...reds), ACES_CG);
  for (const color of [albedo, layers.diffuse]) allNear(t, color, ACES_RED, 2e-5);
  t.deepEqual([...layers.crypto00, ...layers.N, ...alpha], [1, 0, 0, 1, 0, 0, 0.5]);
});

test('an ACEScg sky has its true colour, also after convert, and the same file as data is not converted', async (t) => {
  const baseDir = await scratchFolder(t);
  writeFileSync(join(baseDir, 'a.exr'), taggedExr(rgb([0.5, 0, 0]), ACES_CG));
  const map = { type: 'bitmap', file: 'a.exr' };
  const sky = { camera: {}, film: { width: 2, height: 2 }, lights: [{ type: 'environment', radiance: map }] };
  const seen = async (scene) => (await render(scene, { baseDir, spp: 1, threads: 1 })).color.subarray(0, 3);
  const expected = [0.5 * ACES_RED[0], 0, 0];
  allNear(t, await seen(sky), expected, 2e-5);
  await writeScene(join(baseDir, 'native.json'), await decodeScene(sky, { baseDir }));
  allNear(t, await seen(join(baseDir, 'native.json')), expected, 2e-5);

  // The camera is inside a ball whose emission of 1 is masked by the red channel.
  const material = { type: 'black', opacity: { ...map, channel: 'red' }, emission: { twoSided: true } };
  allNear(t, await seen({ ...sky, lights: [], shapes: [{ type: 'sphere', material }] }), 0.5, 2e-5);
});
