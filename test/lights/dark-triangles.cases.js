import test from 'ava';
import fc from 'fast-check';
import { normalize, subtract } from '../../dist/domain/matrix.js';
import { seededRandom } from '../support/chi-square.js';
import { buildLights } from './support.js';

const SIDE = 12;
const EYE = [0.5, 0.5, 1];

/** The unit square, in triangles that share no vertices and so never pair up into one patch. */
function squareMesh() {
  const steps = [
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
    [0, 1],
    [1, 0],
  ];
  const uvs = Array.from({ length: SIDE * SIDE }, (_, cell) =>
    steps.map(([x, y]) => [(x + (cell % SIDE)) / SIDE, (y + Math.floor(cell / SIDE)) / SIDE]),
  ).flat();
  return {
    positions: Float32Array.from(uvs.flatMap((uv) => [...uv, 0])),
    uvs: Float32Array.from(uvs.flat()),
    indices: Uint32Array.from(uvs.keys()),
  };
}

/** Lit by a black image with one green texel. */
function lightsOf(width, height, texel, fields) {
  const data = new Uint8Array(3 * width * height);
  data[3 * (texel % (width * height)) + 1] = 255;
  const emission = { radiance: { type: 'bitmap', file: 'map', ...fields } };
  const lights = buildLights(
    { shapes: [{ type: 'mesh', file: 'square', material: { type: 'black', emission } }] },
    { meshes: { square: squareMesh() }, bitmaps: { map: { width, height, channels: 3, data } } },
  );
  lights.receiveAt(EYE);
  return lights;
}

test('triangles on the black of an emissive map are not lights', (t) => {
  // The filter spreads the texel over one cell of the mesh, and no further.
  t.is(lightsOf(10 * SIDE, 10 * SIDE, 55 * 10 * SIDE + 35, { wrap: 'clamp' }).set.count, 2);
});

test('leaving dark triangles out loses no light, under any wrap and transform', (t) => {
  const side = fc.integer({ min: 2, max: 9 });
  const tenths = fc.integer({ min: -15, max: 15 }).map((value) => value / 10);
  const wrap = fc.constantFrom('repeat', 'clamp', 'mirror', 'black', 'white');
  const uv = fc.record({ rotate: fc.integer({ min: 0, max: 359 }), offset: fc.tuple(tenths, tenths) });
  const property = fc.property(side, side, fc.nat(80), fc.record({ wrap, wrapV: wrap, uv }), (...map) => {
    // An offset leaves nothing black, so every triangle stays a light.
    const [some, all] = [lightsOf(...map), lightsOf(...map.slice(0, 3), { ...map[3], offset: 1e-20 })];
    const random = seededRandom(1);
    const directions = Array.from({ length: 200 }, () => normalize(subtract([random(), random(), 0], EYE)));
    return directions.every((along) => Math.abs(some.radianceAlong(along)[1] - all.radianceAlong(along)[1]) < 1e-6);
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 20 }));
});
