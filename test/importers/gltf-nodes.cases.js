import test from 'ava';
import { render } from 'lumenflow';
import { normalize, subtract } from '../../dist/domain/matrix.js';
import { areaOf, read } from '../meshes/samples.js';
import { mean, regionMeans } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { build, imported, toGlb, triangle } from './gltf-samples.js';
import { CAMERA, CENTRE, glowing, matt, picture, saved, square, WHITE } from './gltf-square.js';

const hidden = { KHR_node_visibility: { visible: false } };
const shown = { KHR_node_visibility: { visible: true } };
const lamp = (light) => ({ KHR_lights_punctual: { light } });
const turn = (axis, degrees) => [
  ...axis.map((part) => part * Math.sin((degrees * Math.PI) / 360)),
  Math.cos((degrees * Math.PI) / 360),
];

const withNodes = (nodes, lights = []) =>
  build((accessor) => ({
    meshes: triangle(accessor),
    cameras: [CAMERA],
    nodes,
    extensions: { KHR_lights_punctual: { lights } },
  }));

test('a hidden node hides the meshes and lights below it, but no camera', async (t) => {
  const { scene } = await imported(
    withNodes(
      [
        { translation: [1, 0, 0], children: [1], extensions: hidden },
        { translation: [0, 2, 0], camera: 0, mesh: 0, extensions: { ...shown, ...lamp(0) } },
        { translation: [0, 0, 3], camera: 0, mesh: 0, extensions: lamp(0) },
      ],
      [{ type: 'point' }],
    ),
  );
  allNear(t, scene.camera.position, [1, 2, 0]);
  allNear(t, [...scene.lights.map(({ position }) => position), scene.shapes.length], [0, 0, 3, 1]);
});

test('a hidden camera takes the picture', async (t) => {
  const nodes = [{ mesh: 0 }, { camera: 0, translation: [1, 0, 2], extensions: hidden }];
  allNear(t, regionMeans(await picture(t, square({ material: glowing(), nodes })), 2, 1), [1, 0], 1e-3);
});

/** The cube from −1 to 1. Opposite faces are cut along different diagonals. */
function cube(accessor) {
  const corners = Array.from({ length: 8 }, (_, bits) => [1, 2, 4].map((bit) => (bits & bit ? 1 : -1))).flat();
  const faces = ['2310', '4576', '1540', '2673', '4620', '1375'].map((face) => [...face].map(Number));
  const indices = faces.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]);
  return {
    attributes: { POSITION: accessor(3, corners) },
    indices: accessor(1, Uint8Array.from(indices)),
    material: 0,
  };
}

const FLAT = [0.5, 0.5, 0];

/** Each flattens the cube into the square from −0.5 to 0.5 in the plane z = 0. Its nodes start at index 1. */
const FLATTENED = {
  'its own scale': () => ({ nodes: [{ mesh: 0, scale: FLAT }] }),
  'a scale that also mirrors': () => ({ nodes: [{ mesh: 0, scale: [-0.5, 0.5, 0] }] }),
  'a scale along another axis': () => ({ nodes: [{ mesh: 0, scale: [0.5, 0, 0.5], rotation: turn([1, 0, 0], 90) }] }),
  'its matrix': () => ({ nodes: [{ mesh: 0, matrix: [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1] }] }),
  'its parent': () => ({
    nodes: [
      { scale: FLAT, children: [2] },
      { mesh: 0, translation: [0, 0, 50], rotation: turn([0, 1, 0], 90), scale: [1000, 1, 1] },
    ],
  }),
  'its instances': (accessor) => {
    const attributes = {
      TRANSLATION: accessor(3, [-0.25, 0, 0, 0.25, 0, 0]),
      SCALE: accessor(3, [0.25, 0.5, 0, 0.25, 0.5, 0]),
    };
    return { nodes: [{ mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes } } }] };
  },
  'its joint': (accessor) => ({
    nodes: [{ mesh: 0, skin: 0 }, { scale: FLAT }],
    skins: [{ joints: [2] }],
    attributes: {
      JOINTS_0: accessor(4, new Uint8Array(32)),
      WEIGHTS_0: accessor(4, Array(8).fill([1, 0, 0, 0]).flat()),
    },
  }),
  'an animation through zero': (accessor) => ({
    nodes: [{ mesh: 0 }],
    animations: [
      {
        channels: [{ sampler: 0, target: { node: 1, path: 'scale' } }],
        samplers: [{ input: accessor(1, [0.1, 1.9]), output: accessor(3, [0.5, 0.5, 1, 0.5, 0.5, -1]) }],
      },
    ],
  }),
};

function flattened(describe, material, side, light) {
  return build((accessor) => {
    const { nodes, attributes, ...rest } = describe(accessor);
    const primitive = cube(accessor);
    const eye = { camera: 0, translation: [0, 0, 2 * side], rotation: turn([0, 1, 0], side > 0 ? 0 : 180) };
    // All is tilted, so that rounding mixes the cube's two sides unless they are kept apart.
    const tops = nodes[0].children ? [0, 1] : [0, ...nodes.map((_, index) => index + 1)];
    const root = { rotation: turn([0.6, 0.8, 0], 40), children: tops };
    return {
      meshes: [{ primitives: [{ ...primitive, attributes: { ...primitive.attributes, ...attributes } }] }],
      materials: [material],
      cameras: [CAMERA],
      nodes: [{ ...eye, extensions: light && lamp(0) }, ...nodes, root],
      extensions: { KHR_lights_punctual: { lights: light ? [light] : [] } },
      ...rest,
    };
  });
}

const MIDDLE = Array.from({ length: 16 }, (_, cell) => Number([5, 6, 9, 10].includes(cell)));

for (const [name, describe] of Object.entries(FLATTENED)) {
  test(`a cube flattened by ${name} glows and reflects as a square, on both sides`, async (t) => {
    const sun = { type: 'directional', intensity: Math.PI };
    for (const [material, side, light] of [
      [glowing(), 1],
      [glowing(), -1],
      [matt(WHITE), -1, sun],
    ]) {
      const frame = await picture(t, flattened(describe, material, side, light), { parameters: { time: '1' } });
      allNear(t, regionMeans(frame, 4, 4), MIDDLE, 5e-3);
    }
  });
}

test('a flattened mesh’s normals are those of its plane', async (t) => {
  const attributes = (accessor) => ({ NORMAL: accessor(3, Array(4).fill([0.6, 0, 0.8]).flat()) });
  const lights = [{ type: 'directional', intensity: Math.PI }];
  const json = square({ material: matt(WHITE), node: { scale: [1, 1, 0] }, attributes, lights });
  allNear(t, mean(await picture(t, json, CENTRE)), 1, 2e-3);
});

test('as one mesh, a flattened node keeps its area, and one that is left a line or a point has none', async (t) => {
  const nodes = [
    [2, 3, 0],
    [2, 0, 0],
    [0, 0, 0],
  ].map((scale) => ({ mesh: 0, scale }));
  const { mesh } = await read(toGlb(withNodes(nodes)));
  allNear(t, [areaOf(mesh), mesh.indices.length], [3, 3]);
});

test('cameras and lights keep their directions under zero scales', async (t) => {
  const rotation = turn([0, 1, 0], 90);
  const both = { camera: 0, extensions: lamp(0) };
  for (const nodes of [
    [{ ...both, rotation, scale: [1, 1, 0] }],
    [{ ...both, rotation, scale: [1, 0, 1] }],
    [
      { scale: [0, 0, 0], children: [1] },
      { ...both, rotation },
    ],
    [
      { scale: [0, 1, 1], children: [1] },
      { ...both, rotation },
    ],
    [{ ...both, matrix: [0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1] }],
  ]) {
    const { camera, lights } = (await imported(withNodes(nodes, [{ type: 'spot', spot: {} }]))).scene;
    const forward = normalize(subtract(camera.target, camera.position));
    allNear(t, [forward, camera.up, lights[0].direction], [-1, 0, 0, 0, 1, 0, -1, 0, 0]);
  }
});

/** A white floor 1 below a spot of π candela, whose cones are 0.2 and 0.7 radians, seen from −1 to 1. */
const SPOT = square({
  material: matt(WHITE),
  lights: [{ type: 'spot', intensity: Math.PI, spot: { innerConeAngle: 0.2, outerConeAngle: 0.7 } }],
  lightNode: { translation: [0, 0, 1] },
});

test('a spot falls off as the square of a ramp in the cosine', async (t) => {
  for (const column of [100, 130, 150, 175, 195]) {
    const cosine = 1 / Math.hypot(1, (2 * (column - 100)) / 201);
    const ramp = Math.min(1, Math.max(0, (cosine - Math.cos(0.7)) / (Math.cos(0.2) - Math.cos(0.7))));
    const frame = await picture(t, SPOT, { size: [201, 201], crop: [column, 100, 1, 1] });
    allNear(t, mean(frame), ramp ** 2 * cosine ** 3, 1e-3);
  }
});

for (const integrator of ['path', 'light', 'bdpt', 'vcm', 'sppm', 'whitted']) {
  test(`${integrator}: a floor returns all of a spot’s power`, async (t) => {
    // The power is 2π · I · (1 − cos inner + (cos inner − cos outer) / 3), and it falls on an area of 4.
    const power = 2 * Math.PI ** 2 * (1 - Math.cos(0.2) + (Math.cos(0.2) - Math.cos(0.7)) / 3);
    const options = { size: [32, 32], spp: 64, filter: 'box', threads: 1, seed: 1, integrator };
    // This is four standard errors of 65,536 light paths, whose weights have a relative deviation of 0.9.
    const tolerance = (4 * 0.9) / 256;
    allNear(t, mean(await render(saved(t, toGlb(SPOT)), options)) / (power / 4 / Math.PI), 1, tolerance);
  });
}
