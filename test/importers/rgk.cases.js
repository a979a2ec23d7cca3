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

const CAMERA = { position: [0, 0, 1], lookat: [0, 0, 0], focal: 2 };
const GLOW = { name: 'm', brdf: 'diffuse', diffuse: 0, emission: [3, 2, 1] };
const WALL = { primitive: 'plane', axis: 'Z', material: 'm' };

const scene = (fields) => ({
  'scene.json': {
    'output-file': 'out.exr',
    'output-width': 32,
    'output-height': 16,
    camera: CAMERA,
    materials: [GLOW],
    scene: [],
    ...fields,
  },
});

const MODEL = {
  // Wound away from the camera, with normals towards it.
  'card.obj':
    'mtllib card.mtl\nv -2 -1 0\nv 2 -1 0\nv 2 1 0\nv -2 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn 0 0 1\nusemtl card\nf 4/4/1 3/3/1 2/2/1 1/1/1\n',
  'card.mtl': 'newmtl card\nKd .5 .5 .5\nKs .2 .2 .2\nNs 6\nKe 1 2 3\nNi 1.4\n',
};

const materialsOf = async (fields) => (await load({ ...scene(fields), ...MODEL })).scene.materials;

test('focal is vertical, fov horizontal, +X is to the right, and emission is radiance', async (t) => {
  const panel = [{ ...WALL, scale: [0.5, 0.25, 1], translate: [1, 0.25, 0] }];
  const frame = await picture(scene({ scene: panel }));
  t.deepEqual(litWindow(frame), [20, 4, 8, 4]);
  near(t, frame.at(24, 6), [3, 2, 1]);
  const camera = { position: [0, 0, 2], lookat: 0, fov: 90 };
  t.deepEqual(litWindow(await picture(scene({ scene: panel, camera }))), [20, 4, 8, 4]);
});

test('turns are clockwise, about Z first, and the normal picks the front', async (t) => {
  const triangle = async (placement) =>
    (await load(scene({ scene: [{ primitive: 'tri', material: 'm', ...placement }] }))).scene.shapes[0].corners.flat();
  near(t, await triangle({ rotate: [90, 0, 90] }), [0, 1, 1, 0, -1, 1, 0, 1, -1]);
  near(t, await triangle({ scale: [1, -1, 1] }), [-1, 0, 1, 1, 0, -1, 1, 0, 1]);
  near(t, (await picture({ ...scene({ 'model-file': 'card.obj' }), ...MODEL })).at(9, 5), [1, 2, 3]);
});

test('a point light is colour times intensity per steradian, and its ball is unseen', async (t) => {
  const lit = (light) =>
    scene({
      camera: { ...CAMERA, position: [0, 0, 4], focal: 0.001 },
      materials: [{ name: 'm', brdf: 'diffuse', diffuse: 0.5 }],
      scene: [WALL],
      lights: [{ position: [0, 0, 2], color255: [255, 51, 0], intensity: 8 * Math.PI, ...light }],
      multisample: 16,
    });
  near(t, (await picture(lit({}))).at(16, 8), [1, 0.2, 0]);
  await agrees(t, (await picture(lit({ size: 0.2 }))).at(16, 8), [1, 0.2, 0], 0.02);
});

test('v = 0 is the bottom of a JPEG and the top of a PNG, and both have power 2.2', async (t) => {
  const wearing = async (format) => {
    const materials = [{ name: 'card', brdf: 'diffuse', 'diffuse-texture': `map.${format}` }];
    const files = scene({ 'model-file': 'card.obj', materials, sky: { color: 1 }, multisample: 64 });
    return picture({ ...files, ...MODEL, [`map.${format}`]: await quadrants(format) });
  };
  t.deepEqual(quarterHues(await wearing('jpeg')), ['red', 'green', 'blue', 'grey']);
  const png = await wearing('png');
  t.deepEqual(quarterHues(png), ['blue', 'grey', 'red', 'green']);
  await agrees(t, png.at(24, 4), (128 / 255) ** 2.2, 0.01);
});

test('the middle of a sky map is at −Z, and rotate adds to the azimuth', async (t) => {
  const sky = async (rotate) =>
    picture({ ...scene({ sky: { envmap: 'map.png', intensity: 2, rotate } }), 'map.png': quadrants() });
  const unturned = await sky(0);
  t.deepEqual(quarterHues(unturned), ['red', 'green', 'blue', 'grey']);
  near(t, unturned.at(8, 4), [2, 0, 0]);
  t.is(hueOf((await sky(90)).at(8, 4)), 'green');
});

test('settings become the integrator, the stop rules and the exposure', async (t) => {
  const native = async (fields) => (await load(scene(fields))).scene;
  t.like(await native({ multisample: 4, rounds: 3, 'recursion-max': 1, russian: -1, clamp: 5 }), {
    stop: { spp: 12, roundSpp: 4 },
    integrator: { type: 'path', maxDepth: 2, survival: 1 },
    film: { clamp: 5 },
    post: [{ type: 'exposure', scale: 'peak' }],
  });
  t.like(await native({ 'render-time': 2, reverse: 3, 'output-scale': 0.5 }), {
    stop: { atLeastSeconds: 120, spp: undefined },
    integrator: { type: 'bdpt', lightDepth: 3 },
    post: [{ scale: 0.5 }],
  });
});

test('MTL materials are imported, kept or overridden as the element says', async (t) => {
  const materials = [{ name: 'card', brdf: 'mirror' }];
  const element = { file: 'card.obj', 'import-materials': true };
  t.is((await materialsOf({ materials, scene: [element] })).card.type, 'mirror');
  const { card } = await materialsOf({ materials, scene: [{ ...element, 'override-materials': true }] });
  t.like(card, { type: 'glossy', roughness: [0.5, 0.5, 0.5], fresnel: 'none', coupled: false, twoSided: false });
  t.is((await materialsOf({ 'model-file': 'card.obj', thinglass: ['ar'] })).card.type, 'invisible');
  t.like((await materialsOf({ 'model-file': 'card.obj', 'force-fresnell': true })).card, {
    type: 'coat',
    ior: [1.4, 1.4, 1.4],
  });
});

test('an element’s brdf chooses the model of its MTL materials, and the root’s does not', async (t) => {
  const element = { file: 'card.obj', 'import-materials': true };
  const { scene: native, warnings } = await load({
    ...scene({ brdf: 'ltc_beckmann', scene: [element, { ...element, brdf: 'cooktorr' }, { ...WALL, brdf: 'phong' }] }),
    ...MODEL,
  });
  const [first, second] = native.shapes.slice(0, 2).map(({ material }) => native.materials[material]);
  const [albedo, specular, roughness, ior] = [0.5, 0.2, 0.5, 1.4].map((value) => [value, value, value]);
  t.like(second, { type: 'cook-torrance', albedo, specular, roughness, ior, emission: { radiance: [1, 2, 3] } });
  t.like(first, { type: 'glossy', distribution: 'ggx', albedo, specular, roughness });
  t.regex(warnings.join(), /^[^,]*scene\[2\].brdf: "brdf" means nothing here/);
});

test('an MTL material under the diffuse BRDF reflects its Kd and no highlight', async (t) => {
  const element = { file: 'card.obj', 'import-materials': true, brdf: 'diffuse' };
  const files = scene({ scene: [element], sky: { color: 1 }, multisample: 256 });
  await agrees(t, (await picture({ ...files, ...MODEL })).at(16, 8), [1.5, 2.5, 3.5], 0.01);
});

const EVERY_BRDF = [
  { name: 'a', brdf: 'ltc_beckmann', color: 0.5, roughness: 0.1 },
  { name: 'b', diffuse255: 51, specular: 0.5, exponent: 30, translucency: 0.25 },
  { name: 'c', brdf: 'mix', material1: 'a', material2: 'b', amount: 0.75 },
  { name: 'd', brdf: 'dielectric', ior: 1.3, color: 0.5 },
  ...['cooktorr', 'phong', 'phong2', 'phongenergy', 'transparent', 'mirror'].map((brdf) => ({ name: brdf, brdf })),
];

test('every BRDF has a native one', async (t) => {
  t.like(await materialsOf({ materials: EVERY_BRDF }), {
    a: { type: 'conductor', distribution: 'beckmann', fresnel: 'none' },
    b: { type: 'glossy', roughness: [0.25, 0.25, 0.25], opacity: [0.75, 0.75, 0.75] },
    c: { first: 'a', ratio: [0.25, 0.25, 0.25] },
    d: { type: 'dielectric', transmittance: [0.5, 0.5, 0.5] },
    cooktorr: { type: 'cook-torrance' },
    phong: { form: 'classic' },
    phongenergy: { form: 'conserving' },
    transparent: { type: 'invisible' },
  });
});

test('a diffuse and a glossy lobe together reflect no more than arrives', async (t) => {
  const materials = [{ name: 'm', brdf: 'ltc_ggx_diffuse', diffuse: [1, 0.5, 0], specular: 1, roughness: 0.1 }];
  t.like((await materialsOf({ materials })).m, { albedo: [0.5, 0.25, 0], specular: [0.5, 0.5, 0.5] });
});

const RTC =
  'A card\ncard.obj\nout.exr\n3\n32 16\n0 0 1\n0 0 0\n0 1 0\n2\nL 1 2 3 255 0 0 7 0.5\nsky 255 255 0\nms 4\nlens 0.1\n';

test('an .rtc file gives the scene of its JSON, in which 000.0 is a number', async (t) => {
  const fields = {
    'model-file': 'card.obj',
    materials: [],
    'recursion-max': 3,
    multisample: 4,
    camera: { ...CAMERA, 'lens-size': 0.1 },
    lights: [{ position: [1, 2, 3], color: [1, 0, 0], intensity: 7, size: 0.5 }],
    sky: { color: [1, 1, 0], intensity: 2 },
  };
  const json = JSON.stringify(scene(fields)['scene.json']).replace('[0,0,1]', '[000.0, /* 007 */ 0, 01]');
  const [old, current] = [await load({ 'a.rtc': RTC, ...MODEL }), await load({ 'a.json': json, ...MODEL })];
  t.deepEqual([old.problems, old.warnings], [[], []]);
  t.deepEqual(old.scene, current.scene);
});

test('all faults are named at once, and typos are warnings', async (t) => {
  const { problems, warnings } = await load(
    scene({
      materials: [{ name: 'metal', brdf: 'ltc_ggx', rougnhess: 0.1 }],
      scene: [{ primitive: 'plane', material: 'metl' }, { file: 'gone.obj' }],
      rounds: 2,
      'render-time': 1,
    }),
  );
  t.is(problems.length, 3);
  t.regex(problems[0], /^scene.json:\d+:\d+: scene\[0\].material: .*did you mean "metal"/);
  t.regex(problems[1], /scene\[1\].file: cannot find the mesh "gone.obj"/);
  t.regex(problems[2], /render-time: is an alternative to "rounds"/);
  t.regex(warnings.join(), /materials\[0\].rougnhess: .*did you mean "roughness"/);
});

test('RGK: a mutated file gives a scene or a clear error', async (t) => {
  const elements = [
    { primitive: 'cube', rotate: [1, 2, 3], scale: 2, material: 'c' },
    { file: 'card.obj', 'import-materials': true },
  ];
  const lights = [{ position: [1, 2, 3], intensity: 4 }];
  await checkMutations(t, {
    ...scene({ materials: EVERY_BRDF, scene: elements, lights, sky: { color: 1 } }),
    ...MODEL,
  });
  await checkMutations(t, { 'a.rtc': RTC, ...MODEL });
});

test('translucency does not dim emission', async (t) => {
  const frame = await picture(scene({ materials: [{ ...GLOW, translucency: 0.75 }], scene: [WALL] }));
  near(t, frame.at(16, 8), [3, 2, 1]);
});
