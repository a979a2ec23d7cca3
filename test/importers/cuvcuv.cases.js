import test from 'ava';
import { checkMutations, litWindow, load, near, picture, quadrants, quarterHues } from '../support/foreign-scenes.js';

const HEAD = 'size 32 16; camera 0 0 1 0 0 0 0 1 0 90';
const SQUARE = 'v -1 -1 0; v 1 -1 0; v 1 1 0; v -1 1 0';
const scene = (lines, head = HEAD) => ({ 'scene.test': `${head}; ${lines}`.replaceAll('; ', '\n') });

const MODEL = {
  'card.obj':
    'mtllib card.mtl\nv -2 -1 0\nv 2 -1 0\nv 2 1 0\nv -2 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl card\nf 1/1 2/2 3/3 4/4\n',
  'card.mtl': 'newmtl card\nKd 0 0 0\nmap_Kd /map.png\n',
  'map.png': quadrants(),
};

async function albedos(lines) {
  const { shapes, materials } = (await load(scene(lines))).scene;
  return shapes.map((shape) => materials[shape.material].albedo[0]);
}

test('the field of view is vertical, +X is to the right, and the last transform acts first', async (t) => {
  const frame = await picture(
    scene(`Ka 1 1 1; ${SQUARE}; translate 1 .25 0; rotate 0 0 1 90; translate .25 0 0; scale .5 .25 1; f 0 1 2 3`),
  );
  t.deepEqual(litWindow(frame), [22, 0, 4, 8]);
});

test('a texture is upright and not gamma decoded, and a light of 1 shows Kd', async (t) => {
  const frame = await picture({ ...scene('directional 0 0 1 1 1 1; loadModel card.obj'), ...MODEL });
  t.deepEqual(quarterHues(frame), ['red', 'green', 'blue', 'grey']);
  near(t, frame.at(24, 12), 128 / 255);
});

test('a bump map is added to the normal, and turns with its model', async (t) => {
  const files = { ...scene('directional 0 4 3 1 1 1; rotate 0 0 1 90; loadModel card.obj'), ...MODEL };
  const frame = await picture({ ...files, 'card.mtl': 'newmtl card\nKd 1 1 1\nbump map.png\n' });
  // Red makes the normal (½, −½, 0), and the turn (½, ½, 0). The red quarter ends up at the bottom left.
  near(t, frame.at(12, 12), 0.8 * Math.SQRT1_2);
});

test('attenuation binds to later lights, and a quadratic one is physical', async (t) => {
  const lit = (lights) =>
    scene(`${lights}; Kd .5 .5 .5; ${SQUARE}; f 0 1 2 3`, 'size 1 1; camera .1 .2 1 .1 .2 0 0 1 0 1');
  near(t, (await picture(lit('point .1 .2 2 1 1 1; attenuation 9 9 9'))).at(0, 0), 0.5);
  near(t, (await picture(lit('attenuation 1 .5 .25; point .1 .2 2 1 1 1'))).at(0, 0), 0.5 / 3);
  near(t, (await picture(lit('attenuation 0 0 2; point .1 .2 2 1 1 1'), { integrator: 'path' })).at(0, 0), 0.5 / 8);
});

test('a mirrored face keeps its front, and a back gets only ambient light', async (t) => {
  const lit = (face) => picture(scene(`directional 0 0 1 1 1 1; Ka .1 .1 .1; Kd .5 .5 .5; ${SQUARE}; ${face}`));
  near(t, (await lit('scale -1 1 1; f 0 1 2 3')).at(16, 6), 0.6);
  near(t, (await lit('f 3 2 1 0')).at(16, 6), 0.1);
});

test('each vocabulary has its own rule for materials', async (t) => {
  const lines = (kd) =>
    `${kd} .1 0 0; sphere 0 0 0 1; ${kd} .2 0 0; pushTransform; ${kd} .3 0 0; sphere 0 0 0 1; popTransform; popTransform; sphere 0 0 0 1`;
  t.deepEqual(await albedos(lines('diffuse')), [0.1, 0.3, 0.3]);
  t.deepEqual(await albedos(lines('Kd')), [0.2, 0.3, 0.2]);
});

test('faces count from 1 only where nothing else makes sense', async (t) => {
  const firstCorner = async (face) => {
    const [mesh] = (await load(scene(`${SQUARE}; vt 0 0; ${face}`))).meshes.values();
    return [0, 1, 2].map((axis) => mesh.positions[3 * mesh.indices[0] + axis] + (mesh.origin?.[axis] ?? 0));
  };
  near(t, await firstCorner('f 1 2 3'), [1, -1, 0]);
  near(t, await firstCorner('f 1 2 4'), [-1, -1, 0]);
  near(t, await firstCorner('f 1/1 2/1 3/1'), [-1, -1, 0]);
});

test('rates, the lens and the depth become native options', async (t) => {
  const options = 'sampleRate 2; DOFRate 3; cameraAperture .5; shadowGrid 4; maxdepth 1; output a b.png';
  const { stop, camera, integrator, outputs } = (await load(scene(options))).scene;
  t.deepEqual([stop.spp, camera.apertureRadius, outputs], [36, 0.25, ['a b.png']]);
  t.deepEqual(integrator, { type: 'whitted', maxDepth: 2, shadowSamples: 16 });
  t.is((await load(scene('cameraAperture .5'))).scene.camera.apertureRadius, 0);
});

test('a lamp is soft only with a shadow grid', async (t) => {
  const softness = async (grid) =>
    (await load(scene(`lamp 0 0 1 3 1 1 1; shadowGrid ${grid}`))).scene.lights[0].softness;
  t.deepEqual([await softness(1), await softness(2)], [0, 3]);
});

test('all faults are named at once, by line', async (t) => {
  const { problems, warnings } = await load(
    scene('sphere 0 0 0 -1; v 0 0; f 0 1 7; loadModel gone.obj; spere 0 0 0 1'),
  );
  t.deepEqual(problems, [
    'scene.test:3: sphere: expected a number above 0 for the radius, found "-1"',
    'scene.test:4: v: the line ends before the position',
    'scene.test:5: f: there is no vertex 1: 1 are declared, numbered from 0',
    'scene.test:6: cannot find the mesh "gone.obj"',
  ]);
  t.deepEqual(warnings, ['scene.test:7: unknown command "spere" is skipped; did you mean "sphere"?']);
});

test('cuvcuv: a mutated file gives a scene or a clear error', (t) => {
  const lines = `attenuation 1 0 .1; lamp 0 2 2 1 1 1 1; directional 0 1 1 1 1 1; mtllib card.mtl; Ni 1.5; d .5; VertexCount 4; ${SQUARE}; vn 0 0 1; vt 0 1; pushTransform; rotate 0 1 0 30; scale 1 2 1; f 1/1/1 2/1/1 4/1/1; sphere 0 0 0 1; popTransform; loadModel card.obj`;
  return checkMutations(t, { ...scene(lines), ...MODEL });
});

test('trinormal shades by the normals of a list of its own, counted from 0', async (t) => {
  const corners = ['-1 -1 0', '1 -1 0', '0 1 0'].map((position) => `vertexnormal ${position} 0 3 4`);
  const view = ['size 1 1', 'camera 0 0 1 0 0 0 0 1 0 1', 'directional 0 0 1 1 1 1', 'diffuse 1 1 1'];
  const lines = [...view, 'vertex 9 9 9', 'maxvertnorms 4', 'vertexnormal 9 9 9 0 0 1', ...corners, 'trinormal 1 2 3'];
  const files = { 'a.test': lines.join('\n') };
  t.deepEqual((await load(files)).warnings, []);
  near(t, (await picture(files)).at(0, 0), 0.8);
});
