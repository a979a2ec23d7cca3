// Materials as they are packed, and as they are resolved at a hit into lists of lobes.
import test from 'ava';
import { LIMITS } from '../../dist/domain/limits.js';
import { METALS } from '../../dist/domain/scene/material.js';
import { packMaterial } from '../../dist/stages/build-bvh/materials/pack-material.js';
import { near } from '../support/near.js';
import { probePacking, records } from '../support/probes.js';
import { CASES } from './cases.js';
import { agreementFault } from './checks.js';
import { direction, Lobe, Radiance, shaded, tiltedBy, UP } from './probe.js';

const checkerOf = (on, off) => ({ type: 'checker', on, off });
const checker = checkerOf(0.9, 0.2);
const white = CASES.lambert.material;

test('a material asks only for what it uses', (t) => {
  const needs = (material) => ['crossable', 'textured'].filter((need) => shaded(material).packed[need]).join();
  t.is(needs({ ...white, opacity: 1, tint: 0.5 }), '');
  t.is(needs({ type: 'disney', thin: true, transmission: 1 }), '');
  t.is(needs({ type: 'conductor', roughness: 0.2, roughnessV: 0.3 }), 'textured');
  t.is(needs({ type: 'coat', base: { ...white, opacity: checker } }), 'crossable,textured');
  t.is(needs({ type: 'mix', first: white, second: { type: 'thin-glass' } }), 'crossable');
});

test('a name is packed once, and a uniform material is looked up once', (t) => {
  const packing = probePacking({ materials: { paint: { type: 'plastic' } } });
  t.is(packMaterial(packing, 'paint'), packMaterial(packing, 'paint'));
  t.not(packing.heap.read(records.Material, packMaterial(packing, undefined).address).baked, 0);
  t.throws(() => packMaterial(packing, 'constructor'), { message: /no material named "constructor"/ });
});

test('textures are looked up at the point, through mixes, tints and opacities', (t) => {
  const material = {
    type: 'mix',
    first: { type: 'black' },
    second: { ...white, tint: checker },
    ratio: checker,
    opacity: checker,
  };
  for (const [u, value] of [
    [0.3, 0.2],
    [0.7, 0.9],
  ]) {
    const bsdf = shaded(material, { u });
    near(t, Math.PI * bsdf.evaluate(UP, UP).value[0], value ** 3);
    near(t, bsdf.crossing(UP), 1 - value);
  }
});

test('an opaque material is the same from behind, unless it is one-sided', (t) => {
  const { material } = CASES['coated metal'];
  const [front, back] = [
    [direction(30), direction(40, 170)],
    [direction(150), direction(140, 170)],
  ];
  near(t, shaded(material).evaluate(...back).value, shaded(material).evaluate(...front).value);
  const oneSided = { ...material, twoSided: false };
  for (const holder of [oneSided, { type: 'mix', first: oneSided, second: { type: 'black' } }]) {
    t.true(shaded(holder).evaluate(...front).value[0] > 0);
    t.deepEqual(shaded(holder).evaluate(...back).value, [0, 0, 0]);
  }
  near(t, shaded({ ...CASES.translucent.material, twoSided: false }).evaluate([0, 0, -1], UP).value, 0.2 / Math.PI);
});

test('the albedo layer’s colour is within [0, 1] for every material', (t) => {
  const metals = METALS.map((metal) => ({ type: 'conductor', metal, roughness: 0.05 }));
  const bright = [
    { ...white, albedo: 7 },
    { type: 'glossy', specular: 25, fresnel: 'none' },
  ];
  for (const material of [...Object.values(CASES).map((each) => each.material), ...metals, ...bright]) {
    t.true(
      shaded(material)
        .albedo.slice(0, 3)
        .every((channel) => channel >= 0 && channel <= 1),
      JSON.stringify(material),
    );
  }
});

test('blinn-phong shows its own parameters', (t) => {
  const { heap, address } = shaded({
    type: 'blinn-phong',
    albedo: checker,
    specular: 0.9,
    exponent: 30,
    glow: 0.1,
    tint: 0.5,
  });
  const { diffuse, specular, glow, exponent, dissolve } = heap.read(
    records.BlinnPhong,
    heap.kernel.probeBlinnPhong(address),
  );
  near(t, [diffuse[0], specular[0], glow[0], exponent, dissolve], [0.2, 0.9, 0.1, 30, 1]);
  t.is(heap.kernel.probeBlinnPhong(shaded(white).address), 0);
});

/** The reflections of every lobe index that has one. */
const reflections = (bsdf, wo) =>
  Array.from({ length: bsdf.lobeCount }, (_, index) => bsdf.bounce(wo, Lobe.Reflection, Radiance, index)).filter(
    Boolean,
  );

test('mirrors with normals of their own are lobes of their own', (t) => {
  const [first, second] = reflections(shaded(CASES['two tilted mirrors'].material), UP);
  near(t, [first.wi, second.wi], [direction(40, 0), direction(60, 120)]);
  near(t, [first.weight[0], second.weight[0]], [0.5, 0.5]);
});

test('a coat and the mirror under it are one lobe', (t) => {
  const weights = reflections(shaded(CASES['coated mirror'].material), UP).map(({ weight }) => weight[0]);
  t.is(weights.length, 1);
  near(t, weights, 0.04 + 0.96 ** 2);
});

test('a lobe keeps its index where a texture leaves the others out', (t) => {
  const [first, second] = [0, 90].map((azimuth) => ({ type: 'mirror', normalMap: tiltedBy(10, azimuth) }));
  const mix = { type: 'mix', first, second, ratio: checkerOf(1, 0.5) };
  const indicesAt = (u) => reflections(shaded(mix, { u }), UP).map(({ lobeIndex }) => lobeIndex);
  t.deepEqual([indicesAt(0.3), indicesAt(0.7)], [[1, 2], [2]]);
});

test('a cut-out under a coat lets through what enters and leaves the coat', (t) => {
  const base = { type: 'lambert', opacity: 0.25 };
  near(t, shaded({ type: 'coat', absorption: 0.1, base }).crossing(UP), 0.75 * 0.96 ** 2 * Math.exp(-0.2));
});

test('a material of as many parts as the limit allows has its closed-form value', (t) => {
  const nested = (count, wrap, inner) => Array.from({ length: count }).reduce(wrap, inner);
  const coats = LIMITS.materialParts - 1;
  const mixes = Math.floor(coats / 2);
  // The first is looked up when it is packed, and the second at the hit.
  for (const albedo of [0.5, checkerOf(0.5, 0.5)]) {
    const grey = { type: 'lambert', albedo };
    const coated = shaded(nested(coats, (base) => ({ type: 'coat', ior: 1.001, base }), grey));
    const mixed = shaded(
      nested(mixes, (first) => ({ type: 'mix', first, second: { type: 'black' }, ratio: 0.01 }), grey),
    );
    near(t, Math.PI * coated.evaluate(UP, UP).value[0], 0.5 / 1.001 ** (2 * coats), 1e-4);
    near(t, Math.PI * mixed.evaluate(UP, UP).value[0], 0.5 * 0.99 ** mixes);
    t.is(agreementFault(mixed), undefined);
  }
});

test('a model of an unknown kind traps', (t) => {
  const bsdf = shaded({ type: 'oren-nayar' }, {}, probePacking());
  bsdf.heap.write(records.Bxdf, bsdf.bxdf, { kind: 99 });
  t.throws(() => bsdf.evaluate(UP, UP), { instanceOf: WebAssembly.RuntimeError, message: 'unreachable' });
});
