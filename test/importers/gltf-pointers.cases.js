import test from 'ava';
import { render } from 'lumenflow';
import { gltf } from '../../dist/formats/scenes/gltf/gltf.js';
import { framesOf } from '../animation/support.js';
import { run } from '../loading/support.js';
import { areaOf } from '../meshes/samples.js';
import { bitsOf, mean, meanColor, regionMeans } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { build, imported, sceneFile, toGlb, triangle } from './gltf-samples.js';
import {
  BLUE,
  CAMERA,
  GREEN,
  glowing,
  matt,
  POSTER,
  picture,
  QUARTERS,
  quartersOf,
  RED,
  saved,
  square,
  textured,
  WHITE,
} from './gltf-square.js';

/** One animation with keys at 0 and 2 seconds. Each track is a pointer, a width, the values and an interpolation. */
const animating =
  (...tracks) =>
  (accessor) => ({
    animations: [
      {
        channels: tracks.map(([pointer], sampler) => ({
          sampler,
          target: { path: 'pointer', extensions: { KHR_animation_pointer: { pointer } } },
        })),
        samplers: tracks.map(([, width, values, interpolation]) => ({
          input: accessor(1, [0, 2]),
          output: accessor(width, values),
          interpolation,
        })),
      },
    ],
  });

const at = (time) => ({ parameters: { time: String(time) } });
const LIGHT = '/extensions/KHR_lights_punctual/lights/0';
const VISIBLE = 'extensions/KHR_node_visibility/visible';
const SUN = { type: 'directional', intensity: Math.PI };

test('a pointer moves a node into the picture', async (t) => {
  const json = square({ material: glowing(), more: animating(['/nodes/0/translation', 3, [-4, 0, 0, 4, 0, 0]]) });
  allNear(t, regionMeans(await picture(t, json, at(1.25)), 2, 1), [0, 1], 1e-3);
  t.is((await run(gltf.read(sceneFile(json)))).duration, 2);
});

test('a pointer takes each of the three interpolations', async (t) => {
  // The cubic keys are those of 1 + t³, whose slope at 2 is 12.
  for (const [interpolation, values, expected] of [
    ['STEP', [1, 9], 1],
    ['LINEAR', [1, 9], 7],
    ['CUBICSPLINE', [0, 1, 0, 12, 9, 0], 1 + 1.5 ** 3],
  ]) {
    const more = animating([`${LIGHT}/intensity`, 1, values, interpolation]);
    const { scene, warnings } = await imported(square({ material: {}, lights: [SUN], more }), { time: '1.5' });
    allNear(t, scene.lights[0].irradiance, expected, 1e-6, interpolation);
    t.deepEqual(warnings, []);
  }
});

test('a pointer turns a node on the sphere, and converts normalized integers first', async (t) => {
  const json = build((accessor) => {
    const { animations } = animating(['/nodes/0/rotation', 4, []])(accessor);
    animations[0].samplers[0].output = accessor(4, Int16Array.of(0, 0, 0, 32767, 0, 0, 32767, 0), { normalized: true });
    return { meshes: triangle(accessor), animations };
  });
  const [cosine, , , , sine] = (await imported(json, { time: '0.5' })).scene.shapes[0].transform.matrix;
  allNear(t, [cosine, sine], Math.SQRT1_2);
});

test('a curve that overshoots is held to its property’s range', async (t) => {
  const more = animating([`${LIGHT}/intensity`, 1, [0, 0, -8, 8, 0, 0], 'CUBICSPLINE']);
  allNear(t, mean(await picture(t, square({ material: matt(WHITE), lights: [SUN], more }), at(1))), 0);
});

test('pointers set all morph weights, or one', async (t) => {
  const areaWith = async (track) => {
    const json = build((accessor) => {
      const targets = [
        [0, 0, 0, 4, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 2, 0],
      ].map((offsets) => ({ POSITION: accessor(3, offsets) }));
      return { meshes: [{ ...triangle(accessor, { targets })[0], weights: [1, 0] }], ...animating(track)(accessor) };
    });
    return areaOf((await imported(json, { time: '1' })).mesh);
  };
  t.is(await areaWith(['/nodes/0/weights', 1, [0, 0, 1, 1]]), (3 * 2) / 2);
  t.is(await areaWith(['/meshes/0/weights', 1, [0, 0, 1, 1]]), (3 * 2) / 2);
  t.is(await areaWith(['/nodes/0/weights/1', 1, [0, 1]]), (5 * 2) / 2);
  t.is(await areaWith(['/meshes/0/weights/1', 1, [0, 1]]), (5 * 2) / 2);
});

/** The pointer to each number, or list of numbers, of a part of a file. */
function* numbersIn(value, pointer) {
  if (typeof value === 'number' || typeof value[0] === 'number') yield [pointer, [value].flat()];
  else if (typeof value === 'object') {
    for (const [key, part] of Object.entries(value)) if (key !== 'index') yield* numbersIn(part, `${pointer}/${key}`);
  }
}

/** A copy of the file in which the values are written at the pointer. */
function withValue(json, pointer, values) {
  const copy = JSON.parse(JSON.stringify(json));
  const steps = pointer.split('/').slice(1);
  const key = steps.pop();
  steps.reduce((part, step) => part[step], copy)[key] = values.length > 1 ? values : values[0];
  return copy;
}

const map = { index: 0, extensions: { KHR_texture_transform: { offset: [0.5, 0.5], rotation: 0.5, scale: [2, 2] } } };
const color = [0.5, 0.25, 0.75];
const layer = (name, fields) => ({ extensions: { [`KHR_materials_${name}`]: fields } });

const MATERIALS = [
  {
    pbrMetallicRoughness: {
      ...{ baseColorFactor: [...color, 1], metallicFactor: 0.5, roughnessFactor: 0.5 },
      ...{ baseColorTexture: map, metallicRoughnessTexture: map },
    },
    ...{ alphaMode: 'MASK', alphaCutoff: 0.5, normalTexture: { ...map, scale: 2 } },
  },
  { emissiveFactor: color, emissiveTexture: map, ...layer('emissive_strength', { emissiveStrength: 4 }) },
  layer('anisotropy', { anisotropyStrength: 0.5, anisotropyRotation: 1, anisotropyTexture: map }),
  layer('clearcoat', {
    ...{ clearcoatFactor: 1, clearcoatRoughnessFactor: 0.25, clearcoatTexture: map, clearcoatRoughnessTexture: map },
    clearcoatNormalTexture: { ...map, scale: 2 },
  }),
  layer('diffuse_transmission', {
    ...{ diffuseTransmissionFactor: 0.5, diffuseTransmissionColorFactor: color },
    ...{ diffuseTransmissionTexture: map, diffuseTransmissionColorTexture: map },
  }),
  layer('ior', { ior: 2.5 }),
  layer('iridescence', {
    ...{ iridescenceFactor: 0.5, iridescenceIor: 2.5, iridescenceTexture: map, iridescenceThicknessTexture: map },
    ...{ iridescenceThicknessMinimum: 64, iridescenceThicknessMaximum: 512 },
  }),
  layer('pbrSpecularGlossiness', {
    ...{ diffuseFactor: [...color, 1], specularFactor: color, glossinessFactor: 0.5 },
    ...{ diffuseTexture: map, specularGlossinessTexture: map },
  }),
  layer('sheen', {
    ...{ sheenColorFactor: color, sheenColorTexture: map, sheenRoughnessFactor: 0.5, sheenRoughnessTexture: map },
  }),
  layer('specular', {
    specularFactor: 0.5,
    specularTexture: map,
    specularColorFactor: color,
    specularColorTexture: map,
  }),
  layer('transmission', { transmissionFactor: 0.5, transmissionTexture: map }),
  {
    extensions: {
      KHR_materials_transmission: { transmissionFactor: 1 },
      KHR_materials_volume: { attenuationDistance: 2, attenuationColor: color, thicknessFactor: 1 },
      KHR_materials_dispersion: { dispersion: 0.5 },
    },
  },
];

const ANIMATABLE = [
  ...MATERIALS.map((material) => ['/materials/0', material, { material }]),
  ...[
    { type: 'perspective', perspective: { yfov: 1, aspectRatio: 1.5, znear: 0.25, zfar: 8 } },
    { type: 'orthographic', orthographic: { xmag: 2, ymag: 1, znear: 0.25, zfar: 8 } },
  ].map((camera) => ['/cameras/0', camera, { cameras: [camera] }]),
  ...[{ type: 'spot', color, intensity: 4, range: 8, spot: { innerConeAngle: 0.25, outerConeAngle: 1 } }].map(
    (light) => [...[LIGHT, light, { lights: [light] }]],
  ),
];

test('a pointer to a material, camera or light gives the scene that writing its value there gives', async (t) => {
  const sceneOf = async (json, parameters) => (await imported(json, parameters)).scene;
  let count = 0;
  for (const [root, part, fields] of ANIMATABLE) {
    const file = (more) => square({ material: {}, ...textured(QUARTERS), ...fields, more });
    for (const [pointer, values] of numbersIn(part, root)) {
      // A thickness only tells a volume from a sheet.
      const changed = values.map((value) => (pointer.endsWith('thicknessFactor') ? 0 : value / 2));
      const animated = file(animating([pointer, values.length, [...values, ...changed]]));
      const [before, after] = [await sceneOf(animated), await sceneOf(animated, { time: '2' })];
      t.deepEqual(after, await sceneOf(withValue(file(), pointer, changed)), pointer);
      t.notDeepEqual(after, before, pointer);
      count++;
    }
  }
  t.true(count > 100, `only ${count} pointers were tried`);
});

test('a pointer slides a texture', async (t) => {
  const material = glowing({ emissiveTexture: { index: 0, extensions: { KHR_texture_transform: {} } } });
  const more = animating(['/materials/0/emissiveTexture/extensions/KHR_texture_transform/offset', 2, [0, 0, 1, 0]]);
  allNear(
    t,
    quartersOf(await picture(t, square({ ...POSTER, material, more }), at(1))),
    [GREEN, RED, WHITE, BLUE],
    1e-3,
  );
});

test('a pointer to what is not read is a warning, and one with values of the wrong size an error', async (t) => {
  for (const pointer of [
    `${LIGHT}/type`,
    '/materials/0/extensions/KHR_materials_ior/ior',
    '/cameras/0/orthographic/xmag',
    '/nodes/9/scale',
    '/nodes/0/weights/0',
    '/nodes/0/constructor',
    'nodes',
  ]) {
    const json = square({ material: {}, lights: [SUN], more: animating([pointer, 1, [0, 1]]) });
    const { warnings } = await imported(json, { time: '1' });
    t.is(warnings.length, 1);
    t.true(warnings[0].startsWith(`the animation of "${pointer}" is left out`));
  }
  const json = square({ material: {}, more: animating(['/nodes/0/scale', 1, [0, 1]]) });
  await t.throwsAsync(imported(json, { time: '1' }), { message: /animations\[0\].channels\[0\]: has 2 values for 2/ });
});

test('a pointer to what rays compute, occlusion or thickness, changes nothing and is no warning', async (t) => {
  const material = { occlusionTexture: map, ...layer('volume', { thicknessTexture: map }) };
  const more = animating(
    ['/materials/0/occlusionTexture/strength', 1, [1, 0]],
    ...['occlusionTexture', 'extensions/KHR_materials_volume/thicknessTexture'].map((slot) => [
      ...[`/materials/0/${slot}/extensions/KHR_texture_transform/rotation`, 1, [0, 1]],
    ]),
  );
  const json = square({ material, ...textured(QUARTERS), more });
  const { scene, warnings } = await imported(json, { time: '1' });
  t.deepEqual(scene.materials, (await imported(json)).scene.materials);
  t.deepEqual(warnings, []);
});

test('a pointer and a plain channel on one property are alternatives', async (t) => {
  const json = build((accessor) => {
    const [first, second] = [1, 5].map((x) => animating(['/nodes/0/translation', 3, [x, 0, 0, x, 0, 0]])(accessor));
    second.animations[0].channels[0].target = { node: 0, path: 'translation' };
    return { meshes: triangle(accessor), animations: [...first.animations, ...second.animations] };
  });
  const xOf = async (parameters) => (await imported(json, parameters)).scene.shapes[0].transform.matrix[3];
  t.deepEqual([await xOf({ time: '1' }), await xOf({ animation: '1' })], [1, 5]);
});

const SMALL = { size: [4, 4], filter: 'box', spp: 2, threads: 1 };
const played = (t, json, options = SMALL) => framesOf(saved(t, toGlb(json)), { fps: 1, ...options });

test.serial('each frame has its own colours, also beside vertex colours', async (t) => {
  const attributes = (accessor) => ({ COLOR_0: accessor(3, Array(4).fill([1, 1, 0.5]).flat()) });
  const more = animating(['/materials/0/pbrMetallicRoughness/baseColorFactor', 4, [...RED, 1, ...BLUE, 1]]);
  const file = saved(t, toGlb(square({ material: matt(GREEN), lights: [SUN], attributes, more })));
  const frames = await framesOf(file, { fps: 1, ...SMALL });
  allNear(
    t,
    frames.map((frame) => meanColor(frame)),
    [1, 0, 0, 0.5, 0, 0.25, 0, 0, 0.5],
    1e-3,
  );
  t.is(bitsOf(frames[1]), bitsOf(await render(file, { ...SMALL, ...at(1) })));
});

test.serial('what goes dark in an animation brings in no default lighting', async (t) => {
  const nodes = [{ mesh: 0 }, { camera: 0, translation: [0, 0, 2] }];
  const visibility = { KHR_node_visibility: { visible: false } };
  const lampNode = { extensions: { ...visibility, KHR_lights_punctual: { light: 0 } } };
  const onOff = (node) => animating([`/nodes/${node}/${VISIBLE}`, 1, Uint8Array.of(255, 0), 'STEP']);
  for (const [fields, expected] of [
    [{ material: matt(WHITE), lights: [SUN], nodes: [...nodes, lampNode], more: onOff(2) }, [1, 1, 0]],
    [{ material: glowing(), node: { extensions: visibility }, more: onOff(0) }, [1, 1, 0]],
    [{ material: matt(color), more: animating(['/materials/0/emissiveFactor', 3, [0, 0, 0, ...WHITE]]) }, [0, 0.5, 1]],
  ]) {
    allNear(
      t,
      (await played(t, square(fields))).map((frame) => mean(frame)),
      expected,
      1e-3,
    );
  }
});

test.serial('a camera zooms, and an animated aspect ratio leaves the frames one size', async (t) => {
  const cameras = [{ ...CAMERA, perspective: { ...CAMERA.perspective, aspectRatio: 1 } }];
  const zoom = animating(['/cameras/0/perspective/yfov', 1, [2 * Math.atan(1 / 2), Math.PI / 2]]);
  const zoomed = await played(t, square({ material: glowing(), cameras, more: zoom }));
  allNear(t, [mean(zoomed[0]), mean(zoomed[2])], [1, 0.25], 1e-3);
  const more = animating(['/cameras/0/perspective/aspectRatio', 1, [100, 200]]);
  const frames = await played(t, square({ material: glowing(), cameras, more }), { spp: 1 });
  t.deepEqual(
    frames.map(({ height }) => height),
    [8, 8, 8],
  );
});
