// The options of the foreign manuals that the importers' own tests do not reach. Each must load without a warning.

import test from 'ava';
import { agrees, load, near, picture, quadrants } from '../support/foreign-scenes.js';

const MAP = { 'map.png': quadrants() };
const grey = (value) => [value, value, value];

async function quietly(t, files) {
  const { scene, warnings, problems } = await load({ ...files, ...MAP });
  t.deepEqual([...warnings, ...problems], []);
  return scene;
}

const constant = (...texel) => ({ type: 'constant', texel });
const ATRC_CAMERA = { type: 'thin_lens', pos: [0.25, -1, 0.75], dst: [0.25, 0, 0.75], up: [0, 0, 1], fov: 0.1 };
const CARD = { type: 'quad', A: [0], B: [1, 0, 0], C: [1, 0, 1], D: [0, 0, 1], tB: [1, 0], tC: [1], tD: [0, 1] };
const atrc = (entity, rendering, world) => ({
  's.json': {
    scene: {
      type: 'default',
      entities: [{ type: 'geometric', geometry: CARD, material: { type: 'ideal_black' }, ...entity }],
      env: { type: 'native_sky', top: [1], bottom: [1] },
      ...world,
    },
    rendering: { camera: ATRC_CAMERA, width: 1, height: 1, renderer: { type: 'pt', spp: 64 }, ...rendering },
  },
});

test('Atrc: every input of disney and glass', async (t) => {
  const names = {
    ...{ base_color: 'albedo', metallic: 'metallic', roughness: 'roughness', specular_scale: 'specular' },
    ...{ specular_tint: 'specularTint', anisotropic: 'anisotropy', sheen: 'sheen', sheen_tint: 'sheenTint' },
    ...{ clearcoat: 'clearcoat', clearcoat_gloss: 'clearcoatGloss', transmission: 'transmission', ior: 'ior' },
    transmission_roughness: 'transmissionRoughness',
  };
  const inputs = Object.fromEntries(Object.keys(names).map((name, index) => [name, constant((index + 1) / 16)]));
  const expected = Object.fromEntries(Object.values(names).map((name, index) => [name, grey((index + 1) / 16)]));
  t.like((await quietly(t, atrc({ material: { type: 'disney', ...inputs } }))).shapes[0].material, expected);

  const body = { bssrdf_dmfp: constant(2), bssrdf_A: constant(0.5), bssrdf_eta: constant(1.25) };
  const material = { type: 'glass', color_map: constant(0.75), ior: constant(1.5), ...body };
  t.like((await quietly(t, atrc({ material, no_denoise: true }))).shapes[0], {
    denoise: false,
    material: {
      ...{ specular: grey(0.75), transmittance: grey(0.75) },
      subsurface: { distance: grey(2), albedo: grey(0.5), ior: grey(1.25) },
    },
  });
});

test('Atrc: a mirror is its colour times the Fresnel term, and an invisible surface is nothing', async (t) => {
  const mirror = { type: 'mirror', color_map: constant(0.5), eta: constant(2), k: constant(1) };
  near(t, (await picture(atrc({ material: mirror }))).at(0, 0), 0.5 * (2 / 10));
  near(t, (await picture(atrc({ material: { type: 'invisible_surface' }, med_in: { type: 'void' } }))).at(0, 0), 1);
});

test('Atrc: a 2D texture is flipped and wrapped', async (t) => {
  const seen = async (fields) => {
    const albedo = { type: 'image', filename: 'map.png', sample: 'nearest', ...fields };
    return (await picture({ ...atrc({ material: { type: 'ideal_diffuse', albedo } }), ...MAP })).at(0, 0);
  };
  const transform = [{ type: 'translate', offset: [1, -1] }];
  await agrees(t, await seen({ inv_v: true }), [1, 0, 0], 0.02);
  await agrees(t, await seen({ transform }), [0, 1, 0], 0.02);
  await agrees(t, await seen({ transform, wrap_u: 'repeat', wrap_v: 'mirror' }), [1, 0, 0], 0.02);
  await agrees(t, await seen({ transform, wrap_u: 'repeat', wrap_v: 'repeat' }), [0, 0, 1], 0.02);
});

test('Atrc: a 3D texture in each format and from each source', async (t) => {
  const sizes = Buffer.from(Int32Array.of(1, 1, 2).buffer);
  const seen = async (fields, content) => {
    const transform = [{ type: 'rotate_x', deg: 0 }];
    const tex3d = { type: 'image3d', sampler: 'nearest', transform, ...fields };
    const material = { type: 'ideal_diffuse', albedo: { type: 'solid_image', tex3d } };
    return (await picture({ ...atrc({ material }), ...MAP, grid: content ?? '' })).at(0, 0);
  };
  const [text, binary] = [{ ascii_filename: 'grid' }, { binary_filename: 'grid' }];
  const floats = Buffer.concat([sizes, Buffer.from(Float32Array.of(1, 0, 0, 0, 0.5, 1).buffer)]);
  await agrees(t, await seen({ format: 'real', inv_w: true, ...text }, '1 1 2 0.25 1'), 0.25, 0.02);
  await agrees(t, await seen({ format: 'rgb8', ...text }, '1 1 2 0 0 0 255 51 0'), [1, 0.2, 0], 0.02);
  await agrees(t, await seen({ format: 'spec', ...binary }, floats), [0, 0.5, 1], 0.02);
  await agrees(t, await seen({ format: 'gray8', ...binary }, Buffer.concat([sizes, Buffer.of(0, 102)])), 0.4, 0.02);
  await agrees(t, await seen({ format: 'rgb8', image_filenames: ['map.png'], inv_u: true }), [0, 1, 0], 0.02);
});

test('Atrc: the lens, the filter, the sampling weights and a medium’s cap', async (t) => {
  const med_in = { type: 'homogeneous', sigma_a: [1], sigma_s: [2], g: 0.5, max_scattering_count: 3 };
  const camera = { ...ATRC_CAMERA, lens_radius: 0.5, focal_distance: 7 };
  const rendering = { camera, film_filter: { type: 'gaussian', radius: 3, alpha: 2 }, eps: 1e-3 };
  const env = { type: 'ibl', tex: constant(1), power: 3, no_importance_sampling: false };
  const world = { env, aggregate: { type: 'bvh', max_leaf_size: 2 } };
  t.like(await quietly(t, atrc({ med_in, emit_radiance: [1], power: 1 }, rendering, world)), {
    camera: { apertureRadius: 0.5, focusDistance: 7 },
    film: { filter: { type: 'gaussian', radius: 3, sigma: 0.5 } },
    shapes: [{ emission: { weight: 0.5 } }],
    lights: [{ weight: 1.5 }],
    media: { 'medium-1': { g: 0.5, maxScatterings: 3 } },
  });
});

test('Atrc: a sky without importance sampling gets no shadow rays, and lights as brightly', async (t) => {
  const env = { type: 'ibl', tex: constant(2), power: 3, no_importance_sampling: true };
  const material = { type: 'ideal_diffuse', albedo: constant(0.25) };
  t.is((await quietly(t, atrc({ material }, {}, { env }))).lights[0].weight, 0);
  // Only the BSDF's own samples give this without noise.
  near(t, (await picture(atrc({ material }, {}, { env }), { spp: 1 })).at(0, 0), 0.5, 1e-5);
});

test('Atrc: a count of workers names the flag that sets it', async (t) => {
  const { warnings } = await load(atrc({}, { renderer: { type: 'pt', spp: 1, worker_count: -2 } }));
  t.regex(warnings.join(), /rendering.renderer.worker_count: .*--threads=-2/);
});

test('Atrc: the options of each renderer', async (t) => {
  const common = { worker_count: 0, task_grid_size: 8 };
  for (const [renderer, expected] of [
    [
      { type: 'pt', spp: 1, min_depth: 2, cont_prob: 0.5, specular_depth: 7 },
      { rouletteDepth: 2, survival: 0.5, specularDepth: 7 },
    ],
    [
      { type: 'ao', spp: 1, ao_sample_count: 9, high_color: [2], max_occlusion_distance: 3, background_color: [4] },
      { samples: 9, high: grey(2), distance: 3, background: grey(4) },
    ],
    [
      { type: 'bdpt', spp: 1, camera_max_depth: 3 },
      { cameraDepth: 3, lightDepth: 10 },
    ],
    [
      { type: 'pssmlt_pt', startup_sample_count: 50, large_step_prob: 0.5, chain_count: 4, use_mis: false },
      { startupSamples: 50, largeStep: 0.5, chains: 4, lightSampling: false },
    ],
    [
      {
        ...{ type: 'sppm', iteration_count: 1, photons_per_iteration: 1, forward_max_depth: 3, init_radius: 0.5 },
        ...{ photon_min_depth: 2, photon_max_depth: 6, photon_cont_prob: 0.25, alpha: 0.75 },
      },
      { cameraDepth: 3, radius: 0.5, rouletteDepth: 2, lightDepth: 6, survival: 0.25, alpha: 0.75 },
    ],
  ]) {
    t.like((await quietly(t, atrc({}, { renderer: { ...common, ...renderer } }))).integrator, expected);
  }
});

test('RGK: the lens, bump maps, texture scale and computed normals', async (t) => {
  const camera = { position: [0, 0, 1], lookat: 0, upvector: [1, 0, 0], fov: 40, 'lens-size': 0.5, 'focus plane': 3 };
  const scene = await quietly(t, {
    's.json': {
      ...{ 'output-file': 'a.exr', 'output-width': 1, 'output-height': 1, 'output-scale': 2, bumpscale: 10, camera },
      materials: [{ name: 'm', specular255: [255, 0, 0], exponent: 6, 'bump-map': 'map.png' }],
      scene: [
        { primitive: 'tri', material: 'm', 'texture-scale': [2, 3, 1] },
        { file: 'a.obj', material: 'm', 'smooth-normals': true },
      ],
    },
    'a.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3',
  });
  t.like(scene, {
    camera: { up: [1, 0, 0], apertureRadius: 0.5, focusDistance: 3 },
    materials: { m: { specular: [1, 0, 0], roughness: grey(0.5), bump: { scale: 10 } } },
    post: [{ type: 'exposure', scale: 2 }],
  });
  t.deepEqual(scene.shapes[0].uvs.flat(), [2, 3, 2, 0, 0, 3]);
});

test('cuvcuv: the highlight, the glow and usemtl', async (t) => {
  const lines = 'size 1 1; camera 0 0 1 0 0 0 0 1 0 1; directional 0 1.7320508 1 1 1 1; v -1 -1 0; v 1 -1 0; v 0 1 0';
  const seen = async (paint) =>
    (
      await picture({
        's.test': `${lines}; ${paint}; f 0 1 2`.replaceAll('; ', '\n'),
        'a.mtl': 'newmtl a\nKa 0 1 0\nnewmtl b',
      })
    ).at(0, 0);
  // The half vector is 30° from the normal.
  near(t, await seen('Ks 1 0 0; Ns 2; Ke 0 0 .5'), [0.75, 0, 0.5]);
  near(t, await seen('specular 1 0 0; shininess 4'), [0.5625, 0, 0]);
  near(t, await seen('mtllib a.mtl; usemtl a'), [0, 1, 0]);
});

test('DrawLab: a mirror, glass, normals, and a declaration that nothing uses', async (t) => {
  const vectors = (fields) =>
    Object.entries(fields).map(([name, value]) => `<vector name="${name}" value="${value}"/>`);
  const scene = (integrator, bsdf) => ({
    's.xml': `<scene><integrator type="${integrator}"/><color name="bg_color" value="0 0 0"/>
      <bsdf type="diffuse" id="spare"><color name="albedo" value="1 0 0"/></bsdf>
      <camera type="virtual">${vectors({ eye: '0 0 1', lookat: '0 0 0', up: '0 1 0' }).join('')}</camera>
      <mesh type="rectangle">${vectors({ pos: '-2 -2 0', v0: '4 0 0', v1: '0 4 0' }).join('')}${bsdf}</mesh></scene>`,
  });
  const glass = '<bsdf type="dielectric"><float name="intIOR" value="3"/><float name="extIOR" value="2"/></bsdf>';
  t.like((await quietly(t, scene('path', glass))).shapes[0].material, { type: 'dielectric', ior: grey(1.5) });
  t.like((await quietly(t, scene('path', '<bsdf type="mirror"/>'))).shapes[0].material, { specular: grey(1) });
  near(t, (await picture(scene('normals', ''), { size: [1, 1] })).at(0, 0), [0, 0, 1]);
});

test('Tungsten: the procedural textures, an aperture, a spot light, and alpha and bump on any BSDF', async (t) => {
  const checker = { type: 'checker', on_color: 1, off_color: 0.5, res_u: 3, res_v: 5 };
  const bsdf = { type: 'mirror', albedo: checker, alpha: 0.25, bump: { type: 'bitmap', file: 'map.png', scale: 2 } };
  const scene = await quietly(t, {
    's.json': {
      primitives: [{ type: 'disk', cone_angle: 20, emission: { type: 'disk' }, bsdf }],
      camera: { type: 'thinlens', aperture: { type: 'blade', blades: 5, angle: Math.PI }, cateye: 0.5 },
    },
  });
  t.like(scene.camera, { aperture: { type: 'blade', blades: 5, angle: 180 }, catEye: 0.5 });
  t.like(scene.shapes[0], {
    emission: { coneAngle: 20, radiance: { type: 'disk' } },
    material: {
      specular: { on: grey(1), off: grey(0.5), count: [3, 5], mirrored: true },
      opacity: grey(0.25),
      bump: { scale: 2 },
    },
  });
});
