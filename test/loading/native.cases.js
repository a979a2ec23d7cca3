import test from 'ava';
import { attempt, attemptFiles, faultsOf, load, png, TRIANGLE_OBJ } from './support.js';

test('comments, trailing commas, CRLF and UTF-16 give the scene of the clean file', async (t) => {
  const clean = await load({ 's.json': { shapes: [{ type: 'sphere', name: 'é' }] } });
  const text = '\ufeff// A ball.\r\n{\t"shapes": [ /* one */ {"type": "sphere", "name": "é",},],}';
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le')]) {
    t.deepEqual((await load({ 's.json': bytes })).scene, clean.scene);
  }
});

test('all faults are told at once, with file, line, column, field and the valid choices', async (t) => {
  const text = '{\n "shapes": [\n  {"type": "sfere"},\n  {"type": "sphere", "radius": -1},\n  {"type": "instance"}]}';
  const [type, radius, missing] = await faultsOf({ 's.json': text });
  t.regex(type, /^s\.json:3:4: shapes\[0\]\.type: expected one of mesh, .*found "sfere"; did you mean "sphere"\?$/);
  t.is(radius, 's.json:4:22: shapes[1].radius: expected a number above 0, found -1');
  t.is(missing, 's.json:5:3: shapes[2].of: is missing; expected a string');
});

test('broken JSON, a newer version and an unknown format are each named', async (t) => {
  t.deepEqual(await faultsOf({ 's.json': '{\n"film": {} "shapes": []}' }), ['s.json:2:12: expected ","']);
  t.deepEqual(await faultsOf({ 's.json': '{"shapes": [' }), ['s.json:1:13: ends too early: expected "]"']);
  t.regex((await faultsOf({ 's.json': `{"a": ${'['.repeat(1e5)}` }))[0], /nested more than 256 deep/);
  t.regex(
    (await faultsOf({ 's.json': { lumenflow: 7, shapes: 1 } })).join(),
    /version 7, newer than 1; update Lumenflow$/,
  );
  t.regex((await faultsOf({ 'a.txt': 'Dear reader' }))[0], /^a\.txt: is no scene or model of a known format/);
  t.deepEqual(await faultsOf({ 's.json': '' }), ['s.json: is empty']);
});

test('an unknown key is a warning with the nearest known one, beside any errors', async (t) => {
  const text = '{"shapes": [{"type": "sphere", "raduis": 2}], "film": {"width": 0}, "film": {"width": -1}}';
  const { warnings, error } = await attemptFiles({ 's.json': text });
  t.deepEqual(warnings, [
    's.json:1:69: "film" is given twice; the last one counts',
    's.json:1:32: shapes[0].raduis: unknown key, ignored; did you mean "radius"?',
  ]);
  t.is(error.problems[0].field, 'film.width');
});

test('names must exist and must not lead in a circle, and no transform may flatten', async (t) => {
  const scene = {
    materials: { a: { type: 'coat', base: 'b' }, b: { type: 'mix', first: 'a', second: 'constructor' } },
    media: { smoke: {} },
    prototypes: { tree: [{ type: 'instance', of: 'tree' }] },
    shapes: [
      { type: 'cube', interior: 'smok', transform: { scale: [1, 0, 1] } },
      { type: 'mesh', file: 'no.obj' },
    ],
  };
  const { error } = await attemptFiles({ 's.json': scene });
  t.deepEqual(
    error.problems.map(({ field, message }) => `${field}: ${message.split(';')[0]}`),
    [
      'materials.b.second: there is no "constructor" in "materials", which has a, b',
      'shapes[0].transform: flattens space or overflows',
      'shapes[0].interior: there is no "smok" in "media"',
      'materials.a: contains itself: a > b > a',
      'prototypes.tree: contains itself: tree > tree',
      'shapes[1].file: cannot find the file "no.obj"',
    ],
  );
});

test('a few lines that stand for billions of shapes or materials are refused', async (t) => {
  const doubling = (make, last) =>
    Object.fromEntries([...Array.from({ length: 30 }, (_, n) => [`n${n}`, make(`n${n + 1}`)]), ['n30', last]]);
  const { error } = await attempt({
    materials: doubling((next) => ({ type: 'mix', first: next, second: next }), { type: 'lambert' }),
    prototypes: doubling((of) => [0, 1].map(() => ({ type: 'instance', of })), [{ type: 'cube' }]),
    shapes: [{ type: 'instance', of: 'n0' }],
  });
  t.regex(error.message, /made of 2147483647 materials; the limit is 256\nshapes: are 3221225471 /);
});

test('a value that contains itself is refused', async (t) => {
  const material = { type: 'coat' };
  material.base = material;
  t.regex((await attempt({ materials: { material } })).error.message, /nested more than 256 deep/);
});

test('each file is read once, and its key does not depend on the folder', async (t) => {
  const paint = (file) => ({ type: 'lambert', albedo: { type: 'bitmap', file } });
  const shapes = [
    { type: 'mesh', file: 'm.obj', material: paint('t.png') },
    { type: 'mesh', file: './M.obj', material: paint('T.PNG') },
    { type: 'mesh', file: 'm.obj', shading: 'smooth', material: paint('t.png') },
  ];
  const inFolder = (at) =>
    load({ [`${at}/s.json`]: { shapes }, [`${at}/m.obj`]: TRIANGLE_OBJ, [`${at}/t.png`]: png(1, 1, [7]) });
  const [here, there] = [await inFolder('here'), await inFolder('far/away')];
  t.deepEqual(here, there);
  t.deepEqual(
    here.scene.shapes.map(({ file }) => file),
    ['mesh-0', 'mesh-0', 'mesh-1'],
  );
  t.deepEqual([...here.meshes.get('mesh-1').normals], [0, 0, 1, 0, 0, 1, 0, 0, 1]);
  t.is(here.bitmaps.size, 1);
});

test('a slot takes its entry in "materials", else "material", else the file’s own', async (t) => {
  const files = {
    'm.obj': `mtllib m.mtl\nusemtl red\n${TRIANGLE_OBJ}usemtl blue\nf 3 2 1\n`,
    'm.mtl': 'newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n',
  };
  const materials = { red: { type: 'lambert', albedo: 0.25 }, other: { type: 'lambert', albedo: 0.5 } };
  async function bluesOf(fields) {
    const { scene } = await load({
      's.json': { materials, shapes: [{ type: 'mesh', file: 'm.obj', ...fields }] },
      ...files,
    });
    const [shape] = scene.shapes;
    return (shape.materials ?? [shape.material]).map((name) => scene.materials[name].albedo[2]);
  }
  t.deepEqual(await bluesOf({}), [0, 1]);
  t.deepEqual(await bluesOf({ material: 'red' }), [0.25]);
  t.deepEqual(await bluesOf({ materials: { blue: 'other' } }), [0, 0.5]);
  t.deepEqual(await bluesOf({ materials: ['other'], material: 'red' }), [0.5, 0.25]);
});

test('a mesh that is written out is checked, and keeps its detail far from the origin', async (t) => {
  const meshOf = (fields) => attempt({ shapes: [{ type: 'mesh', positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], ...fields }] });
  t.regex((await meshOf({ indices: [0, 1, 3] })).error.message, /^shapes\[0\]: triangle 0 uses vertex 3/);
  t.regex((await meshOf({ indices: [0, 1, -1] })).error.message, /indices\[2\] is -1/);
  t.regex((await meshOf({ indices: [0, 1] })).error.message, /3 vertices a triangle/);
  t.regex((await meshOf({ uvs: [0, 0] })).error.message, /1 uvs for 3 vertices/);
  const far = (await meshOf({ positions: [1e9, 0, 0, 1e9 + 0.5, 0, 0, 1e9, 1, 0] })).meshes.get('mesh-0');
  t.is(far.origin[0] + far.positions[3], 1e9 + 0.5);
});

test('the caller’s edit is checked as the scene is, before any asset is read', async (t) => {
  const contents = { 's.json': { shapes: [{ type: 'mesh', file: 'absent.obj' }] } };
  const edited = await load(contents, { set: { shapes: [], film: { width: 9, hieght: 9 } } });
  t.is(edited.scene.film.width, 9);
  t.deepEqual(edited.warnings, ['film.hieght: unknown key, ignored; did you mean "height"?']);
  const [fault] = await faultsOf(contents, { set: { tonemap: 'x' } });
  t.regex(fault, /^tonemap: expected one of srgb/);
});

test('the names of outputs lose their folders', async (t) => {
  const picture = { outputs: ['../../a.png', 'C:\\b.exr'], post: [{ type: 'save', file: '/x/c.png' }] };
  const { scene } = await attempt({ ...picture, renderings: [picture] });
  for (const { outputs, post } of [scene, ...scene.renderings])
    t.deepEqual([...outputs, post[0].file], ['a.png', 'b.exr', 'c.png']);
});

test('one-sided shapes that show only their backs get a warning', async (t) => {
  const warningsOf = async (shape, twoSided = false) => {
    const shapes = [{ ...shape, material: { type: 'lambert', twoSided } }];
    return (await attempt({ camera: { position: [0, 0, 5] }, shapes })).warnings;
  };
  const away = { type: 'mesh', positions: [0, 0, 0, 0, 1, 0, 1, 0, 0] };
  for (const shape of [away, { type: 'quad', transform: { rotate: [-90, 0, 0] } }, { type: 'sphere', radius: 9 }]) {
    t.regex((await warningsOf(shape)).join(), /^shapes\[0\]: shows the camera only its back/);
    t.deepEqual([...(await warningsOf(shape, true)), ...(await warningsOf({ ...shape, flipNormals: true }))], []);
  }
  const box = [away, { ...away, flipNormals: true }].map((face) => ({
    ...face,
    material: { type: 'lambert', twoSided: false },
  }));
  t.deepEqual((await attempt({ camera: { position: [0, 0, 5] }, shapes: box })).warnings, []);
  t.deepEqual(await warningsOf({ ...away, transform: { scale: [1, 1, -1] } }), []);
});

test('a faulty value hides no missing file or name, and causes no false one', async (t) => {
  const shapes = [
    { type: 'sphere', radius: -1 },
    { type: 'mesh', file: 'gone.obj', material: 'glass' },
    { type: 'cube', material: 'gone' },
  ];
  const faults = await faultsOf({ 's.json': { materials: { glass: { type: 'dielectric', ior: 0 } }, shapes } });
  t.deepEqual(
    faults.map((line) => line.split(': ')[1]),
    ['materials.glass.ior', 'shapes[0].radius', 'shapes[2].material', 'shapes[1].file'],
  );
});

test('another renderer’s name for a type leads to ours, where that is a choice', async (t) => {
  const faults = await faultsOf({
    's.json': { shapes: [{ type: 'sphere', material: { type: 'glass' } }, { type: 'sky' }] },
  });
  t.regex(faults[0], /found "glass"; did you mean "dielectric"\?$/);
  t.regex(faults[1], /found "sky"$/);
});
