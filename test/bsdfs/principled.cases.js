// The principled material against the formulas of glTF, and against the white furnace.
import { createRequire } from 'node:module';
import test from 'ava';
import { material as materialCodec } from '../../dist/domain/scene/material.js';
import { decodeTable } from '../../dist/stages/build-bvh/materials/albedo-tables.js';
import { nodesOf } from '../../scripts/albedo-tables/grid.js';
import { planeOf } from '../../scripts/albedo-tables/plane.js';
import { TABLES } from '../../scripts/albedo-tables/tables.js';
import { allNear, near } from '../support/near.js';
import { decoded } from '../support/probes.js';
import { albedoOf, toleranceOf } from './checks.js';
import { direction, dot, Importance, Lobe, Radiance, shaded, tiltedBy, UP } from './probe.js';
import { furnaceMisses, missesAmong, WHITE_MATERIALS } from './white-materials.js';

const STORED = createRequire(import.meta.url)('../../dist/stages/build-bvh/materials/albedo-tables.json');
const { PI, sqrt } = Math;
const principled = (options) => shaded({ type: 'principled', ...options });
const schlick = (headOn, cosine) => headOn + (1 - headOn) * (1 - cosine) ** 5;
const reflected = (bsdf, wo, index = 0) => bsdf.bounce(wo, Lobe.Reflection, Radiance, index)?.weight;
const refracted = (bsdf, wo) => bsdf.bounce(wo, Lobe.Transmission, Importance)?.weight;
const meansOf = (bsdf, wo) => albedoOf(bsdf, wo).map(({ mean }) => mean);
const color = [0.81, 0.49, 0.25];

test('principled: the highlight is anisotropic GGX with height-correlated shadowing', (t) => {
  const [wo, wi] = [direction(75, 10), direction(65, 170)];
  const half = wo.map((x, axis) => (x + wi[axis]) / sqrt(2 + 2 * dot(wo, wi)));
  const across = 0.5 ** 2;
  const along = across + (1 - across) * 0.6 ** 2;
  const area = 1 / (PI * along * across * ((half[0] / along) ** 2 + (half[1] / across) ** 2 + half[2] ** 2) ** 2);
  const stretched = ([x, y, z]) => Math.hypot(along * x, across * y, z);
  const visibility = 0.5 / (wi[2] * stretched(wo) + wo[2] * stretched(wi));
  // Black metal leaves next to nothing for further bounces.
  const { value } = principled({ baseColor: 0, metallic: 1, roughness: 0.5, anisotropy: 0.6 }).evaluate(wo, wi);
  near(t, value[0] / wi[2], area * visibility * schlick(0, dot(wo, half)), 1e-4);
});

test('principled: specularColor tints the reflectance head-on up to 1, and specular scales it all', (t) => {
  const wo = direction(80);
  const card = { baseColor: 0, roughness: 0, specular: 0.5, specularColor: [40, 2, 0] };
  const due = (headOns) => headOns.map((headOn) => 0.5 * schlick(headOn, wo[2]));
  near(t, reflected(principled(card), wo), due([1, 0.08, 0]));
  near(t, reflected(principled({ ...card, ior: 0, specularColor: color }), wo), due(color));
  // The base gets what the largest channel leaves, so it takes on no complementary colour.
  const { value } = principled({ baseColor: 1, roughness: 0, specularColor: [10, 0, 0] }).evaluate(UP, UP);
  near(t, value, Array(3).fill(0.6 ** 2 / (PI * (1 - schlick(0.4, 1) - 0.6 / 21))));
});

test('principled: smooth glass is the dielectric, and takes on its colour once in two crossings', (t) => {
  const glass = principled({ baseColor: color, roughness: 0, transmission: 1 });
  const plain = shaded({ type: 'dielectric', transmittance: color.map(sqrt) });
  for (const wo of [UP, direction(70), direction(150)]) {
    near(t, reflected(glass, wo), reflected(plain, wo));
    near(t, refracted(glass, wo), refracted(plain, wo));
  }
  const dull = principled({ roughness: 0, transmission: 1, specular: 0.2, specularColor: color, sheenColor: color });
  near(t, reflected(dull, direction(120)), [1, 1, 1]);
  t.is(refracted(dull, direction(120)), undefined);
});

test('principled: a smooth sheet is a crossing, and equal indices are no boundary however rough', (t) => {
  const wo = direction(70);
  const sheet = principled({ baseColor: color, roughness: 0, transmission: 1, thin: true });
  near(
    t,
    sheet.crossing(wo),
    color.map((channel) => channel * (1 - schlick(0.04, wo[2]))),
  );
  t.is(sheet.lobes & Lobe.Transmission, 0);
  const matched = { baseColor: 1, roughness: 0.8, transmission: 1, ior: 1 };
  near(t, principled({ ...matched, thin: true }).crossing(wo), [1, 1, 1]);
  const sample = principled(matched).sample(wo, [0.3, 0.3, 0, 0]);
  near(t, [sample.wi, sample.weight, sample.pdf], [wo.map((x) => -x), [1, 1, 1], 1]);
});

test('principled: diffuse transmission is part of the dielectric alone', (t) => {
  const leaf = { baseColor: 0.5, specular: 0, diffuseTransmission: 0.25, diffuseTransmissionColor: color };
  const through = (options) => principled({ ...leaf, ...options }).evaluate(UP, [0, 0, -1]).value;
  near(
    t,
    through({}),
    color.map((channel) => (0.25 * channel) / PI),
  );
  near(t, through({ metallic: 1 }), [0, 0, 0]);
  near(t, principled(leaf).evaluate(UP, UP).value[0], (0.75 * 0.5) / PI);
});

test('principled: the coat follows the surface or its own map, whatever the base follows', (t) => {
  const paint = { baseColor: color, metallic: 1, roughness: 0, clearcoat: 0.5, normalMap: tiltedBy(20) };
  const mirrored = (bsdf, index) => bsdf.bounce(UP, Lobe.Reflection, Radiance, index).wi;
  near(t, [mirrored(principled(paint), 0), mirrored(principled(paint), 2)], [UP, direction(40)]);
  near(t, reflected(principled(paint), UP), [0.02, 0.02, 0.02]);
  near(t, mirrored(principled({ ...paint, clearcoatNormalMap: tiltedBy(10, 90) }), 1), direction(20, 90));
});

test('principled: sheen lies over metal too, with the albedo of its formula', (t) => {
  const velvet = principled({ baseColor: 0, metallic: 1, roughness: 0, sheenColor: [1, 0, 0], sheenRoughness: 0.6 });
  const [red, green] = albedoOf(velvet, direction(60));
  // By quadrature of the formulas in KHR_materials_sheen.
  near(t, red.mean - green.mean, 0.235, toleranceOf(red, green));
  near(t, reflected(velvet, direction(60))[1], (1 - 0.235) * schlick(0, 0.5), 1e-3);
});

test('principled: a film of a quarter wave cancels the reflection, and one of a half wave restores it', (t) => {
  const index = sqrt(1.5);
  const lens = { roughness: 0, iridescence: 1, iridescenceIor: index };
  const greenAt = (waves, more) =>
    reflected(principled({ ...lens, iridescenceThickness: (550 * waves) / index, ...more }), UP)[1];
  // The green channel spans many wavelengths, so neither is exact.
  for (const more of [{}, { transmission: 1 }, { metallic: 1, baseColor: 0.04 }])
    near(t, [greenAt(0.25, more), greenAt(0.5, more)], [0, 0.04], 0.003);
  // A thick one adds up the reflections of its two faces.
  const face = ((index - 1) / (index + 1)) ** 2;
  near(t, greenAt(100), (2 * face) / (1 + face));
});

test('principled: an unlit material scatters nothing', (t) => {
  const unlit = principled({ unlit: true, clearcoat: 1, sheenColor: 1, transmission: 1, thin: true, roughness: 0 });
  t.is(unlit.lobes, Lobe.None);
  near(t, meansOf(unlit, direction(40)), [0, 0, 0]);
});

test('further bounces deepen the colour of rough metal', (t) => {
  const metal = { type: 'conductor', fresnel: 'none', specular: [1, 0.5, 0], roughness: 1, multipleScattering: true };
  const [red, green, blue] = albedoOf(shaded(metal), UP);
  // At an α of 1, one bounce returns 1 − ln 2 of the light from above, and 0.409 of diffuse light.
  const once = 1 - Math.LN2;
  near(t, [red.mean, blue.mean], [1, 0], 0.005 + toleranceOf(red));
  near(t, green.mean, 0.5 * once + ((1 - once) * 0.25 * 0.409) / (1 - 0.5 * 0.591), 0.005 + toleranceOf(green));
});

test('multipleScattering is refused where it has no table', (t) => {
  for (const [options, message] of [
    [{ type: 'conductor', distribution: 'phong' }, /phong/],
    [{ type: 'conductor', roughnessV: 1.5 }, /above 1/],
    [{ type: 'dielectric', subsurface: { distance: 1 } }, /subsurface/],
    [{ type: 'dielectric', distribution: 'beckmann', roughnessV: 0.5 }, /anisotropic/],
  ])
    t.throws(() => decoded(materialCodec, { ...options, multipleScattering: true }), { message });
});

for (const [name, materials] of Object.entries(WHITE_MATERIALS))
  test(`white ${name} keeps its light in a furnace`, (t) => t.deepEqual(furnaceMisses(materials, 5), []));

const glass = { transmission: 1, roughness: 1 };
/** Materials, and the degrees from the normal at which their tables are hardest to get right. */
const CORNERS = {
  'a sheen at the horizon': [
    [{ sheenColor: 1, sheenRoughness: 1 }, 89.99],
    [{ sheenColor: 1, sheenRoughness: 0.28, metallic: 1, roughness: 0.1 }, 89.9],
  ],
  'ice in water at the horizon': [[{ ...glass, ior: 0.985 }, 89.9]],
  'rough glass below a layer': [
    [{ ...glass, clearcoat: 1 }, 97],
    [{ ...glass, clearcoat: 1, ior: 0.75 }, 91],
    [{ ...glass, clearcoat: 1, ior: 0.75, roughness: 0.5 }, 60],
    [{ ...glass, sheenColor: 1, sheenRoughness: 0.8, ior: 1.1 }, 180],
  ],
};

for (const [name, corners] of Object.entries(CORNERS)) {
  const pairs = corners.map(([options, polar]) => [{ type: 'principled', baseColor: 1, ...options }, direction(polar)]);
  test(`${name} keeps its light in a furnace`, (t) => t.deepEqual(missesAmong(pairs), []));
}

test('the stored albedo tables are what their script makes', (t) => {
  for (const [name, table] of Object.entries(TABLES)) {
    const { data, ...nodes } = STORED[name];
    t.deepEqual(nodes, table.nodes, name);
    // The last plane but one: rough, and as anisotropic as the table goes.
    const plane = planeOf(
      table,
      nodesOf(nodes.alphas).at(-2),
      nodesOf(nodes.ratios).at(-1),
      nodesOf(nodes.extras).at(-1),
    );
    const stored = decodeTable(data).slice(-2 * plane.length, -plane.length);
    allNear(
      t,
      stored.map((bits) => bits >> 15),
      plane,
      1,
      name,
    );
  }
});
