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

const principled = (options) => ({ type: 'principled', ...options });
const CLEAR = { baseColor: 1, roughness: 0, transmission: 1 };

const MATERIALS = {
  'Principled plastic': principled({ baseColor: RED, roughness: 0.3 }),
  'Principled rough metal': principled({ baseColor: 0.95, metallic: 1, roughness: 0.8 }),
  Anisotropy: principled({ baseColor: [0.95, 0.72, 0.36], metallic: 1, roughness: 0.15, anisotropy: 0.6 }),
  'Clear coat': principled({ baseColor: BLUE, metallic: 1, clearcoat: 1, bump: { height: ripples, scale: 0.008 } }),
  Sheen: principled({ baseColor: [0.1, 0.005, 0.03], specular: 0, sheenColor: [0.9, 0.3, 0.5], sheenRoughness: 0.4 }),
  Iridescence: principled({ baseColor: 0.55, metallic: 1, roughness: 0.15, iridescence: 1, iridescenceIor: 1.8 }),
  'Soap bubble': principled({ ...CLEAR, thin: true, ior: 1, iridescence: 1, iridescenceIor: 1.7 }),
  'Diffuse transmission': principled({
    baseColor: [0.2, 0.5, 0.1],
    thin: true,
    diffuseTransmission: 0.7,
    diffuseTransmissionColor: [0.8, 0.9, 0.2],
  }),
  Volume: principled({ ...CLEAR, attenuationColor: [0.9, 0.4, 0.05], attenuationDistance: 1.5 }),
  'Principled frosted glass': principled({ ...CLEAR, roughness: 0.6 }),
  Dispersion: principled({ ...CLEAR, ior: 1.8, dispersion: 4 }),
  Unlit: principled({ baseColor: { ...squares, on: RED, off: BLUE }, unlit: true }),
  'Masked emission': { type: 'black', emission: { radiance: [2, 1, 0.3], twoSided: true }, opacity: squares },
  Lambert: { type: 'lambert', albedo: CLAY },
  'Oren-Nayar': { type: 'oren-nayar', albedo: CLAY, sigma: 0.8 },
  Translucent: { type: 'translucent', albedo: 0.3, transmittance: [0.6, 0.55, 0.3] },
  Black: { type: 'black' },
  Invisible: { type: 'invisible' },
  Mirror: { type: 'mirror' },
  Gold: { type: 'conductor', metal: 'Au' },
  'Rough copper': { type: 'conductor', roughness: 0.2 },
  'Multiple scattering': { type: 'conductor', roughness: 0.7, multipleScattering: true },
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

/** Further shapes, which lie in the ball. */
const CONTENTS = {
  Volume: [
    { type: 'sphere', center: [-0.3, 1.5, 0.3], radius: 0.3, material: principled({ ...CLEAR, ior: 1 }) },
    { type: 'sphere', center: [0.35, 1.1, 0.3], radius: 0.18, material: principled({ ...CLEAR, ior: 1 }) },
  ],
};
const NOTES = { Volume: ', with two [bubbles](volumes.md#nested-volumes) of `ior` 1 in it' };

const spp = Number(process.argv[2] ?? 128);
const scene = JSON.parse(await readFile('fixtures/test-ball.json', 'utf8'));
const rows = [];
for (const [name, subject] of Object.entries(MATERIALS)) {
  const image = `images/material-${name.toLowerCase().replaceAll(' ', '-')}.jpg`;
  await render(
    { ...scene, materials: { ...scene.materials, subject }, shapes: [...scene.shapes, ...(CONTENTS[name] ?? [])] },
    { spp, post: ['denoise'], outputs: [`docs/${image}`] },
  );
  const json = JSON.stringify(subject).replace(/[:,]/g, '$& ');
  rows.push(`| ![${name}](${image}) | **${name}**${NOTES[name] ?? ''}<br>\`${json}\` |`);
  console.error(name);
}

const chrome = principled({ baseColor: 0.9, metallic: 1, roughness: 0.05 });
await render(
  {
    camera: { position: [4, 3.6, 5.8], target: [0, 1.1, 0], fov: 40 },
    film: { width: 480, height: 280 },
    materials: { subject: chrome, stand: principled({ baseColor: RED, roughness: 0.3 }) },
    shapes: scene.shapes.slice(0, 4),
    lights: [{ type: 'studio', transform: { rotate: [0, 35, 0] } }],
    ground: {},
    tonemap: 'neutral',
  },
  { spp, post: ['denoise'], outputs: ['docs/images/studio.jpg'] },
);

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

## The studio

A model without lights of its own is shown in [the studio](scenes.md#the-studio), here with chrome.

![A chrome ball on a grey ground, with soft boxes reflected in it](images/studio.jpg)
`,
);
