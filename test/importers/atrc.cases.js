// biome-ignore-all lint/suspicious/noTemplateCurlyInString: Atrc's directory variables are written so.

import test from 'ava';
import {
  agrees,
  checkMutations,
  hueOf,
  litWindow,
  load,
  near,
  picture,
  quadrants,
  quarterHues,
} from '../support/foreign-scenes.js';

const constant = (...texel) => ({ type: 'constant', texel });
const MAP = { 'map.png': quadrants() };
const IMAGE = { type: 'image', filename: '${scene-directory}/map.png' };
const WHITE_SKY = { type: 'native_sky', top: [1], bottom: [1] };

/** From −Y, with Z up: +X is to the right, and a unit at y = 0 spans 8 pixels. */
const RENDERING = {
  camera: { type: 'thin_lens', pos: [0, -1, 0], dst: [0], up: [0, 0, 1], fov: 90 },
  width: 32,
  height: 16,
  renderer: { type: 'pt', spp: 4 },
  reporter: { type: 'stdout' },
};

const scene = (world, rendering) => ({
  'scene.json': { scene: { type: 'default', ...world }, rendering: { ...RENDERING, ...rendering } },
  ...MAP,
});

const card = (transform = []) => ({
  type: 'quad',
  ...{ A: [-2, 0, -1], B: [2, 0, -1], C: [2, 0, 1], D: [-2, 0, 1] },
  ...{ tA: [0], tB: [1, 0], tC: [1], tD: [0, 1] },
  transform,
});
const lamp = (geometry) => ({
  type: 'geometric',
  geometry,
  material: { type: 'ideal_black' },
  emit_radiance: [3, 2, 1],
});
const painted = (geometry, albedo) => ({ type: 'geometric', geometry, material: { type: 'ideal_diffuse', albedo } });
const underSky = (entity, rendering) => picture(scene({ entities: [entity], env: WHITE_SKY }, rendering), { spp: 64 });

test('fov is vertical, +X is to the right, the last transform acts first, and emission is radiance', async (t) => {
  const entities = [
    lamp(
      card([
        { type: 'translate', offset: [1, 0, 0.25] },
        { type: 'scale', ratio: 0.25 },
      ]),
    ),
  ];
  const frame = await picture(scene({ entities }));
  t.deepEqual(litWindow(frame), [20, 4, 8, 4]);
  near(t, frame.at(24, 6), [3, 2, 1]);
  const camera = { ...RENDERING.camera, type: 'pinhole', fov: undefined, width: 2, dist: 0.5 };
  t.deepEqual(litWindow(await picture(scene({ entities }, { camera }))), [20, 4, 8, 4]);
});

test('rotate_y is counter-clockwise and rotate clockwise', async (t) => {
  const turned = async (turn) => {
    const transform = [turn, { type: 'translate', offset: [0.5, 0, 0] }, { type: 'scale', ratio: 0.25 }];
    return litWindow(await picture(scene({ entities: [lamp(card(transform))] })));
  };
  t.deepEqual(await turned({ type: 'rotate_y', deg: 90 }), [14, 8, 4, 8]);
  t.deepEqual(await turned({ type: 'rotate', axis: [0, 2, 0], rad: Math.PI / 2 }), [14, 0, 4, 8]);
});

test('a back is dark unless the shape is double-sided', async (t) => {
  const back = card([{ type: 'rotate_z', deg: 180 }]);
  near(t, (await picture(scene({ entities: [lamp(back)] }))).at(9, 9), 0);
  near(t, (await picture(scene({ entities: [lamp({ type: 'double_sided', internal: back })] }))).at(9, 9), [3, 2, 1]);
});

test('v = 0 is an image’s top row, its values are linear, and a swap comes before a flip', async (t) => {
  const plain = await underSky(painted(card(), IMAGE));
  t.deepEqual(quarterHues(plain), ['blue', 'grey', 'red', 'green']);
  await agrees(t, plain.at(24, 4), 128 / 255, 0.03);
  const changed = await underSky(painted(card(), { ...IMAGE, swap_uv: 1, inv_u: true, inv_gamma: 2 }));
  t.deepEqual(quarterHues(changed), ['red', 'blue', 'green', 'grey']);
  await agrees(t, changed.at(24, 12), (128 / 255) ** 2, 0.02);
});

test('the checker’s cell at the origin is color2', async (t) => {
  const board = { type: 'checker_board', grid_count: 2, color1: [1, 0, 0], color2: [0, 1, 0] };
  t.deepEqual(quarterHues(await underSky(painted(card(), board))), ['red', 'green', 'green', 'red']);
});

test('on spheres and disks u runs from +X towards +Y', async (t) => {
  // Seen from −X, +Y is on the left; v = 0, the image's top row, is at −Z.
  const camera = { ...RENDERING.camera, pos: [-9, 0, 0], fov: 10 };
  const ball = await underSky(painted({ type: 'sphere', radius: 1 }, IMAGE), { camera, width: 16 });
  t.deepEqual(quarterHues(ball), ['blue', 'grey', 'red', 'green']);
  const above = { ...RENDERING.camera, pos: [0, 0, 1], up: [0, 1, 0] };
  const disk = await underSky(painted({ type: 'disk', radius: 1 }, IMAGE), { camera: above, width: 16 });
  t.deepEqual(
    [2, 6, 10, 14].map((y) => hueOf(disk.at(8, y))),
    ['blue', 'red', 'green', 'grey'],
  );
});

test('skies have Z up, and a map’s u runs from +X towards +Y', async (t) => {
  const camera = { ...RENDERING.camera, pos: [1, 0, 0] };
  const map = await picture(scene({ env: { type: 'ibl', tex: IMAGE } }, { camera }));
  t.deepEqual(quarterHues(map), ['green', 'red', 'grey', 'blue']);
  const upwards = { ...RENDERING.camera, pos: [0, -0.8, -0.6], fov: 0.1 };
  const gradient = await picture(scene({ env: { type: 'native_sky', top: [2], bottom: [1] } }, { camera: upwards }));
  near(t, gradient.at(16, 8), 1.8);
});

test('med_in is behind the normal, and a grid is placed by both transforms', async (t) => {
  const density = {
    type: 'image3d',
    format: 'gray8',
    ascii_filename: 'grid.txt',
    sampler: 'nearest',
    uvw_perm: [2, 0, 1],
    inv_u: true,
  };
  const transform = [
    { type: 'translate', offset: [-1] },
    { type: 'scale', ratio: 2 },
  ];
  const cloud = {
    type: 'geometric',
    geometry: { type: 'sphere', radius: 0.5 },
    material: { type: 'invisible_surface' },
    med_in: { type: 'heterogeneous', transform, density, albedo: constant(0), g: constant(0) },
  };
  const camera = { ...RENDERING.camera, pos: [0, -10, 0], fov: 0.1 };
  const files = scene({ entities: [cloud], env: WHITE_SKY }, { camera, width: 2, height: 2 });
  // The grid's u is 1 − z, so its first voxel, of density 1, is the upper half.
  const frame = await picture({ ...files, 'grid.txt': '2 1 1\n255 0\n' }, { spp: 1 });
  await agrees(t, frame.at(0, 0), Math.exp(-1), 0.04);
  await agrees(t, frame.at(0, 1), 1, 0.04);
});

test('a .bm mesh is read, and faces the way of its normals', async (t) => {
  const vertices = [
    [0, 0, 0],
    [0, 0, 1],
    [1, 0, 0],
  ].flatMap((position) => [...position, 0, -1, 0, 0, 0]);
  const bytes = Buffer.concat(
    [BigUint64Array.of(1n), Float32Array.from(vertices)].map(({ buffer }) => Buffer.from(buffer)),
  );
  const files = scene({ entities: [lamp({ type: 'triangle_bvh', filename: 'a.bm' })] });
  near(t, (await picture({ ...files, 'a.bm': bytes })).at(17, 6), [3, 2, 1]);
  t.deepEqual((await load({ ...files, 'a.bm': bytes.subarray(0, 50) })).problems, [
    'a.bm: has 50 bytes, but its 1 triangles take 104',
  ]);
});

const RENDERERS = [
  [{ type: 'pt', spp: '8', max_depth: 3 }, { type: 'path', maxDepth: 4, specularDepth: 20, survival: 0.9 }, 8],
  [{ type: 'ao', spp: 2, low_color: [0.5] }, { type: 'ao', samples: 5, distance: 1, low: [0.5, 0.5, 0.5] }, 2],
  [{ type: 'vol_bdpt', spp: 3, light_max_depth: 4, use_mis: 0 }, { type: 'bdpt', lightDepth: 4, mis: false }, 3],
  [{ type: 'particle', particle_task_count: 10, particles_per_task: 512, forward_spp: 1 }, { type: 'light' }, 10],
  [{ type: 'pssmlt_pt', sigma: 0.02 }, { type: 'pssmlt', bidirectional: false, stepSize: 0.02, chains: 1000 }, 100],
  [{ type: 'sppm', iteration_count: 7, photons_per_iteration: 99, grid_res: 8 }, { type: 'sppm', particles: 99 }, 7],
];

const POST = [
  { type: 'save_to_img', filename: '${scene-directory}/raw', ext: 'hdr', inv_gamma: 2.2 },
  { type: 'oidn_denoiser//', clamp: true },
  { type: 'gamma', gamma: 0.5 },
  { type: 'resize', size: [8, 4] },
  { type: 'save_gbuffer_to_png', normal: '${working-directory}/n.png' },
  { type: 'save_to_img', filename: 'out.png' },
];

const MATERIALS = [
  { type: 'disney', base_color: IMAGE, metallic: constant(1, 0, 0), roughness: IMAGE, bssrdf_dmfp: constant(0.1) },
  { type: 'glass', color_reflection_map: constant(1), color_refraction_map: constant(0.5), ior: constant(1.3) },
  {
    type: 'metal',
    color: constant(1),
    eta: constant(0.2),
    k: constant(3),
    roughness: constant(0.5),
    anisotropic: constant(0),
  },
  { type: 'phong', d: constant(1), s: constant(1), ns: constant(20), normal_map: IMAGE },
];

const EVERYTHING = {
  'scene.json': {
    scene: {
      entities: MATERIALS.map((material) => ({
        type: 'geometric',
        geometry: {
          type: 'transform_wrapper',
          internal: { type: 'sphere', radius: 1 },
          transform: { type: 'scale', ratio: [1, 0.5, 3] },
        },
        material,
        'material//': {},
        med_out: { type: 'homogeneous', sigma_a: [0.1], sigma_s: [0.2], g: 0 },
      })),
    },
    rendering: RENDERERS.map(([renderer], index) => ({ ...RENDERING, renderer, post_processors: index ? [] : POST })),
  },
  ...MAP,
};

test('each entry of rendering keeps its own renderer and post-processors', async (t) => {
  const { scene: native, warnings } = await load(EVERYTHING);
  t.deepEqual(warnings, []);
  for (const [index, [, integrator, spp]] of RENDERERS.entries())
    t.like(native.renderings[index], { integrator, stop: { spp } });
  t.deepEqual(native.renderings[1].post, []);
  t.deepEqual(native.renderings[0].post, [
    { type: 'save', file: 'raw.hdr' },
    { type: 'gamma', gamma: 2 },
    { type: 'resize', width: 8, height: 4 },
    { type: 'save-gbuffer', normal: 'n.png' },
    { type: 'save', file: 'out.png', gamma: 1 },
  ]);
});

test('scalars read red, a metal’s roughness is squared, and the camera is in the outermost medium', async (t) => {
  const { shapes, media, camera } = (await load(EVERYTHING)).scene;
  t.like(
    shapes.map(({ material }) => material),
    [
      { metallic: [1, 1, 1], roughness: { channel: 'red' }, subsurface: { distance: [0.1, 0.1, 0.1] } },
      { type: 'dielectric', transmittance: [0.5, 0.5, 0.5] },
      { type: 'conductor', roughness: [0.25, 0.25, 0.25] },
      { type: 'phong', limited: true },
    ],
  );
  t.deepEqual(Object.keys(media), [camera.medium]);
});

test('all faults are named at once, by line and field', async (t) => {
  const entities = [
    painted({ type: 'sphere', radius: -1 }, constant(1)),
    painted({ type: 'dsik', radius: 1 }, undefined),
  ];
  const { problems } = await load(scene({ entities }, { width: undefined }));
  t.deepEqual(
    problems.map((problem) => /^scene\.json:\d+:\d+: (\S+):/.exec(problem)[1]),
    [
      'scene.entities[0].geometry.radius',
      'scene.entities[1].geometry.type',
      'scene.entities[1].material.albedo',
      'rendering.width',
    ],
  );
  const missing = await load(scene({ entities: [painted(card(), { type: 'hdr', filename: 'gone.hdr' })] }));
  t.regex(missing.problems.join(), /^scene\.json:\d+:\d+: .*gone\.hdr/);
});

test('Atrc: a mutated file gives a scene or a clear error', (t) => checkMutations(t, EVERYTHING));
