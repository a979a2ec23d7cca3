// Renders fixtures/test-ball.json in each material below, and writes docs/gallery.md. Build first.
//   npm run gallery [-- SAMPLES]
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { render } from '../dist/index.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const RED = [0.7, 0.15, 0.08];
const BLUE = [0.08, 0.25, 0.6];
const CLAY = [0.7, 0.45, 0.3];
const squares = { type: 'checker', count: [12, 6] };
const ripples = {
  type: 'grid',
  size: [1, 6, 1],
  values: [0, 1, 3, 4, 3, 1],
  wrap: 'repeat',
  transform: { scale: 0.25 },
};

const MATERIALS = {
  Lambert: { type: 'lambert', albedo: CLAY },
  'Oren-Nayar': { type: 'oren-nayar', albedo: CLAY, sigma: 0.8 },
  Translucent: { type: 'translucent', albedo: 0.3, transmittance: [0.6, 0.55, 0.3] },
  Black: { type: 'black' },
  Invisible: { type: 'invisible' },
  Mirror: { type: 'mirror' },
  Gold: { type: 'conductor', metal: 'Au' },
  'Rough copper': { type: 'conductor', roughness: 0.2 },
  'Brushed aluminium': { type: 'conductor', metal: 'Al', roughness: 0.04, roughnessV: 0.3 },
  Glass: { type: 'dielectric' },
  'Frosted glass': { type: 'dielectric', roughness: 0.15 },
  'Thin glass': { type: 'thin-glass', absorption: [0.15, 0.03, 0.08] },
  'Thin film': { type: 'thin-glass', ior: 1.8, interference: true, thickness: 0.7 },
  Plastic: { type: 'plastic', albedo: RED },
  'Rough plastic': { type: 'plastic', albedo: RED, roughness: 0.2 },
  Coat: { type: 'coat', absorption: [1, 0.3, 0.1], base: { type: 'conductor', metal: 'Ag', roughness: 0.3 } },
  Glossy: { type: 'glossy', albedo: BLUE, specular: 0.2, roughness: 0.15 },
  'Cook-Torrance': { type: 'cook-torrance', albedo: BLUE, ior: 2 },
  Phong: { type: 'phong', albedo: BLUE, exponent: 60 },
  'Blinn-Phong': { type: 'blinn-phong', albedo: BLUE, specular: 0.2, exponent: 500 },
  'Disney paint': { type: 'disney', albedo: RED, metallic: 0.8, clearcoat: 4 },
  'Disney cloth': { type: 'disney', albedo: [0.2, 0.02, 0.15], roughness: 1, sheen: 2, sheenTint: 0.5 },
  'Disney glass': {
    type: 'disney',
    albedo: [0.5, 0.9, 0.7],
    roughness: 0,
    transmission: 1,
    transmissionRoughness: 0.4,
  },
  Subsurface: { type: 'disney', albedo: [0.8, 0.6, 0.5], roughness: 0.3, subsurface: { distance: [0.8, 0.3, 0.15] } },
  Mix: {
    type: 'mix',
    ratio: squares,
    first: { type: 'plastic', albedo: BLUE },
    second: { type: 'conductor', metal: 'Au', roughness: 0.15 },
  },
  Opacity: { type: 'lambert', albedo: CLAY, opacity: squares },
  'Bump map': { type: 'plastic', albedo: BLUE, bump: { height: ripples, scale: 0.008 } },
  'Normal map': {
    type: 'conductor',
    metal: 'Ag',
    normalMap: { map: { ...squares, on: [0.65, 0.5, 1], off: [0.35, 0.5, 1] } },
  },
};

const spp = Number(process.argv[2] ?? 48);
const scene = JSON.parse(await readFile('fixtures/test-ball.json', 'utf8'));
const rows = [];
for (const [name, subject] of Object.entries(MATERIALS)) {
  const image = `images/material-${name.toLowerCase().replaceAll(' ', '-')}.jpg`;
  await render(
    { ...scene, materials: { ...scene.materials, subject } },
    { spp, post: ['denoise'], outputs: [`docs/${image}`] },
  );
  rows.push(`| ![${name}](${image}) | **${name}**<br>\`${JSON.stringify(subject).replace(/[:,]/g, '$& ')}\` |`);
  console.error(name);
}

await writeFile(
  'docs/gallery.md',
  `# Material gallery

This page shows what the materials look like, each with JSON that you can copy into a scene. [Materials](materials.md)
describes the models.

Each picture is \`fixtures/test-ball.json\` with that JSON as \`materials.subject\`, rendered at ${spp} samples per pixel and
denoised. \`npm run gallery\` renders the pictures and writes this page.

| picture | material |
| --- | --- |
${rows.join('\n')}
`,
);
