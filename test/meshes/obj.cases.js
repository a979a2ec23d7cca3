import test from 'ava';
import fc from 'fast-check';
import { decodeOrThrow } from '../../dist/domain/codec/decode.js';
import { material } from '../../dist/domain/scene/material.js';
import { parseMtl } from '../../dist/formats/meshes/mtl.js';
import { mtlToMaterial } from '../../dist/formats/meshes/mtl-material.js';
import { allNear } from '../support/near.js';
import { mutationsOf } from './mutations.js';
import { areaOf, cornersOf, read, windingsOf } from './samples.js';

const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\n';
const own = { ownMaterials: true };

test('relative indices count back from the face, and each face has its MTL colour', async (t) => {
  const obj = `mtllib two.mtl\n${TRIANGLE}usemtl red\nf -3 -2 -1\nv 0 0 5\nv 1 0 5\nv 0 1 5\nusemtl blue\nf -3 -2 -1\n`;
  const { mesh, materials } = await read(obj, { 'two.mtl': 'newmtl blue\nKd 0 0 1\nnewmtl red\nKd 1 0 0\n' }, own);
  allNear(t, cornersOf(mesh), [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 5, 1, 0, 5, 0, 1, 5]);
  const colors = [...mesh.slots].map((slot) => materials[slot].albedo);
  allNear(t, colors, [1, 0, 0, 0, 0, 1]);
});

test('numbers are read as JavaScript reads them, in every notation', async (t) => {
  const value = fc.double({ min: -1e9, max: 1e9, noNaN: true });
  const text = fc.tuple(
    value,
    fc.constantFrom('toFixed', 'toExponential', 'toPrecision'),
    fc.integer({ min: 1, max: 25 }),
  );
  const holds = async ([number, notation, digits]) => {
    const written = number[notation](digits);
    const { mesh } = await read(`v ${written} 0 0\n${TRIANGLE}f 1 2 3\n`);
    t.is(mesh.positions[0], Math.fround(Number(written)));
  };
  await fc.assert(fc.asyncProperty(text, holds), { seed: 4 });
  allNear(t, (await read(`v +.5 1,25 2.#remark\n${TRIANGLE}f 1 2 3`)).mesh.positions.slice(0, 3), [0.5, 1.25, 2]);
});

test('a concave face is covered exactly, with its texture coordinates, whatever its plane', async (t) => {
  const radii = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 4, maxLength: 24 });
  const holds = async (lengths, axis, side) => {
    const step = (2 * Math.PI * side) / lengths.length;
    const star = lengths.map((radius, index) => [radius * Math.cos(index * step), radius * Math.sin(index * step)]);
    const inPlane = ([x, y]) => [x, y, 0, x, y].slice(axis, axis + 3);
    const lines = star.map((point) => `v ${inPlane(point).join(' ')}\nvt ${point.join(' ')}\n`);
    const { mesh } = await read(
      `${lines.join('')}f ${star.map((_, index) => `${index + 1}/${index + 1}`).join(' ')}\n`,
    );
    const wedges = lengths.reduce((sum, radius, index) => sum + radius * lengths.at(index - 1), 0);
    allNear(t, areaOf(mesh), (wedges * Math.abs(Math.sin(step))) / 2, 1e-3);
    allNear(t, cornersOf(mesh, 'uvs').flat().map(inPlane), cornersOf(mesh));
    t.true(windingsOf(mesh).every((winding) => winding[2 - axis] * side > -1e-4));
  };
  await fc.assert(fc.asyncProperty(radii, fc.nat(2), fc.constantFrom(1, -1), holds), { seed: 4 });
});

test('a face with a bridged hole leaves the hole open', async (t) => {
  const points = ['0 0', '3 0', '3 3', '0 3', '1 1', '1 2', '2 2', '2 1'].map((point) => `v ${point} 0\n`);
  t.is(areaOf((await read(`${points.join('')}f 1 2 3 4 1 5 6 7 8 5\n`)).mesh), 8);
});

test('faces share normals only within a smoothing group', async (t) => {
  const roof = async (first, second) =>
    (await read(`${TRIANGLE}v 0 0 1\ns ${first}\nf 1 2 3\ns ${second}\nf 1 4 2\n`)).mesh;
  allNear(t, cornersOf(await roof(1, 1), 'normals')[0][0], [0, Math.SQRT1_2, Math.SQRT1_2]);
  allNear(t, cornersOf(await roof(1, 2), 'normals')[0][0], [0, 0, 1]);
  allNear(t, cornersOf(await roof(1, 'off'), 'normals')[1][0], [0, 1, 0]);
  t.is((await roof('off', 0)).normals, undefined);
});

test('a face without normals stays flat beside one that has them', async (t) => {
  const { mesh } = await read(`${TRIANGLE}vn 1 0 0\nf 1 2 3\nf 1//1 2//1 3//1\nf 3 2 1\n`);
  const normals = cornersOf(mesh, 'normals').map(([first]) => first);
  allNear(t, normals, [0, 0, 1, 1, 0, 0, 0, 0, -1]);
});

test('a model far from the origin keeps its millimetres', async (t) => {
  const { mesh } = await read('v 500000.001 4000000 0\nv 500000.003 4000000 0\nv 500000 4000000.002 0\nf 1 2 3\n');
  allNear(t, mesh.origin[0] + mesh.positions[3], 500000.003, 1e-8);
  allNear(t, areaOf(mesh), 2e-6, 1e-11);
});

test('vertex colours are sRGB, and white where they are missing', async (t) => {
  const { mesh } = await read('v 0 0 0\nv 1 0 0 1 0.5 0\nv 0 1 0 1\nf 1 2 3\n');
  allNear(t, mesh.colors, [1, 1, 1, 1, 0.214, 0, 1, 1, 1], 1e-3);
});

test('errors name the line and the cause', async (t) => {
  const fails = (rest, message) => t.throwsAsync(read(TRIANGLE + rest), { name: 'InputError', message });
  await fails('f 1 2 4\nf 1 2 3\n', 'model:4: a face uses vertex 4, but the file has 3');
  await fails('f 0 1 2\n', /^model:4: .*count from 1/);
  await fails('f -4 1 2\n', /^model:4: .*only 3 come before/);
  await fails('\nv 1 two 3\n', 'model:5: expected a number, found "two"');
  await fails('v 1 nan 3\n', /^model:4: .*not a finite number/);
  await fails('', /3 vertices but no faces/);
});

test('what is missing or unsupported is one warning each', async (t) => {
  const obj = `mtllib gone.mtl My Paints.MTL\n${TRIANGLE}l 1 2\nl 2 3\nusemtl a b\nf 1 2 3\n`;
  const mtl = 'newmtl a b\nKd 1 0 0\nmap_Kd gone.png\nmap_Ke C:\\maps\\Glow Map.png\n';
  const { materials, warnings } = await read(obj, { 'my paints.mtl': mtl, 'glow map.png': '' }, own);
  t.is(warnings.length, 3);
  t.regex(warnings.join('\n'), /lines and points.*\n.*"gone.mtl".*\n.*"gone.png"/);
  t.like(materials[0], { albedo: [1, 0, 0], emission: { radiance: { file: 'glow map.png' } } });
});

const native = (text) => mtlToMaterial(parseMtl(`newmtl m\n${text}`, 'm.mtl', () => {})[0]);

test('map options reach the texture', (t) => {
  t.deepEqual(native('map_Kd -s 2 3 1 -o 0.5 -blendu off -clamp on -mm 0.1 0.5 1 old wood.png').albedo, {
    type: 'bitmap',
    file: '1 old wood.png',
    wrap: 'clamp',
    scale: [0.5, 0.5, 0.5],
    offset: [0.1, 0.1, 0.1],
    uv: { scale: [2, 3], offset: [0.5, 0] },
  });
  t.like(native('bump -bm 3 -imfchan g h.png').bump, { scale: 3, height: { channel: 'green', encoding: 'linear' } });
  t.like(native('map_Bump wall_normal.png -bm 2').normalMap, { strength: 2, map: { file: 'wall_normal.png' } });
});

test('each kind of MTL material has its native kin', (t) => {
  t.like(native('Kd 0.5\nKs 0.5\nNs 198'), { type: 'glossy', specular: [0.04, 0.04, 0.04], roughness: 0.1 });
  t.like(native('Kd 0\nKs 0.9\nillum 5'), { type: 'glossy', specular: [0.9, 0.9, 0.9], roughness: 0 });
  t.like(native('illum 7\nNi 1.33\nd 0.1'), { type: 'dielectric', ior: 1.33, opacity: undefined });
  t.like(native('Pr 0.3\nPm 1\nPc 1'), { type: 'disney', roughness: 0.3, metallic: 1, clearcoat: 4 });
  t.is(native('Tr 1.000000\nillum 2').opacity, undefined, 'MeshLab’s lone Tr 1 is opaque');
  t.is(native('Tr 1\nd 0').opacity, 0);
  t.is(native('Tr 1\nillum 4\nNi 1.5').type, 'dielectric');
  t.like(native('Tr 0.25\nKe 17 12 4'), { type: 'lambert', opacity: 0.75, emission: { radiance: [17, 12, 4] } });
});

test('a mutated MTL file always gives valid materials', (t) => {
  const mtl = `newmtl a\nKd 0.5 0.4 0.3\nKs 0.5 0.5 0.5\nNs 20\nd 0.5\nKe 1 1 1\nmap_Ns -mm 0 1 n.png\nnewmtl b\nillum 7
Ni 1.5\nTf 1 1 1\nnewmtl c\nPr 0.5\nPc 1\naniso 0.5\nmap_Kd -s 1 1 -o 0 0 a.png\nbump -bm 1 b.png\n`;
  const holds = (bytes) => {
    for (const parsed of parseMtl(bytes.toString(), 'm.mtl', () => {})) decodeOrThrow(material, mtlToMaterial(parsed));
  };
  t.notThrows(() => fc.assert(fc.property(mutationsOf(mtl), holds), { seed: 4, numRuns: 300 }));
});
